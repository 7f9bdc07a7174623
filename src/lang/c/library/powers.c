// <math.h>: exponentials, logarithms and powers, by Taylor series in pairs of doubles.

static const struct pair LN2 = {0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56};
static const struct pair LN10 = {0x1.26bb1bbb55516p+1, -0x1.f48ad494ea3e9p-53};
// e to this power is too large for a double, and to its negative too small.
static const double EXPONENT_LIMIT = 750;

// e^x is the result times 2^*twos.
static struct pair scaled_exp(struct pair x, int *twos) {
    *twos = rint(x.high * M_LOG2E);
    struct pair rest = pair_sum(x, pair_product(single(-*twos), LN2));
    // The series is quick for a quarter of that, and squaring twice makes up for it.
    rest = (struct pair) {rest.high * 0.25, rest.low * 0.25};
    double tail = 1;
    for (int n = 13; n > 3; n--) tail = 1 + tail * rest.high / n;
    struct pair result = series(rest, 6, 6, 3, tail);
    result = pair_product(result, result);
    return pair_product(result, result);
}

static double rounded_exp(struct pair x) {
    if (isnan(x.high)) return x.high;
    if (fabs(x.high) > EXPONENT_LIMIT) return x.high > 0 ? INFINITY : 0;
    int twos;
    double result = scaled_exp(x, &twos).high;
    return ldexp(result, twos);
}

// For x that is finite and above 0. Near 1, ln x = 2 (s + s^3/3 + s^5/5 + ...), where s = (x - 1) / (x + 1).
static struct pair pair_log(struct pair x) {
    int twos;
    if (frexp(x.high, &twos) < M_SQRT1_2) twos--;
    x = (struct pair) {ldexp(x.high, -twos), ldexp(x.low, -twos)};
    struct pair s = pair_quotient(pair_sum(x, single(-1)), pair_sum(x, single(1)));
    struct pair square = pair_product(s, s);
    double tail = 0;
    for (int n = 29; n > 5; n -= 2) tail = 15.0 / n + tail * square.high;
    struct pair near_one = pair_product(pair_sum(s, s), series(square, 15, 5, 3, tail));
    return pair_sum(pair_product(single(twos), LN2), near_one);
}

// `log_of_base` is a natural logarithm.
static double logarithm(struct pair x, struct pair log_of_base) {
    if (x.high <= 0) return x.high == 0 ? -INFINITY : NAN;
    return isfinite(x.high) ? pair_quotient(pair_log(x), log_of_base).high : x.high;
}

double exp(double x) { return rounded_exp(single(x)); }
double log(double x) { return logarithm(single(x), single(1)); }
double log2(double x) { return logarithm(single(x), LN2); }
double log10(double x) { return logarithm(single(x), LN10); }
double log1p(double x) { return fabs(x) < 0x1p-60 ? x : logarithm(exact_sum(1, x), single(1)); }

// By repeated squaring.
static double small_power(double x, int exponent) {
    struct pair result = single(1), factor = single(x);
    for (int rest = exponent; rest; rest /= 2) {
        if (rest % 2) result = pair_product(result, factor);
        if (rest / 2) factor = pair_product(factor, factor);
    }
    return exponent < 0 ? pair_quotient(single(1), result).high : result.high;
}

double pow(double x, double y) {
    if (y == 2) return x * x;
    if (y == 0 || x == 1) return 1;
    if (isnan(x) || isnan(y)) return NAN;
    int is_whole = rint(y) == y, is_odd = is_whole && rint(y / 2) != y / 2;
    if (x < 0 && isfinite(x) && !is_whole) return NAN;
    double size = fabs(x), result;
    // Within these bounds no step can overflow.
    if (is_whole && fabs(y) <= 32 && size > 0x1p-28 && size < 0x1p28) return small_power(x, y);
    if (size == 1) result = 1;
    else if (size == 0 || isinf(size) || fabs(y) > 0x1p900) result = (size > 1) == (y > 0) ? INFINITY : 0;
    else result = rounded_exp(pair_product(single(y), pair_log(single(size))));
    return is_odd ? copysign(result, x) : result;
}

double exp2(double x) { return pow(2, x); }

double cbrt(double x) {
    if (x == 0 || !isfinite(x)) return x;
    return copysign(rounded_exp(pair_quotient(pair_log(single(fabs(x))), single(3))), x);
}

// ---- Sums of e^x and e^-x

// From here on e^-x is too small to change e^x.
static const double ONE_SIDED = 40;

static struct pair pair_exp(double x) {
    int twos;
    struct pair result = scaled_exp(single(x), &twos);
    return (struct pair) {ldexp(result.high, twos), ldexp(result.low, twos)};
}

double expm1(double x) {
    if (fabs(x) < 0x1p-27) return x * (1 + x / 2);
    return fabs(x) < ONE_SIDED ? pair_sum(pair_exp(x), single(-1)).high : exp(x) - 1;
}

// e^x + sign e^-x
static struct pair exp_sum(double x, double sign) {
    struct pair growing = pair_exp(x);
    return pair_sum(growing, pair_quotient(single(sign), growing));
}

double cosh(double x) {
    if (fabs(x) < ONE_SIDED) return exp_sum(x, 1).high / 2;
    return isfinite(x) ? rounded_exp(pair_sum(single(fabs(x)), negated(LN2))) : fabs(x);
}

double sinh(double x) {
    if (fabs(x) < 0x1p-27) return x;
    return fabs(x) < ONE_SIDED ? exp_sum(x, -1).high / 2 : copysign(cosh(x), x);
}

double tanh(double x) {
    if (!(fabs(x) >= 0x1p-27)) return x;
    return fabs(x) < ONE_SIDED ? pair_quotient(exp_sum(x, -1), exp_sum(x, 1)).high : copysign(1, x);
}

// ln (x + sqrt(x^2 + addend)), for x that is not below 0.
static double log_with_root(double x, double addend) {
    if (!(x < 0x1p500)) return log(x) + M_LN2;
    return pair_log(pair_sum(single(x), pair_root(pair_sum(exact_product(x, x), single(addend))))).high;
}

double asinh(double x) { return fabs(x) < 0x1p-27 ? x : copysign(log_with_root(fabs(x), 1), x); }
double acosh(double x) { return x < 1 ? NAN : log_with_root(x, -1); }

double atanh(double x) {
    if (fabs(x) == 1) return x * INFINITY;
    return fabs(x) < 0x1p-27 ? x : logarithm(pair_quotient(exact_sum(1, x), exact_sum(1, -x)), single(2));
}

__FORMS(exp) __FORMS(exp2) __FORMS(expm1) __FORMS(log) __FORMS(log2) __FORMS(log10) __FORMS(log1p) __FORMS(cbrt)
__FORMS(sinh) __FORMS(cosh) __FORMS(tanh) __FORMS(asinh) __FORMS(acosh) __FORMS(atanh) __FORMS_OF_TWO(pow)
