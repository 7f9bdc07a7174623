// Caesar's cipher, and the most frequent letter.
#include <stdio.h>
#include <string.h>
#include <ctype.h>
void shift(char s[], int k)
{
    for (int i = 0; i < strlen(s); i++) {
        if (isupper(s[i])) s[i] = (s[i] - 'A' + k + 26) % 26 + 'A';
        else if (islower(s[i])) s[i] = (s[i] - 'a' + k + 26) % 26 + 'a';
    }
}
int main()
{
    char s[81], copy[120] = "", *found;
    int k, freq[26] = {0}, best = 0;
    gets(s);
    scanf("%d", &k);
    shift(s, k);
    puts(s);
    shift(s, -k);
    strcat(strncpy(copy, s, 5), "...");
    sprintf(copy + strlen(copy), "(%d letters)", (int)strlen(s));
    puts(copy);
    for (char *p = s; *p != '\0'; p++) if (isalpha(*p)) freq[toupper(*p) - 'A']++;
    for (k = 1; k < 26; k++) if (freq[k] > freq[best]) best = k;
    printf("%c appears %d times\n", best + 'a', freq[best]);
    if ((found = strstr(s, "dawn")) != NULL) printf("dawn is at %d\n", (int)(found - s));
    return 0;
}
