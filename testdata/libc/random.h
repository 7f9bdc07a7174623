// Numbers that are the same with every compiler.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static unsigned long long state = 1;

static unsigned long long next_bits(void) {
    state ^= state << 13;
    state ^= state >> 7;
    return state ^= state << 17;
}

static int below(int limit) { return (unsigned) next_bits() % limit; }

// From -1 to 1, times a power of 2 from `least` to `most`.
static double real_between(int least, int most) {
    double fraction = (double) (long long) next_bits() / 0x1p63;
    return ldexp(fraction, least + below(most - least + 1));
}

// Tiny, huge, ordinary, or with so few digits that rounding meets a tie.
static double any_real(void) {
    int kind = below(4), numerator = below(20001) - 10000;
    return kind == 0 ? real_between(-1080, 1023) : kind == 1 ? real_between(-20, 30) : numerator / (kind == 2 ? 64.0 : 100.0);
}

static unsigned long long bits(double x) {
    unsigned long long all;
    memcpy(&all, &x, sizeof all);
    return all;
}
