// Pointers of every sort, and the declarators that spell them.
#include <stdio.h>

int grid[3][4] = {{1, 2, 3, 4}, 5, 6, 7, 8, {9}};
int *middle = &grid[1][2], (*row)[4] = grid + 2;
const char *words[] = {"zero", "one" "+" "two", &"abcdef"[3]}, **last = words + 2;
struct ring { struct ring *next; int id; } ring[2] = {{&ring[1], 1}, {ring, 2}};

static int add(int a, int b) { return a + b; }
static int subtract(int a, int b) { return a - b; }
int (*const operations[])(int, int) = {add, &subtract};
int (*pick(char sign))(int, int) { return operations[sign == '-']; }
int apply(int f(int, int), int a) { return (**f)(a, 1); }

// Both pointers may reach one object.
int overlap(int *a, int *b) { *a = 1; *b = 2; return *a; }
int *counter(void) { static int count; ++count; return &count; }

int main(void) {
    printf("%d %d %d %d\n", *middle, middle[-3], **row, 2[*grid]);
    printf("%d %d %zu %zu\n", (int)(row - grid), (int)(middle - *grid), sizeof *row, sizeof row);
    printf("%s %s %c %d\n", words[1], *last, *last[-2], ring->next->next->next->id);
    printf("%d %d %d\n", pick('-')(7, 2), apply(add, 4), pick('+') == add);

    int x = 0, y = 0, *p = &x, **handle = &p;
    printf("%d %d\n", overlap(&x, &y), overlap(p, &x));
    *handle = &y;
    (*p)++;
    counter();
    printf("%d %d %d\n", x, y, *counter());

    void *any = grid;
    long address = (long)any + 5 * sizeof(int);
    int sum = 0;
    for (const int *each = any, *end = each + 12; each != end;) sum += *each++;
    printf("%d %d %d\n", *(int *)address, sum, (p ? p : NULL) == &y);
    p = (int[]){4, 5, 6};
    printf("%d\n", p[2]);
}
