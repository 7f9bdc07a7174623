// Scopes and linkage, and names that are types in one place and not in another.
#include <stdio.h>

typedef int T, *Pointer, Pair[2];
struct T { T T; };
extern int later;
int tentative, tentative, open_ended[];
static inline int hidden(char T) { return sizeof(T); }
int shadowing(int T) { return T * T; }

// The library has a function of this name, which gives way.
int time = 4;

int main(void) {
    T a = 3, b = (T)+2;
    struct T s = {1};
    Pair pair = {a, b};
    {
        T T = 5;
        T * a;
        b = (T)+2;
        enum { Pointer = 9 };
        a = Pointer;
    }
    for (int Pair = 0; Pair < 1; Pair++) s.T += Pair + 1;
    Pointer p = pair;
    {
        int later = 1;
        {
            extern int later;
            later++;
        }
        struct T { char other[10]; };
        printf("%d %zu\n", later, sizeof(struct T));
    }
    goto T;
T:
    printf("%d %d %d %d %d %d\n", a, b, s.T, p[1], shadowing(3), hidden(0));
    printf("%d %d %d\n", later, tentative + open_ended[0], time);
    _Static_assert(sizeof(Pair) == 8, "two ints");
}

int later = 20;
