// <math.h>: the trigonometric functions, by Taylor series in pairs of doubles.

static const struct pair HALF_PI = {0x1.921fb54442d18p+0, 0x1.1a62633145c07p-54};
// The next 53 bits of it.
static const double HALF_PI_TAIL = -0x1.f1976b7ed8fbcp-110;

// These two are for an angle of up to about 45 degrees.
static struct pair small_sine(struct pair x) {
    struct pair square = pair_product(x, x);
    double tail = 1;
    for (int n = 21; n > 7; n -= 2) tail = 1 - tail * square.high / (n * (n - 1));
    return pair_product(x, series(square, 120, -20, 1, -tail / (7 * 6)));
}

static struct pair small_cosine(struct pair x) {
    struct pair square = pair_product(x, x);
    double tail = 1;
    for (int n = 20; n > 6; n -= 2) tail = 1 - tail * square.high / (n * (n - 1));
    return series(square, 24, -12, 1, -tail / (6 * 5));
}

// The sine of x plus so many right angles. Whole right angles are taken out of x first.
static struct pair turned_sine(double x, int right_angles) {
    struct pair rest = single(x);
    // For a huge x the count is not exact at the first try.
    while (fabs(rest.high) > 0.8) {
        double count = rint(rest.high * M_2_PI);
        struct pair first = exact_product(-count, HALF_PI.high), second = exact_product(-count, HALF_PI.low);
        rest = pair_sum(pair_sum(rest, single(first.high)), single(first.low));
        rest = pair_sum(pair_sum(rest, second), single(-count * HALF_PI_TAIL));
        right_angles += (int) (count - 4 * floor(count / 4));
    }
    struct pair result = right_angles % 2 ? small_cosine(rest) : small_sine(rest);
    return right_angles % 4 < 2 ? result : negated(result);
}

// Beyond this, an exact product with the count of right angles would overflow.
static const double LARGEST_ANGLE = 0x1p990;

double sin(double x) {
    if (x == 0) return x;
    return fabs(x) < LARGEST_ANGLE ? turned_sine(x, 0).high : NAN;
}

double cos(double x) { return fabs(x) < LARGEST_ANGLE ? turned_sine(x, 1).high : NAN; }

double tan(double x) {
    if (x == 0) return x;
    return fabs(x) < LARGEST_ANGLE ? pair_quotient(turned_sine(x, 0), turned_sine(x, 1)).high : NAN;
}

// For a slope from 0 to 1. The first guess is within 0.005, and each step cubes the error.
static struct pair small_arctangent(struct pair slope) {
    struct pair angle = single(slope.high / (1 + 0.28 * slope.high * slope.high));
    for (int step = 0; step < 2; step++) {
        struct pair sine = small_sine(angle), cosine = small_cosine(angle);
        double across = pair_sum(pair_product(slope, cosine), negated(sine)).high;
        angle = pair_sum(angle, single(across / (cosine.high + slope.high * sine.high)));
    }
    return angle;
}

// The angle of a point that is not below the x axis, and is neither very near the origin nor very far from it.
static double angle_of(struct pair y, struct pair x) {
    int is_left = signbit(x.high);
    if (is_left) x = negated(x);
    struct pair angle = y.high <= x.high ? small_arctangent(pair_quotient(y, x))
                                         : pair_sum(HALF_PI, negated(small_arctangent(pair_quotient(x, y))));
    return is_left ? pair_sum(pair_sum(HALF_PI, HALF_PI), negated(angle)).high : angle.high;
}

double atan2(double y, double x) {
    if (isnan(x) || isnan(y)) return NAN;
    if (y == 0) return copysign(signbit(x) ? M_PI : 0, y);
    if (isinf(x) || isinf(y)) return atan2(copysign(isinf(y), y), copysign(isinf(x), x));
    int exponent;
    frexp(fmax(fabs(x), fabs(y)), &exponent);
    return copysign(angle_of(single(ldexp(fabs(y), -exponent)), single(ldexp(x, -exponent))), y);
}

double atan(double x) { return atan2(x, 1); }

// sqrt(1 - x^2)
static struct pair other_side(double x) { return pair_root(pair_product(exact_sum(1, x), exact_sum(1, -x))); }

double asin(double x) { return fabs(x) <= 1 ? copysign(angle_of(single(fabs(x)), other_side(x)), x) : NAN; }
double acos(double x) { return fabs(x) <= 1 ? angle_of(other_side(x), single(x)) : NAN; }

__FORMS(sin) __FORMS(cos) __FORMS(tan) __FORMS(asin) __FORMS(acos) __FORMS(atan) __FORMS_OF_TWO(atan2)
