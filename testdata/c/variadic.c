// Functions with any number of arguments, and those declared in the old way.
#include <stdarg.h>
#include <stdio.h>

struct pair { int a; double b; };

double total(const char *kinds, va_list values) {
    double sum = 0;
    for (; *kinds; kinds++) {
        if (*kinds == 'i') sum += va_arg(values, int);
        if (*kinds == 'l') sum += va_arg(values, long long);
        if (*kinds == 'd') sum += va_arg(values, double);
        if (*kinds == 'p') sum += va_arg(values, struct pair).b;
    }
    return sum;
}

double twice(const char *kinds, ...) {
    va_list values, again;
    va_start(values, kinds);
    va_copy(again, values);
    double sum = total(kinds, values) + total(kinds, again);
    va_end(again);
    va_end(values);
    return sum;
}

void say(const char *format, ...) {
    va_list values;
    va_start(values, format);
    vprintf(format, values);
    va_end(values);
}

double scaled();
larger(a, b) int a, b; { return a > b ? a : b; }

int main(void) {
    char letter = 'A';
    say("%g %g\n", twice(""), twice("idlpid", letter, 0.25f, 1LL << 33, (struct pair){1, 0.5}, -1, 1e3));
    say("%s %c %5.1f %d\n", "old", letter, scaled(1.5f, letter), larger(3, 4));
}

double scaled(x, by) float x; char by; { return x * by; }
