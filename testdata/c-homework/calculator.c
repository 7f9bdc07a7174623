// Evaluate an expression by recursive descent.
#include <stdio.h>
#include <stdlib.h>
char s[200], *p;
double expr();

double factor()
{
    double v;
    if (*p == '-') { p++; return -factor(); }
    if (*p != '(') return strtod(p, &p);
    p++;
    v = expr();
    p++;
    return v;
}

double term()
{
    double v = factor();
    while (*p == '*' || *p == '/') {
        if (*p++ == '*') v *= factor();
        else {
            double d = factor();
            if (d == 0) { printf("Division by zero!\n"); exit(3); }
            v /= d;
        }
    }
    return v;
}

double expr()
{
    double v = term();
    while (*p == '+' || *p == '-') v += *p++ == '+' ? term() : -term();
    return v;
}

int main()
{
    for (;;) {
        scanf("%s", s);
        p = s;
        printf("%s = %g\n", s, expr());
    }
}
