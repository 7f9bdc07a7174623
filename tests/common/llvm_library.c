/* The libraries of the SysY courses, for `lli` to load. With DROPS_LINE, `getint` is that of 2024. */
#include <stdio.h>

int get_int(void) {
    int value = 0, c;
    scanf("%d", &value);
    do c = getchar(); while (c != '\n' && c != EOF);
    return value;
}
#ifdef DROPS_LINE
int getint(void) { return get_int(); }
#else
int getint(void) { int value = 0; scanf("%d", &value); return value; }
#endif
void get_string(char *buffer, int size) {
    int length = 0, c = 0;
    while (c != '\n' && (c = getchar()) != EOF) if (length + 1 < size) buffer[length++] = c;
    if (size > 0) buffer[length] = 0;
}
int getch(void) { return getchar(); }
char get_char(void) { return getchar(); }
void putint(int value) { printf("%d", value); }
void put_int(int value) { putint(value); }
void putch(int c) { putchar(c); }
void put_char(char c) { putchar(c); }
void putstr(const char *text) { fputs(text, stdout); }
void put_string(const char *text) { putstr(text); }
