/* 800 KB of globals, one of them initialised beyond the 64 KiB that spim loads. No flags are needed. */
int first[100000] = {7}, second[100000] = {1, 2, 3};
int main(void) {
    first[99999] = 4;
    second[99999] = 5;
    for (int i = 1; i < 100000; i += 9999) second[i] += first[i - 1] + first[99999];
    printf("%d %d %d %d\n", first[0], second[1], second[2], second[99999]);
}
