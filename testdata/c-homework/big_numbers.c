// Factorials: in a long long while they fit, and then digit by digit.
#include <stdio.h>
#include <string.h>
typedef unsigned long long ull;
int main()
{
    int n;
    char digit[200];
    scanf("%d", &n);
    ull f = 1;
    for (int i = 1; i <= 20; i++) {
        f *= i;
        if (i % 5 == 0) printf("%2d! = %llu\n", i, f);
    }
    long long a, b;
    scanf("%lld %lld", &a, &b);
    printf("%lld %lld %lld\n", a + b, a / b, a % b);

    memset(digit, 0, sizeof(digit));
    digit[0] = 1;
    int len = 1;
    for (int i = 2; i <= n; i++) {
        int carry = 0;
        for (int j = 0; j < len || carry; j++) {
            carry += digit[j] * i;
            digit[j] = carry % 10;
            carry /= 10;
            if (j >= len) len = j + 1;
        }
    }
    while (len--) putchar(digit[len] + '0');
    putchar('\n');
    return 0;
}
