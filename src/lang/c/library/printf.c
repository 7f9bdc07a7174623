// The conversions of `printf`. For a format in quotes the compiler calls them itself, so a program has only its own.
//
// Each takes a value, a style, a width and a precision. The style is the letter plus the flags. A negative width pads on
// the right, and a negative precision is none.

static const int LETTER = 255, LEFT = 256, PLUS = 512, SPACE = 1024, ALTERNATE = 2048, ZEROS = 4096;

static void repeat(int c, int count) {
    for (; count > 0; count--) put(c);
}

static void pad_before(int length, int style, int width) {
    if (!(style & LEFT)) repeat(' ', width - length);
}

static void pad_after(int length, int style, int width) {
    if (width < 0) repeat(' ', -width - length);
    else if (style & LEFT) repeat(' ', width - length);
}

static void print_character(int c, int style, int width, int precision) {
    pad_before(1, style, width);
    put(c);
    pad_after(1, style, width);
}

static void print_string(const char *text, int style, int width, int precision) {
    int length = 0;
    while (length != precision && text[length]) length++;
    pad_before(length, style, width);
    for (int i = 0; i < length; i++) put(text[i]);
    pad_after(length, style, width);
}

// ---- Integers

// The character before a number, or 0.
static int sign_for(int is_negative, int style) {
    if (is_negative) return '-';
    return style & PLUS ? '+' : style & SPACE ? ' ' : 0;
}

// Prints what comes before the digits, and gives the length with them. `base_letter` is the x of 0x, or 0.
static int start_number(int digit_count, int sign, int base_letter, int style, int width) {
    int length = digit_count + (sign != 0) + (base_letter ? 2 : 0);
    int zeros = (style & (ZEROS | LEFT)) == ZEROS && width > length ? width - length : 0;
    pad_before(length + zeros, style, width);
    if (sign) put(sign);
    if (base_letter) put('0'), put(base_letter);
    repeat('0', zeros);
    return length + zeros;
}

static int has_sign(int style) { return (style & LETTER) == 'd' || (style & LETTER) == 'i'; }

static int base_for(int style) {
    int letter = style & LETTER;
    return letter == 'o' ? 8 : letter == 'x' || letter == 'X' ? 16 : 10;
}

// The last digit comes first in `values`, and 0 has no digits.
static void print_digits(const char values[], int count, int is_negative, int style, int width, int precision) {
    int letter = style & LETTER, zeros = (precision < 0 ? 1 : precision) - count;
    if (zeros <= 0) zeros = style & ALTERNATE && letter == 'o';
    if (precision >= 0) style &= ~ZEROS;
    int base_letter = style & ALTERNATE && base_for(style) == 16 && count > 0 ? letter : 0;
    int length = start_number(zeros + count, has_sign(style) ? sign_for(is_negative, style) : 0, base_letter, style, width);
    repeat('0', zeros);
    while (count--) put(values[count] + (values[count] < 10 ? '0' : letter - 'x' + 'a' - 10));
    pad_after(length, style, width);
}

static void print_integer(int value, int style, int width, int precision) {
    char values[11];
    int count = 0, base = base_for(style), is_negative = has_sign(style) && value < 0;
    if (is_negative) value = -value;
    while (value) {
        // Every base is even, so halving first gives the quotient without a sign.
        int quotient = (int) ((unsigned) value >> 1) / (base / 2);
        values[count++] = value - quotient * base;
        value = quotient;
    }
    print_digits(values, count, is_negative, style, width, precision);
}

static void print_long(long long value, int style, int width, int precision) {
    char values[22];
    int count = 0, is_negative = has_sign(style) && value < 0;
    unsigned base = base_for(style);
    unsigned long long size = is_negative ? -value : value;
    // Long division, in three parts that each fit a word with the remainder before them.
    for (unsigned high = size >> 32, middle = size >> 16 & 0xffff, low = size & 0xffff; high | middle | low;) {
        middle += high % base << 16;
        low += middle % base << 16;
        values[count++] = low % base;
        high /= base, middle /= base, low /= base;
    }
    print_digits(values, count, is_negative, style, width, precision);
}

static void print_pointer(int address, int style, int width, int precision) {
    if (address) print_integer(address, (style & ~LETTER) | ALTERNATE | 'x', width, precision);
    else print_string("(nil)", style, width, -1);
}

// ---- Floats and doubles

static const int USUAL_PRECISION = 6;

// Prints an infinity or a NaN. Gives 0 for any other number.
static int print_special(double value, int style, int width) {
    if (isfinite(value)) return 0;
    int length = start_number(3, sign_for(value < 0, style), 0, style & ~ZEROS, width);
    if (isupper(style & LETTER)) put_text(isnan(value) ? "NAN" : "INF");
    else put_text(isnan(value) ? "nan" : "inf");
    pad_after(length, style, width);
    return 1;
}

// Prints the digits of decimal.c, with the point after the one that counts the power `units`. It leaves room for `more`
// characters, and gives the length with them.
static int print_with_point(double value, int units, int more, int style, int width, int precision) {
    int first = top_power() > units ? top_power() : units, has_point = precision > 0 || style & ALTERNATE;
    int count = first - units + 1 + has_point + precision + more;
    int length = start_number(count, sign_for(signbit(value), style), 0, style, width);
    for (int power = first; power >= units - precision; power--) {
        put('0' + digit_at(power));
        if (power == units && has_point) put('.');
    }
    return length;
}

// %f
static void print_fixed(double value, int style, int width, int precision) {
    if (print_special(value, style, width)) return;
    if (precision < 0) precision = USUAL_PRECISION;
    set_digits(value);
    round_digits(-precision);
    pad_after(print_with_point(value, 0, 0, style, width, precision), style, width);
}

static int exponent_length(int exponent, int least_digits) {
    int count = 0;
    for (; exponent; exponent /= 10) count++;
    return 2 + (count > least_digits ? count : least_digits);
}

// %a
static void print_hexadecimal(double value, int style, int width, int precision) {
    const int all_digits = FRACTION_BITS / 4;
    int exponent = value == 0 ? 0 : exponent_field(value) ? exponent_field(value) - EXPONENT_BIAS : DBL_MIN_EXP - 1;
    double rest = ldexp(fabs(value), -exponent);
    if (precision < 0) {
        for (precision = 0; rint(ldexp(rest, 4 * precision)) != ldexp(rest, 4 * precision);) precision++;
    } else if (precision < all_digits) {
        rest = ldexp(rint(ldexp(rest, 4 * precision)), -4 * precision);
    }
    int to_case = (style & LETTER) - 'a', has_point = precision > 0 || style & ALTERNATE;
    int count = 1 + has_point + precision + exponent_length(exponent, 1);
    int length = start_number(count, sign_for(signbit(value), style), 'x' + to_case, style, width);
    for (int i = 0; i <= precision; i++) {
        int digit = rest;
        put(digit < 10 ? '0' + digit : 'a' + to_case + digit - 10);
        if (i == 0 && has_point) put('.');
        rest = (rest - digit) * 16;
    }
    put('p' + to_case);
    print_integer(exponent, 'd' | PLUS, 0, -1);
    pad_after(length, style, width);
}

// Any of %a, %e, %f and %g.
static void print_real(double value, int style, int width, int precision) {
    int letter = tolower(style & LETTER);
    if (letter == 'f') return print_fixed(value, style, width, precision);
    if (print_special(value, style, width)) return;
    if (letter == 'a') return print_hexadecimal(value, style, width, precision);
    if (precision < 0) precision = USUAL_PRECISION;
    // For %g the precision counts the digit before the point too.
    if (letter == 'g' && precision > 0) precision--;
    set_digits(value);
    round_digits(top_power() - precision);
    int units = top_power(), has_exponent = letter == 'e' || units < -4 || units > precision;
    if (!has_exponent) precision -= units, units = 0;
    while (letter == 'g' && !(style & ALTERNATE) && precision > 0 && digit_at(units - precision) == 0) precision--;

    int length = print_with_point(value, units, has_exponent ? exponent_length(units, 2) : 0, style, width, precision);
    if (has_exponent) {
        put(isupper(style & LETTER) ? 'E' : 'e');
        print_integer(units, 'd' | PLUS, 0, 2);
    }
    pad_after(length, style, width);
}

// ---- Formats that are known only at run time

// Each of these three takes its part of a conversion from the front of `*format`.
static int take_flags(const char **format) {
    const char *all = "-+ #0";
    int flags = 0;
    for (; **format && strchr(all, **format); ++*format) flags |= LEFT << (strchr(all, **format) - all);
    return flags;
}

// A `*` takes an argument.
static int take_amount(const char **format, va_list *arguments) {
    int amount = 0;
    if (**format == '*' && arguments) return ++*format, va_arg(*arguments, int);
    while (isdigit(**format)) amount = amount * 10 + *(*format)++ - '0';
    return amount;
}

// The size of an integer in bytes.
static int take_size(const char **format) {
    int bytes = 4, longs = 0;
    for (; **format && strchr("hlLjzt", **format); ++*format) {
        if (**format == 'h') bytes /= 2;
        if (**format == 'L' || **format == 'j' || (**format == 'l' && ++longs == 2)) bytes = 8;
    }
    return bytes;
}

static void store_integer(void *place, int bytes, long long value) {
    if (bytes == 8) *(long long *) place = value;
    else if (bytes == 4) *(int *) place = value;
    else if (bytes == 2) *(short *) place = value;
    else *(char *) place = value;
}

// `print_a_real` is null if no argument is a real.
static void write_with(const char *format, va_list arguments, void (*print_a_real)(double, int, int, int)) {
    while (*format) {
        if (*format != '%') {
            put(*format++);
            continue;
        }
        const char *start = ++format;
        int style = take_flags(&format), width = take_amount(&format, &arguments), precision = -1;
        if (*format == '.') format++, precision = take_amount(&format, &arguments);
        int bytes = take_size(&format), letter = *format++, unused_bits = 32 - 8 * bytes;
        style += letter & LETTER;
        if (letter == 0) return;
        if (strchr("diuoxX", letter) && bytes == 8) {
            print_long(va_arg(arguments, long long), style, width, precision);
        } else if (strchr("diuoxX", letter)) {
            int at_top = va_arg(arguments, int) << unused_bits;
            print_integer(has_sign(style) ? at_top >> unused_bits : (unsigned) at_top >> unused_bits, style, width, precision);
        } else if (strchr("aAeEfFgG", letter) && print_a_real) {
            print_a_real(va_arg(arguments, double), style, width, precision);
        } else if (letter == 'c') {
            print_character(va_arg(arguments, int), style, width, precision);
        } else if (letter == 's') {
            print_string(va_arg(arguments, char *), style, width, precision);
        } else if (letter == 'p') {
            print_pointer(va_arg(arguments, int), style, width, precision);
        } else if (letter == 'n') {
            store_integer(va_arg(arguments, void *), bytes, written_count);
        } else {
            put('%');
            if (letter != '%') format = start;
        }
    }
}

static void write_formatted(const char *format, va_list arguments) { write_with(format, arguments, print_real); }
static void write_formatted_without_reals(const char *format, va_list arguments) { write_with(format, arguments, NULL); }

int vfprintf(FILE *stream, const char *format, va_list arguments) {
    start_writing_stream(stream);
    write_formatted(format, arguments);
    return finish_writing();
}

int vsnprintf(char *string, size_t size, const char *format, va_list arguments) {
    start_writing_bounded(string, size);
    write_formatted(format, arguments);
    return finish_writing();
}

int vprintf(const char *format, va_list arguments) { return vfprintf(stdout, format, arguments); }
int vsprintf(char *string, const char *format, va_list arguments) { return vsnprintf(string, SIZE_MAX, format, arguments); }

// Only a call through a pointer comes to these four.
int printf(const char *format, ...) { return vprintf(format, __rest_of_arguments); }
int fprintf(FILE *stream, const char *format, ...) { return vfprintf(stream, format, __rest_of_arguments); }
int sprintf(char *string, const char *format, ...) { return vsprintf(string, format, __rest_of_arguments); }
int snprintf(char *string, size_t size, const char *format, ...) { return vsnprintf(string, size, format, __rest_of_arguments); }
