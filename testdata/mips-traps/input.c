/* Several numbers on a line, blank lines, and characters after the first of a line. */
int main(void) {
    int a, b, c;
    scanf("%d%d%d", &a, &b, &c);
    printf("%d %d %d\n", a, b, c);
    for (a = 0; a < 5; a++) printf("%d ", getchar());
}
