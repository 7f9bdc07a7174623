// Each line is a function's name, its arguments and the bits of its result.
#include "random.h"

static void show(const char *name, double x, double y, double result) {
    printf("%s %a %a %llx\n", name, x, y, isnan(result) ? 0x7ff8ULL << 48 : bits(result));
}

#define ONE(name, x) show(#name, x, 0, name(x))
#define TWO(name, x, y) show(#name, x, y, name(x, y))

static void try_all(double x, double y) {
    ONE(sqrt, x), ONE(fabs, x), ONE(floor, x), ONE(ceil, x), ONE(round, x), ONE(trunc, x), ONE(rint, x);
    TWO(fmod, x, y), TWO(pow, x, y), TWO(atan2, x, y), TWO(hypot, x, y);
    ONE(exp, x), ONE(exp2, x), ONE(expm1, x), ONE(log, x), ONE(log2, x), ONE(log10, x), ONE(log1p, x), ONE(cbrt, x);
    ONE(asin, x), ONE(acos, x), ONE(atan, x);
    ONE(sinh, x), ONE(cosh, x), ONE(tanh, x), ONE(asinh, x), ONE(acosh, x), ONE(atanh, x);
    if (!(fabs(x) > 1e15)) ONE(sin, x), ONE(cos, x), ONE(tan, x);
}

int main(void) {
    const double special[] = {0.0, -0.0, 1, -1, 0.5, 2, -3, 10, 1000, M_PI, M_PI_2, 1e-310, 1e308, INFINITY, -INFINITY, NAN};
    const int count = sizeof special / sizeof special[0];
    for (int i = 0; i < count * count; i++) try_all(special[i / count], special[i % count]);
    for (int round = 0; round < 400; round++) {
        double x = round % 2 ? real_between(-3, 6) : any_real();
        try_all(x, round % 3 ? real_between(-2, 6) : below(41) - 20);
    }
    for (int base = 2; base <= 20; base++)
        for (int exponent = 0; pow(base, exponent) < 1e15; exponent++) show("whole", base, exponent, pow(base, exponent));
}
