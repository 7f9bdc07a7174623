// Count the words of a line, and list them in alphabetical order.
#include <stdio.h>
#include <string.h>
#include <stdlib.h>
char words[100][30];
int count[100], total;
int main()
{
    char text[500], temp[30], *w;
    int i, j;
    scanf("%[^\n]", text);
    for (i = 0; text[i]; i++)
        if (text[i] >= 'A' && text[i] <= 'Z') text[i] += 32;
    for (w = strtok(text, " ,.!"); w; w = strtok(NULL, " ,.!")) {
        for (i = 0; i < total; i++)
            if (!strcmp(words[i], w)) break;
        if (i == total) strcpy(words[total++], w);
        count[i]++;
    }
    for (i = 0; i < total - 1; i++)
        for (j = 0; j < total - 1 - i; j++)
            if (strcmp(words[j], words[j + 1]) > 0) {
                strcpy(temp, words[j]); strcpy(words[j], words[j + 1]); strcpy(words[j + 1], temp);
                count[j] ^= count[j + 1]; count[j + 1] ^= count[j]; count[j] ^= count[j + 1];
            }
    for (i = 0; i < total; i++) printf("%s %d\n", words[i], count[i]);
    return 0;
}
