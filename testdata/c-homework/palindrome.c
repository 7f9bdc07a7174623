// Is a sentence a palindrome, if only its letters and digits count?
#include <stdio.h>
#include <string.h>
#include <ctype.h>
#include <stdbool.h>

bool check(const char *s)
{
    const char *p = s, *q = s + strlen(s) - 1;
    while (p < q) {
        if (!isalnum(*p)) p++;
        else if (!isalnum(*q)) q--;
        else if (tolower(*p++) != tolower(*q--)) return false;
    }
    return true;
}

int main()
{
    char line[100];
    while (fgets(line, sizeof line, stdin) != NULL) {
        line[strcspn(line, "\n")] = '\0';
        if (strcmp(line, "END") == 0) break;
        printf("\"%s\": %s\n", line, check(line) ? "Yes" : "No");
    }
}
