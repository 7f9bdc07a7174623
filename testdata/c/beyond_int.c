// A little of all that needs P-code's second format: bytes, the heap, wide numbers and calls through pointers.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

struct sample { signed char sign; unsigned short count; long long sum; };

double mean(const struct sample *s) { return s->sign * (double) s->sum / s->count; }

int main(void) {
    struct sample *s = malloc(sizeof *s);
    double (*measure)(const struct sample *) = mean;
    *s = (struct sample){-1, 40000, 1LL << 40};
    char word[] = "mean";
    printf("%s %d %d %d\n", word, (int) measure(s), (int) (-1u / s->count), clock() >= 0);
    exit(0);
}
