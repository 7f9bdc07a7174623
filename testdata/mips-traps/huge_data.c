/* 2 MB of data is past what spim can be asked for, so the file names the flags. */
int cells[500000];
int main(void) {
    for (int i = 0; i < 500000; i += 7777) cells[i] = i;
    printf("%d\n", cells[7777 * 64] + cells[499999]);
}
