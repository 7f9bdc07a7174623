/* Offsets from 32768 to 65535 give spim a wrong address, in a frame, among the globals and through a parameter. */
int table[20000];
int far(int row[]) { row[8192] = 5; row[10000] = 6; return row[8192] + row[16383]; }
int deep(int n) {
    int local[12000], after = n * 3;
    local[0] = n; local[8192] = n + 1; local[10000] = n + 2; local[11999] = after;
    if (n > 0) local[0] += deep(n - 1);
    return local[0] + local[8192] + local[10000] + local[11999];
}
int main(void) {
    table[16383] = 7; table[19999] = 8;
    printf("%d\n", far(table));
    printf("%d %d %d\n", table[10000], table[19999], deep(2));
}
