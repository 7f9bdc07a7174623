#include <stdio.h>

/* Duff's device enters its loop in the middle, so its flow graph is irreducible. */
int copy(int to[], const int from[], int count) {
    int i = 0, rounds = (count + 2) / 3;
    switch (count % 3) {
        case 0: do { to[i] = from[i]; i++;
        case 2:      to[i] = from[i]; i++;
        case 1:      to[i] = from[i]; i++;
                } while (--rounds > 0);
    }
    return i;
}

int collatz(int n) {
    int steps = 0;
    if (n & 1) goto odd;
even:
    n /= 2;
    steps++;
    if (n == 1) return steps;
    if (n % 2 == 0) goto even;
odd:
    n = 3 * n + 1;
    steps++;
    goto even;
}

int main(void) {
    int from[8], to[8] = {0}, count = 0, x, y;
    while (count < 8 && scanf("%d", &from[count]) == 1) count++;
    printf("%d %d %d\n", copy(to, from, count), count, collatz(27));
    for (int i = 0; i < 8; i++) printf("%3d", to[i]);
    count = scanf(" ; %d,%d", &x, &y);
    printf("\n%d %d %d\n", count, x, y);
}
