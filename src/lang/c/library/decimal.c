// Between doubles and decimal digits, exactly. Every double has a finite decimal expansion, since 2^-n = 5^n / 10^n.

// The number is `digits` times 10 to the `decimal_exponent`. Its last digit comes first, and 0 has no digits.
static char digits[1700];
static int digit_count, decimal_exponent;

static void clear_digits(void) { digit_count = decimal_exponent = 0; }

// Ten times the factor has to fit a word.
static void multiply_digits(unsigned factor, unsigned addend) {
    int i;
    for (i = 0; i < digit_count || addend; i++) {
        if (i < digit_count) addend += digits[i] * factor;
        digits[i] = addend % 10;
        addend /= 10;
    }
    digit_count = i;
}

// Multiplies by a power of 2.
static void scale_digits(int exponent) {
    const int most_at_once = 12;
    while (exponent != 0) {
        unsigned factor = 1;
        for (int i = 0; i < most_at_once && exponent > 0; i++, exponent--) factor *= 2;
        for (int i = 0; i < most_at_once && exponent < 0; i++, exponent++, decimal_exponent--) factor *= 5;
        multiply_digits(factor, 0);
    }
}

// The digit that counts this power of 10.
static int digit_at(int power) {
    int index = power - decimal_exponent;
    return index >= 0 && index < digit_count ? digits[index] : 0;
}

// The power of 10 that the first digit counts.
static int top_power(void) { return digit_count ? digit_count + decimal_exponent - 1 : 0; }

// Rounds to a multiple of this power of 10, and a tie to an even one.
static void round_digits(int power) {
    int dropped = power - decimal_exponent;
    if (dropped <= 0) return;
    int breaks_tie = digit_at(power) % 2;
    for (int i = 0; i < dropped - 1 && i < digit_count; i++) breaks_tie |= digits[i];
    int goes_up = digit_at(power - 1) > 5 || (digit_at(power - 1) == 5 && breaks_tie);
    digit_count = dropped < digit_count ? digit_count - dropped : 0;
    for (int i = 0; i < digit_count; i++) digits[i] = digits[i + dropped];
    decimal_exponent = power;
    multiply_digits(1, goes_up);
}

// Sets the digits to the size of a finite double.
static void set_digits(double x) {
    const unsigned hidden_bit = 1 << (FRACTION_BITS - 32);
    unsigned high = bits_of(x) >> 32, low = bits_of(x);
    int field = exponent_field(x), exponent = (field ? field : 1) - EXPONENT_BIAS - (FRACTION_BITS - 32);
    clear_digits();
    multiply_digits(1, high % hidden_bit + (field ? hidden_bit : 0));
    for (; low; low <<= 16, exponent -= 16) multiply_digits(1 << 16, low >> 16);
    if (digit_count) scale_digits(exponent);
}

// The digits down to this power of 10, as a whole number.
static double digits_down_to(int last) {
    double whole = 0;
    for (int power = top_power(); power >= last; power--) whole = whole * 10 + digit_at(power);
    return whole;
}

// The nearest double, or the nearest float.
static double digits_as_real(int is_float) {
    // If the digits and the power of 10 are both exact, one multiplication or division rounds correctly.
    int size = decimal_exponent < 0 ? -decimal_exponent : decimal_exponent;
    if (digit_count == 0) return 0;
    if (digit_count <= (is_float ? 7 : 15) && size <= (is_float ? 10 : 22)) {
        double whole = digits_down_to(decimal_exponent), scale = 1;
        while (size--) scale *= 10;
        return decimal_exponent < 0 ? whole / scale : whole * scale;
    }
    if (top_power() > DBL_MAX_10_EXP) return INFINITY;
    if (top_power() < DBL_MIN_10_EXP - 20) return 0;

    // Otherwise it is scaled by a power of 2 until its whole part is the mantissa. The first guess leaves it too small.
    int bits = is_float ? FLT_MANT_DIG : DBL_MANT_DIG, least = (is_float ? FLT_MIN_EXP : DBL_MIN_EXP) - bits;
    int exponent = (int) ((top_power() + 1) * (M_LN10 / M_LN2)) + 1 - bits;
    if (exponent < least) exponent = least;
    scale_digits(-exponent);
    for (; exponent > least && digits_down_to(0) < ldexp(1, bits - 1); exponent--) scale_digits(1);
    round_digits(0);
    return ldexp(digits_down_to(0), exponent);
}
