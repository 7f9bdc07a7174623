// Arithmetic on fractions, with a table of the operations.
#include <stdio.h>
#include <stdlib.h>
typedef struct fraction { long long up, down; } Fraction;

long long gcd(long long a, long long b) { return b ? gcd(b, a % b) : llabs(a); }
Fraction make(long long up, long long down) {
    long long g = gcd(up, down) * (down < 0 ? -1 : 1);
    Fraction f = {up / g, down / g};
    return f;
}
Fraction add(Fraction a, Fraction b) { return make(a.up * b.down + b.up * a.down, a.down * b.down); }
Fraction sub(Fraction a, Fraction b) { b.up = -b.up; return add(a, b); }
Fraction mul(Fraction a, Fraction b) { return make(a.up * b.up, a.down * b.down); }
Fraction divide(Fraction a, Fraction b) { return mul(a, (Fraction){b.down, b.up}); }

struct { char sign; Fraction (*apply)(Fraction, Fraction); } table[] = {{'+', add}, {'-', sub}, {'*', mul}, {'/', divide}};

int main() {
    Fraction a, b;
    char op;
    int n;
    scanf("%d", &n);
    while (n-- > 0) {
        scanf("%lld/%lld %c %lld/%lld", &a.up, &a.down, &op, &b.up, &b.down);
        for (int i = 0; i < sizeof(table) / sizeof(table[0]); i++)
            if (table[i].sign == op) printf("%lld/%lld\n", table[i].apply(a, b).up, table[i].apply(a, b).down);
    }
    return 0;
}
