/* Compare Taylor series with the functions of math.h. */
#include <stdio.h>
#include <math.h>
#define EPS 1e-10

double my_sin(double x)
{
    double term = x, sum = 0;
    int n;
    for (n = 1; fabs(term) > EPS; n += 2) {
        sum += term;
        term *= -x * x / ((n + 1) * (n + 2));
    }
    return sum;
}

double my_exp(double x)
{
    double term = 1, sum = 0;
    int n = 0;
    do {
        sum += term;
        term = term * x / ++n;
    } while (fabs(term) > EPS);
    return sum;
}

int main()
{
    float x;
    scanf("%f", &x);
    printf("sin: %.8f %.8f\n", my_sin(x), sin(x));
    printf("exp: %e %e\n", my_exp(x), exp(x));
    printf("log: %f, floor: %.0f, ceil: %.0f\n", log(x), floor(x), ceil(x));
    return 0;
}
