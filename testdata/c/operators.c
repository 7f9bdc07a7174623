#include <stdio.h>
#define WIDTH 6
#define DOUBLE_WIDTH (WIDTH * 2)
#if defined(WIDTH) && DOUBLE_WIDTH > 10
#define WIDE
#else
#error too narrow
#endif

int counter;
int counter = 3;
static int bump(void);

int main() {
    int a = 0x2d, b = -012, grid[][3] = {1, 2, 3, {4}, 5};
#ifdef WIDE
    printf("%d %d %d %d %d %d\n", a & b, a | b, a ^ b, ~a, a << 3, b >> 1);
#endif
    a += b; a *= 3; a %= 40; a <<= 2; a |= 1; a ^= 6; a >>= 1; a &= 63; a /= 2; a -= '\x01';
    printf("[%5d][%-5d][%05d][%x][%X][%o][%u][%3c][%-6s][%%]\n", b, a, b, b, 255, 8, b, 'q', a > 3 ? "big" : "small");
    grid[2][0]++;
    --grid[1][0];
    counter += bump();
    b = (a++, a--);
    printf("%d %d %d %d %d\n", grid[2][0], 0[grid[1]], counter, a, b);
    puts("tab\t" "quote\" back\\slash");
    return putchar('\n') + DOUBLE_WIDTH;
}

static int bump(void) {
    static int by = 10;
    counter *= 2;
    return by++;
}
