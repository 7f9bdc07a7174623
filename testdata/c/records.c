// Structures, unions and bit-fields: their layout, and moving them whole.
#include <stddef.h>
#include <stdio.h>

struct padded { char tag; double value; short count; };
struct three { char a, b, c; };
struct large { int cells[40]; struct three last; };
struct flags { unsigned ready : 1; int level : 4; unsigned : 0; unsigned long long wide : 40; _Bool set : 1; };
struct shape { enum { CIRCLE = 3, BOX } kind; union { float radius; struct { short width, height; }; }; };
struct text { int length; char letters[]; };

struct three rotated(struct three t) { return (struct three){t.b, t.c, t.a}; }
struct large doubled(struct large l) {
    for (int i = 0; i < 40; i++) l.cells[i] *= 2;
    l.last = rotated(l.last);
    return l;
}
struct padded choose(int first, struct padded a, struct padded b) { return first ? a : b; }

int main(void) {
    printf("%zu %zu %zu %zu %zu\n", sizeof(struct padded), offsetof(struct padded, count), sizeof(struct three),
           sizeof(struct flags), sizeof(struct text));

    struct large l = {{[39] = 21}, {'x', 'y', 'z'}}, m = doubled(doubled(l));
    printf("%d %d %c%c %c\n", l.cells[39], m.cells[39], l.last.a, m.last.a, rotated(rotated(l.last)).b);

    struct padded a = {'a', 0.5, -1}, b, c;
    c = b = a;
    b.value++;
    printf("%g %g %d\n", choose(0, a, b).value, c.value, (a = b).count);

    struct flags f = {3, 9, 0xffffffffffff, 2};
    printf("%d %d %llx %d\n", f.ready, f.level, (unsigned long long)f.wide, f.set);
    f.level -= 2;
    f.wide >>= 4;
    printf("%d %d %llx %d\n", f.ready - 2 < 0, f.level, (unsigned long long)f.wide, f.level = 8);

    struct shape shapes[] = {{CIRCLE, {1.5f}}, {.height = 4, .kind = BOX, .width = 5}};
    printf("%g %d %d\n", shapes[0].radius, shapes[1].kind, shapes[1].width * shapes[1].height);
    union { float real; unsigned bits; } pun = {1.0f};
    pun.bits += 1 << 23;
    printf("%x %g\n", pun.bits, pun.real);
}
