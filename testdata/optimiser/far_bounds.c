/* Loops whose bounds are so far away that a pointer to that element would wrap around. Each ends early. */
int lengths[6] = {4, 9, 2, 7, 0, 5};

int up_to(int bound) {
    int total = 0;
    for (int i = 0; i < bound; i++) {
        if (lengths[i] == 0) return total;
        printf("%d ", total += lengths[i]);
    }
    return -1;
}

int main(void) {
    int bound, total = 0;
    scanf("%d", &bound);
    printf("%d\n", up_to(bound));
    for (int i = 0; i != (1 << 30) + 2; i++) {
        if (lengths[i] == 0) break;
        printf("%d ", total -= lengths[i]);
    }
    printf("%d\n", total);
}
