// Write a number in other bases, and look at its bits.
#include <stdio.h>
#include <stdlib.h>
#include <limits.h>

char *convert(unsigned n, int base) {
    static char buffer[33];
    char *p = buffer + 32;
    do *--p = "0123456789ABCDEF"[n % base]; while (n /= base);
    return p;
}

int main() {
    int n, ones = 0;
    unsigned hex;
    char binary[40];
    scanf("%d %x %s", &n, &hex, binary);
    printf("%s\n", convert(n, 2));
    printf("%s %#o %u\n", convert(n, 16), n, n);
    for (unsigned m = hex; m; m &= m - 1) ones++;
    printf("0x%08X has %d ones, and rotated is %#x\n", hex, ones, hex << 4 | hex >> 28);
    printf("%s is %ld\n", binary, strtol(binary, NULL, 2));
    printf("%d %d %d %d\n", (char)hex, (unsigned char)hex, (short)hex, INT_MAX);
    printf("%zu %zu %zu\n", sizeof(short), sizeof(long long), sizeof binary);
    return 0;
}
