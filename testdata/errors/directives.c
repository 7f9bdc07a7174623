#define SQUARE(x) x * x                       // ERROR unsupported
#if 1 +                                       // ERROR preprocessor
#endif
#endif                                        // ERROR preprocessor
#inclde <stdio.h>                             // ERROR preprocessor
#ifndef GUARD                                 // ERROR preprocessor
int main(void) {}
