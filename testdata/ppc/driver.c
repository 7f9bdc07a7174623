/* Calls library.a, and exits with the number of the first check that fails. */
float mix(int, float, int, int, int, int, int, int, int, int, int, float, float, float, float, float, float, float, float, float);
int sum(int *, int);
float busy(int, float);

/* A global register variable stays in its register, so a callee that does not restore it shows. */
#define EACH(X) X(14) X(15) X(16) X(17) X(18) X(19) X(20) X(21) X(22) X(23) X(24) X(25) X(26) X(27) X(28) X(29)
#define DECLARE(n) register int r##n asm("r" #n); register double f##n asm("fr" #n);
#define SET(n) r##n = 1000 + n; f##n = n + 0.1;
#define CHECK(n) if (r##n != 1000 + n || f##n != n + 0.1) _exit(n);
EACH(DECLARE)
void _exit(int);

int main(void) {
    int numbers[] = {1, 20, 300};
    EACH(SET)
    if (mix(1, 0.5f, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1, 2, 3, 4, 5, 6, 7, 8, 9) != -4 + 900 - 10000 - 3.5f + 64 - 576) _exit(1);
    if (sum(numbers, 3) != 321) _exit(2);
    if (busy(2, 1.0f) != (0.5f + 2 + 15 + 6) * 0.5f + 2 + 30 + 6) _exit(3);
    EACH(CHECK)
    _exit(0);
}
