// Initialisers, the same for globals and for locals.
#include <stdio.h>

struct item { char name[4]; short sizes[2]; struct { double x; const char *note; } inner; };
#define ITEMS {"abc", 1, 2, 0.5, "first", [2] = {.inner.note = "third", .sizes[1] = 7, 8.0}, {{'z'}}, [2].name = "full"}

struct item globals[] = ITEMS;
int sparse[] = {[5] = 1, 2, [1] = 3, 4, [5] = 5};
long long scalar = {1LL << 40};
char escapes[] = "\x41\101\t\"\0x";

void show(const struct item *items, int count) {
    for (const struct item *each = items; each < items + count; each++) {
        printf("%.4s/%d,%d/%g/%s ", each->name, each->sizes[0], each->sizes[1], each->inner.x,
               each->inner.note ? each->inner.note : "-");
    }
    putchar('\n');
}

int main(void) {
    show(globals, sizeof globals / sizeof *globals);
    for (int round = 0; round < 2; round++) {
        struct item locals[] = ITEMS, copies[2] = {locals[2], {.sizes = {round}}};
        show(locals, sizeof locals / sizeof *locals);
        show(copies, 2);
        locals[1].sizes[0] = copies[1].name[0] = 99;
    }
    for (int i = 0; i < sizeof sparse / sizeof(int); i++) printf("%d ", sparse[i]);
    printf("%lld %s %zu\n", scalar, escapes, sizeof escapes);
}
