// The mean, the median and the deviation of any number of values.
#include <stdio.h>
#include <stdlib.h>
#include <math.h>

int compare(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

void summarize(const double *v, size_t n, double *mean, double *sd) {
    *mean = *sd = 0;
    for (size_t i = 0; i < n; ++i) *mean += v[i] / n;
    for (size_t i = 0; i < n; ++i) *sd += pow(v[i] - *mean, 2.0);
    *sd = sqrt(*sd / (n - 1));
}

int main(void) {
    size_t n = 0, room = 2;
    double *v = malloc(room * sizeof *v), mean, sd, key = 12.5;
    while (scanf("%lf", &v[n]) != EOF)
        if (++n == room) v = realloc(v, (room *= 2) * sizeof *v);
    qsort(v, n, sizeof(double), compare);
    summarize(v, n, &mean, &sd);
    printf("n=%u mean=%.3f median=%.2f sd=%.4f\n", (unsigned)n, mean, (v[n / 2] + v[(n - 1) / 2]) / 2, sd);
    double *at = bsearch(&key, v, n, sizeof key, compare);
    printf("%.1f is number %d; rounded mean %d\n", key, (int)(at - v) + 1, (int)round(mean));
    free(v);
    return EXIT_SUCCESS;
}
