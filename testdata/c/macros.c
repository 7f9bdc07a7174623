// The preprocessor.
#include <stdio.h>

#define TEXT(x) #x
#define EXPANDED(x) TEXT(x)
#define JOIN(a, b) a##b
#define SHOW(format, ...) printf(#__VA_ARGS__ " = " format "\n", __VA_ARGS__)
#define SAY(format, ...) printf(format, ##__VA_ARGS__)
#define TWICE(f, x) f(f(x))
#define NEXT(x) (x + 1)
#define COLOURS(each) each(RED) each(GREEN) \
    each(BLUE)
#define AS_NAME(colour) colour,
#define AS_TEXT(colour) #colour,
#define EMPTY

enum { COLOURS(AS_NAME) COUNT };
const char *names[] = {COLOURS(AS_TEXT)};

#if defined EMPTY && !defined(OTHER) && (1 ? 2 : 1 / 0) == 2 && -1 > 0u && 'a' == 97 && UNKNOWN + 1
#define CHOSEN 1
#elif 1 / 0
#else
#error this isn't read
#endif

int main(void) {
    int self = 1, NEXT = 7, JOIN(x, 1) = JOIN(, 5) + JOIN(0x, 10);
#define self (self + 10)
    SHOW("%d %d %d", self, NEXT, x1);
    SHOW("%d", TWICE(NEXT, TWICE(NEXT, (1, 2))));
    puts(TEXT(  a  +   "b\n" '\'' ) EXPANDED(NEXT(CHOSEN)) TEXT(CHOSEN) TEXT());
    SAY("%s %d %d %s\n", names[COUNT - 1], - EMPTY -1, __LINE__, __func__);
#undef self
#line 500
    SAY("%d %d", self, __LINE__);
    SAY("\n");
}
