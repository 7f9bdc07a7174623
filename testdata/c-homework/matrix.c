// Multiply a matrix by its transpose. The rows come from malloc.
#include <stdio.h>
#include <stdlib.h>

int **create(int rows, int cols) {
    int **m = (int **)malloc(rows * sizeof(int *));
    if (m == NULL) { fprintf(stderr, "out of memory\n"); exit(1); }
    for (int i = 0; i < rows; i++) *(m + i) = (int *)malloc(cols * sizeof(int));
    return m;
}

void print(int n, int a[n][n]) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) printf("%5d%c", a[i][j], " \n"[j == n - 1]);
}

int main(int argc, char *argv[]) {
    int n, m;
    scanf("%d,%d", &n, &m);
    int **a = create(n, m), product[n][n];
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) scanf("%d", *(a + i) + j);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            product[i][j] = 0;
            for (int k = 0; k < m; k++) product[i][j] += a[i][k] * a[j][k];
        }
    print(n, product);
    for (int i = 0; i < n; i++) free(a[i]);
    free(a);
    system("pause");
    return 0;
}
