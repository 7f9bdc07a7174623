// Random formats for printf, and numbers that go to text and back.
#include "random.h"

static void make_format(char *format, const char *flags, const char *size, const char *letters) {
    *format++ = '%';
    for (; *flags; flags++)
        if (below(4) == 0) *format++ = *flags;
    if (below(2)) format += sprintf(format, "%d", 1 + below(24));
    if (below(2)) format += sprintf(format, ".%d", below(below(8) ? 8 : 40));
    sprintf(format, "%s%c", size, letters[below(strlen(letters))]);
}

int main(void) {
    static const char *sizes[] = {"", "h", "hh", "l"};
    char format[32], text[1500], *end;
    for (int round = 0; round < 1500; round++) {
        long long whole = next_bits();
        whole >>= below(64);
        double real = any_real();
        make_format(format, "-+ #0", sizes[below(4)], "diuoxX");
        printf("%s [", format);
        printf("] %d\n", printf(format, (int) whole));
        make_format(format, "-+ #0", "ll", "diuoxX");
        snprintf(text, 1 + below(30), format, whole);
        printf("%s [%s]", format, text);
        long long as_long = strtoll(text, &end, round % 2 ? 0 : 16);
        printf(" %lld %d %lu\n", as_long, (int) (end - text), strtoul(text, NULL, 10));
        make_format(format, "-", "", "s");
        printf(format, "a short text");

        // The C library drops the last zero of a %#g that rounds up to a power of 10, which C does not allow.
        make_format(format, round % 2 ? "-+ 0" : "-+ #0", "", round % 2 ? "gG" : "aAeEfF");
        sprintf(text, format, real);
        float as_float = 0;
        int taken = 0, count = sscanf(text, "%f%n", &as_float, &taken);
        double as_double = strtod(text, &end);
        printf(" %s [%s] %llx %d, %d %llx %d\n", format, text, bits(as_double), (int) (end - text), count, bits(as_float), taken);
        sprintf(text, "%.17g", real);
        if (atof(text) != real) printf("%s does not read back\n", text);
    }
}
