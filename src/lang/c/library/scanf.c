// The conversions of `scanf`. For a format in quotes the compiler calls them itself, so a program has only its own.
//
// Each gives 1 if the input matches, 0 if it does not, and EOF at its end. A width of 0 is none.

// What the last conversion has read.
static int scanned;
static long long scanned_long;
static double scanned_real;

// Gives the character after it.
static int skip_space(void) {
    int c;
    while (isspace(c = peek())) take();
    return c;
}

// White space in a format matches any amount of it, even none. Any other character matches itself.
static int scan_literal(int wanted) {
    if (isspace(wanted)) return skip_space(), 1;
    if (peek() != wanted) return peek() == EOF ? EOF : 0;
    take();
    return 1;
}

// A bare %d, which is all that most programs need. A number that is too long wraps.
static int scan_decimal(void) {
    int sign = skip_space(), value = 0, c;
    if (sign == EOF) return EOF;
    if (sign == '-' || sign == '+') take();
    if (!isdigit(peek())) return 0;
    while (isdigit(c = peek())) {
        value = value * 10 + c - '0';
        take();
    }
    scanned = sign == '-' ? -value : value;
    return 1;
}

// A bare %c.
static int scan_character(void) {
    scanned = take();
    return scanned == EOF ? EOF : 1;
}

// ---- Fields, which end at their width

static int field_room;

static void start_field(int width) { field_room = width ? width : INT_MAX; }
static int peek_in_field(void) { return field_room > 0 ? peek() : EOF; }

static int take_in_field(void) {
    field_room--;
    return take();
}

// A letter is taken in either case.
static int take_if(int wanted) { return tolower(peek_in_field()) == wanted && take_in_field(); }

// Gives whether it is a minus.
static int take_sign(void) { return !take_if('+') && take_if('-'); }

// ---- Texts. `room` is null if nothing is to be stored.

static int scan_characters(char *room, int width) {
    if (peek() == EOF) return EOF;
    for (start_field(width); peek_in_field() != EOF;) {
        int c = take_in_field();
        if (room) *room++ = c;
    }
    return 1;
}

static int scan_word(char *room, int width) {
    if (skip_space() == EOF) return EOF;
    start_field(width);
    for (int c; (c = peek_in_field()) != EOF && !isspace(c); take_in_field())
        if (room) *room++ = c;
    if (room) *room = 0;
    return 1;
}

// `set` is what follows the `[`, such as `^a-z]`.
static int is_in_set(int c, const unsigned char *set) {
    int is_negated = *set == '^';
    set += is_negated;
    do {
        int first = *set++, last = first;
        if (set[0] == '-' && set[1] != ']') last = set[1], set += 2;
        if (c >= first && c <= last) return !is_negated;
    } while (*set != ']');
    return is_negated;
}

static int scan_set(char *room, int width, const char *set) {
    if (peek() == EOF) return EOF;
    int length = 0;
    start_field(width);
    for (int c; (c = peek_in_field()) != EOF && is_in_set(c, (const unsigned char *) set); take_in_field(), length++)
        if (room) room[length] = c;
    if (room && length > 0) room[length] = 0;
    return length > 0;
}

// ---- Numbers

static int scan_integer(int width, int letter) {
    if (skip_space() == EOF) return EOF;
    start_field(width);
    int is_negative = take_sign(), base = letter == 'p' ? 16 : base_for(letter), has_digit = take_if('0');
    if (has_digit && (letter == 'i' || base == 16) && take_if('x')) base = 16;
    else if (has_digit && letter == 'i') base = 8;
    long long value = 0;
    for (; digit_value(peek_in_field()) < base; has_digit = 1) value = value * base + digit_value(take_in_field());
    scanned_long = is_negative ? -value : value;
    return has_digit;
}

// How much of the field was left after its last character that could end a number. `strtod` goes back to there.
static int room_after_number;

static int take_word(const char *word) {
    while (*word && take_if(*word)) word++;
    if (!*word) room_after_number = field_room;
    return !*word;
}

// Reads digits with a point into those of decimal.c. Gives whether there is any, and the power of the base that the
// last one counts.
static int take_mantissa(int base, int *exponent) {
    // No double needs more to be rounded, if only it is known whether the rest is 0.
    const int most_digits = base == 10 ? 780 : 30;
    int has_digit = 0, has_point = 0, has_rest = 0;
    for (;;) {
        int digit = digit_value(peek_in_field());
        if (digit < base) {
            take_in_field();
            has_digit = 1;
            if (digit_count < most_digits) multiply_digits(base, digit);
            else has_rest |= digit, ++*exponent;
            *exponent -= has_point;
        } else if (has_point || !(has_point = take_if('.'))) {
            break;
        }
        if (has_digit) room_after_number = field_room;
    }
    if (has_rest) multiply_digits(base, 1), --*exponent;
    return has_digit;
}

static int take_exponent(int letter) {
    const int beyond_any_range = 100000;
    if (!take_if(letter)) return 0;
    int is_negative = take_sign(), value = 0;
    while (isdigit(peek_in_field())) {
        value = value * 10 + take_in_field() - '0';
        if (value > beyond_any_range) value = beyond_any_range;
        room_after_number = field_room;
    }
    return is_negative ? -value : value;
}

// Reads a number without a sign. Gives whether there is one.
static int take_real(int is_float) {
    const int widest_scale = 1250;
    int exponent = 0, first = tolower(peek_in_field());
    if (first == 'i' || first == 'n') {
        scanned_real = first == 'i' ? INFINITY : NAN;
        if (!take_word(first == 'i' ? "inf" : "nan")) return 0;
        if (first == 'i') take_word("inity");
        return 1;
    }
    clear_digits();
    int has_zero = take_word("0"), is_hexadecimal = has_zero && take_if('x');
    if (has_zero && !is_hexadecimal && peek_in_field() == '.') room_after_number = field_room - 1;
    int has_digit = take_mantissa(is_hexadecimal ? 16 : 10, &exponent);
    if (!has_digit && !has_zero) return 0;
    if (!is_hexadecimal) {
        decimal_exponent = exponent + take_exponent('e');
    } else if (has_digit) {
        exponent = 4 * exponent + take_exponent('p');
        scale_digits(exponent > widest_scale ? widest_scale : exponent < -widest_scale ? -widest_scale : exponent);
    }
    scanned_real = digits_as_real(is_float);
    return 1;
}

static int scan_real(int width, int is_float) {
    if (skip_space() == EOF) return EOF;
    start_field(width);
    int is_negative = take_sign();
    if (!take_real(is_float)) return 0;
    if (is_negative) scanned_real = -scanned_real;
    return 1;
}

// ---- Formats that are known only at run time

// Carries out the conversion at the front of `*format`, whose `%` or `%*` has been taken.
static int scan_conversion(const char **format, void *place) {
    int width = take_amount(format, NULL), bytes = take_size(format);
    int is_double = (*format)[-1] == 'l' || (*format)[-1] == 'L', letter = **format, outcome;
    if (letter == 0) return 0;
    const char *set = ++*format;
    if (letter == 'c') return scan_characters(place, width ? width : 1);
    if (letter == 's') return scan_word(place, width);
    if (letter == '[') {
        const char *members = set + (*set == '^'), *end = *members ? strchr(members + 1, ']') : NULL;
        if (!end) return 0;
        *format = end + 1;
        return scan_set(place, width, set);
    }
    if (strchr("aAeEfFgG", letter)) {
        outcome = scan_real(width, !is_double);
        if (outcome == 1 && place && is_double) *(double *) place = scanned_real;
        else if (outcome == 1 && place) *(float *) place = scanned_real;
        return outcome;
    }
    outcome = letter == 'n' ? 1 : strchr("diuoxXp", letter) ? scan_integer(width, letter) : 0;
    if (outcome == 1 && place) store_integer(place, bytes, letter == 'n' ? taken_count : scanned_long);
    return outcome;
}

static int read_formatted(const char *format, va_list arguments) {
    int count = 0, outcome = 1;
    // For %n, characters are counted from here.
    start_reading(text_next);
    while (*format && outcome == 1) {
        if (*format != '%') {
            outcome = scan_literal((unsigned char) *format++);
        } else if (*++format == '%') {
            skip_space();
            outcome = scan_literal(*format++);
        } else if (*format == '*') {
            format++;
            outcome = scan_conversion(&format, NULL);
        } else {
            outcome = scan_conversion(&format, va_arg(arguments, void *));
            count += outcome == 1 && format[-1] != 'n';
        }
    }
    return outcome == EOF && count == 0 ? EOF : count;
}

int vfscanf(FILE *stream, const char *format, va_list arguments) {
    start_reading_stream(stream);
    return finish_reading(read_formatted(format, arguments));
}

int vsscanf(const char *text, const char *format, va_list arguments) {
    start_reading(text);
    return finish_reading(read_formatted(format, arguments));
}

int vscanf(const char *format, va_list arguments) { return vfscanf(stdin, format, arguments); }

// Only a call through a pointer comes to these three.
int scanf(const char *format, ...) { return vscanf(format, __rest_of_arguments); }
int fscanf(FILE *stream, const char *format, ...) { return vfscanf(stream, format, __rest_of_arguments); }
int sscanf(const char *text, const char *format, ...) { return vsscanf(text, format, __rest_of_arguments); }
