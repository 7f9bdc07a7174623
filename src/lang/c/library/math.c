// <math.h>: what can be computed exactly. powers.c and trigonometry.c have the rest.

#define INFINITY (1.0f / 0.0f)
#define HUGE_VAL (1.0 / 0.0)
#define HUGE_VALF (1.0f / 0.0f)
#define NAN (0.0f / 0.0f)
#define M_E 2.7182818284590452354
#define M_LOG2E 1.4426950408889634074
#define M_LOG10E 0.43429448190325182765
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_1_PI 0.31830988618379067154
#define M_2_PI 0.63661977236758134308
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 0.70710678118654752440

// Each defines the `float` and the `long double` form of a function.
#define __FORMS(name) \
    float name##f(float x) { return name(x); } \
    long double name##l(long double x) { return name(x); }
#define __FORMS_OF_TWO(name) \
    float name##f(float x, float y) { return name(x, y); } \
    long double name##l(long double x, long double y) { return name(x, y); }

// ---- The parts of a double: a sign, 11 bits of exponent, and 52 of fraction

static const int FRACTION_BITS = 52, EXPONENT_BIAS = 1023, EXPONENT_MASK = 0x7ff;

static unsigned long long bits_of(double x) {
    union { double real; unsigned long long bits; } both = {.real = x};
    return both.bits;
}

static double from_bits(unsigned long long bits) {
    union { double real; unsigned long long bits; } both = {.bits = bits};
    return both.real;
}

static int exponent_field(double x) { return bits_of(x) >> FRACTION_BITS & EXPONENT_MASK; }

int isnan(double x) { return x != x; }
int isfinite(double x) { return x - x == 0; }
int isinf(double x) { return (x == INFINITY) - (x == -INFINITY); }
int signbit(double x) { return bits_of(x) >> 63; }
double fabs(double x) { return x < 0 ? -x : x + 0.0; }
double copysign(double x, double sign) { return signbit(sign) ? -fabs(x) : fabs(x); }
double fmax(double x, double y) { return x > y || isnan(y) ? x : y; }
double fmin(double x, double y) { return x < y || isnan(y) ? x : y; }
double fdim(double x, double y) { return x <= y ? 0 : x - y; }

double ldexp(double x, int exponent) {
    // A step down stops short of the numbers that have fewer bits, so that the result is rounded only once.
    for (int steps = 0; steps < 3 && exponent > DBL_MAX_EXP - 1; steps++, exponent -= 1000) x *= 0x1p1000;
    for (int steps = 0; steps < 3 && exponent < DBL_MIN_EXP - 1; steps++, exponent += 900) x *= 0x1p-900;
    if (exponent > DBL_MAX_EXP - 1 || exponent < DBL_MIN_EXP - 1) return x;
    return x * from_bits((unsigned long long) (exponent + EXPONENT_BIAS) << FRACTION_BITS);
}

double frexp(double x, int *exponent) {
    *exponent = 0;
    if (x == 0 || !isfinite(x)) return x;
    *exponent = exponent_field(x) ? exponent_field(x) : exponent_field(x * 0x1p64) - 64;
    *exponent -= EXPONENT_BIAS - 1;
    return ldexp(x, -*exponent);
}

// ---- Whole numbers

// From 2^52 on a double has no fraction, so adding that rounds to the nearest, and a tie to the even one.
double rint(double x) {
    if (x == 0 || !(fabs(x) < 0x1p52)) return x;
    double rounded = fabs(x) + 0x1p52 - 0x1p52;
    return x < 0 ? -rounded : rounded;
}

double floor(double x) {
    double nearest = rint(x);
    return nearest > x ? nearest - 1 : nearest;
}

double ceil(double x) { return -floor(-x); }
double trunc(double x) { return x < 0 ? ceil(x) : floor(x); }
double nearbyint(double x) { return rint(x); }

// A tie goes away from zero.
double round(double x) {
    double whole = trunc(x);
    if (fabs(x - whole) >= 0.5) return x < 0 ? whole - 1 : whole + 1;
    return whole;
}

long lround(double x) { return round(x); }
long lroundf(float x) { return round(x); }
long long llround(double x) { return round(x); }
long lrint(double x) { return rint(x); }

double modf(double x, double *whole) {
    *whole = trunc(x);
    return copysign(isinf(x) ? 0 : x - *whole, x);
}

float modff(float x, float *whole) {
    *whole = trunc(x);
    return copysign(isinf(x) ? 0 : x - *whole, x);
}

// Long division in base 2, in which each subtraction is exact.
double fmod(double x, double y) {
    if (y == 0 || isnan(y) || !isfinite(x)) return NAN;
    double rest = fabs(x), divisor = fabs(y), multiple = divisor;
    if (rest < divisor) return x;
    while (multiple * 2 <= rest) multiple *= 2;
    for (; multiple > divisor; multiple /= 2)
        if (rest >= multiple) rest -= multiple;
    if (rest >= divisor) rest -= divisor;
    return x < 0 ? -rest : rest;
}

// ---- Pairs of doubles. Their sum has twice the digits, so a result that is worked out in them rounds well.

struct pair { double high, low; };

static struct pair single(double x) { return (struct pair) {x, 0}; }
static struct pair negated(struct pair x) { return (struct pair) {-x.high, -x.low}; }

// Knuth's two-sum: the rounded sum, and exactly what the rounding lost.
static struct pair exact_sum(double x, double y) {
    double sum = x + y, part_of_y = sum - x;
    return (struct pair) {sum, (x - (sum - part_of_y)) + (y - part_of_y)};
}

// Dekker's product. Each factor is split into halves, whose products are exact.
static struct pair exact_product(double x, double y) {
    const double splitter = 0x1p27 + 1;
    double x_high = x * splitter - (x * splitter - x), x_low = x - x_high;
    double y_high = y * splitter - (y * splitter - y), y_low = y - y_high;
    double product = x * y;
    return (struct pair) {product, x_high * y_high - product + x_high * y_low + x_low * y_high + x_low * y_low};
}

static struct pair pair_sum(struct pair x, struct pair y) {
    struct pair sum = exact_sum(x.high, y.high);
    return exact_sum(sum.high, sum.low + x.low + y.low);
}

static struct pair pair_product(struct pair x, struct pair y) {
    struct pair product = exact_product(x.high, y.high);
    return exact_sum(product.high, product.low + x.high * y.low + x.low * y.high);
}

static struct pair pair_quotient(struct pair x, struct pair y) {
    double quotient = x.high / y.high;
    struct pair product = exact_product(quotient, y.high);
    return exact_sum(quotient, (x.high - product.high - product.low + x.low - quotient * y.low) / y.high);
}

// (a + b x + c x^2 + tail x^3) / a. Only the first terms of a series need the precision of pairs.
static struct pair series(struct pair x, double a, double b, double c, double tail) {
    struct pair sum = exact_sum(c, tail * x.high);
    sum = pair_sum(single(b), pair_product(sum, x));
    sum = pair_sum(single(a), pair_product(sum, x));
    return pair_quotient(sum, single(a));
}

// ---- Roots

static int product_is_below(double first, double second, double limit) {
    struct pair product = exact_product(first, second);
    return product.high < limit || (product.high == limit && product.low < 0);
}

double sqrt(double x) {
    if (x < 0) return NAN;
    if (x == 0 || !isfinite(x)) return x;
    if (x < 0x1p-900) return sqrt(x * 0x1p200) * 0x1p-100;
    if (x > 0x1p900) return sqrt(x * 0x1p-200) * 0x1p100;
    // Halving the exponent gives a root within 7%, and each of Newton's steps doubles the digits that are right.
    double root = from_bits((bits_of(x) >> 1) + (bits_of(1) >> 1));
    for (int step = 0; step < 4; step++) root = (root + x / root) * 0.5;
    // Tuckerman's test tells whether a neighbour is nearer.
    double below = from_bits(bits_of(root) - 1), above = from_bits(bits_of(root) + 1);
    if (product_is_below(root, above, x)) return above;
    return product_is_below(root, below, x) ? root : below;
}

static struct pair pair_root(struct pair x) {
    if (x.high == 0) return x;
    double root = sqrt(x.high);
    struct pair square = exact_product(root, root);
    return exact_sum(root, (x.high - square.high - square.low + x.low) / (2 * root));
}

double hypot(double x, double y) {
    if (isinf(x) || isinf(y)) return INFINITY;
    int exponent;
    frexp(fmax(fabs(x), fabs(y)), &exponent);
    x = ldexp(x, -exponent);
    y = ldexp(y, -exponent);
    return ldexp(pair_root(pair_sum(exact_product(x, x), exact_product(y, y))).high, exponent);
}

__FORMS(fabs) __FORMS(rint) __FORMS(floor) __FORMS(ceil) __FORMS(trunc) __FORMS(round) __FORMS(sqrt)
__FORMS_OF_TWO(copysign) __FORMS_OF_TWO(fmax) __FORMS_OF_TWO(fmin) __FORMS_OF_TWO(fmod) __FORMS_OF_TWO(hypot)
