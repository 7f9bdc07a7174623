/* Oversize immediates, comparisons with the largest integer, leading zeros, and wrapping addition. */
int main(void) {
    int x;
    scanf("%d", &x);
    printf("%d %d %d %d\n", x <= 2147483647, x > 2147483647, x < 40000, x >= -32769);
    if (x <= 2147483647) printf("a");
    if (x > 2147483647) printf("b");
    if (x > 32767) printf("c");
    printf(" %d %d %d %d %d\n", x + 32768, x - 32769, x & 0x12345, x | 65536, x ^ -65536);
    printf("%d %d %d\n", x + x, -x - 010, x == 70000);
}
