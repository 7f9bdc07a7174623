/* Text beyond ASCII, printed as a literal, as a string and byte by byte, with other output in between. */
int main(void) {
    printf("和 = %d\n", 3);
    puts("größer");
    for (int i = 0; "é中😀!"[i]; i++) putchar("é中😀!"[i]);
    printf("%d%5s\n", 4, "ß");
    putchar(0xc3);
    putchar(0xa4);
    return 3;
}
