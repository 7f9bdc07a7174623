/* A local array larger than spim's stack. No flags are needed. */
int fill(int seed) {
    int cells[150000], total = 0;
    for (int i = 0; i < 150000; i += 1000) cells[i] = seed + i;
    for (int i = 0; i < 150000; i += 3000) total += cells[i];
    return total;
}
int main(void) { printf("%d %d\n", fill(1), fill(2)); }
