/* Escapes that the assemblers read differently, bytes above 127, and words that follow an odd-sized string. */
int after[3] = {1, 2, 3}, zeros[3];
int main(void) {
    printf("back\\slash \\n \"quoted\" # not a comment\ttab\r\101\x42\n");
    printf("odd");
    printf("é 你好\n");
    zeros[2] = after[2];
    printf("%d%c\n", zeros[2], '\'');
}
