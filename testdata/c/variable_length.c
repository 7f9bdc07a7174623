// Arrays whose length is known only at run time.
#include <stdio.h>

int trace(int n, int square[n][n]) {
    int sum = 0;
    for (int i = 0; i < n; i++) sum += square[i][i];
    return sum;
}

int depth(int n) {
    char mark[n + 1];
    mark[n] = n;
    return n == 0 ? 0 : depth(n - 1) + mark[n];
}

int main(void) {
    int n = 3;
    int square[n][n];
    typedef short line[n + 2];
    n = 100;
    for (int i = 0; i < 9; i++) square[i / 3][i % 3] = i;
    int (*second)[sizeof square[0] / sizeof(int)] = square + 1;
    printf("%zu %zu %d %d %d\n", sizeof square, sizeof(line), trace(3, square), second[1][2], depth(10));

    // Each round has to give its memory back, however it is left.
    int sum = 0;
    for (int round = 0; round < 300; round++) {
        int large[n * 100];
        large[n] = round;
        if (round % 2) continue;
        sum += large[n];
    }
    printf("%d\n", sum);
}
