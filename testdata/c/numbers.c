// The conversions between the arithmetic types. The values are read, so that none is worked out beforehand.
#include <limits.h>
#include <stdint.h>
#include <stdio.h>

int main(void) {
    int minus_one;
    long long big;
    double real;
    scanf("%d %lld %lf", &minus_one, &big, &real);

    printf("%d %d %d\n", minus_one < 1u, minus_one < 1LL, (unsigned short)minus_one > minus_one);
    printf("%u %u %d %llu\n", minus_one / 7u, (unsigned)minus_one >> 28, minus_one >> 28, (uint64_t)minus_one % 1000);
    printf("%lld %lld %lld %llx\n", big * big, big / minus_one / 1000, big >> 35, big << (32 + minus_one));
    printf("%d %d %d %d\n", (int)big, (short)big, (signed char)big, (_Bool)(big << 40));
    printf("%.1f %.1f %.1f %.1f\n", (double)big, (float)big, (double)(uint64_t)big, (double)(unsigned)minus_one);
    printf("%u %lld %llu %d\n", (unsigned)real, (long long)(-real * 1e6), (uint64_t)(real * 5e9), (int)(real / -4));
    printf("%.10f %.10f %.3Lf\n", (float)real / 7e9f, real / 7e9, (long double)real);

    char c = CHAR_MAX;
    unsigned char u = 200;
    float f = 16777216;
    c++, u += u, f++;
    minus_one *= 2.75;
    printf("%d %d %.0f %d\n", c, u, f, minus_one);
    printf("%zu %zu %zu %zu %zu\n", sizeof 'a', sizeof(c + c), sizeof 2147483648, sizeof 0x80000000, sizeof(1 ? f : 1));
    double nan = (real - real) / (real - real);
    printf("%d %d %d %d\n", nan == nan, nan != nan, nan < 1, !(nan >= 1));
}
