#define PAIR(a, a) a                          // ERROR preprocessor
#define GLUE(a) a ##                          // ERROR preprocessor
#define TEXT(a) #b                            // ERROR preprocessor
#define SQUARE(x) x * x
int nine = SQUARE(1, 2);                      // ERROR argument-count
#if 1 +                                       // ERROR preprocessor
#endif
#if 1 / 0                                     // ERROR preprocessor
#endif
#endif                                        // ERROR preprocessor
#inclde <stdio.h>                             // ERROR preprocessor
#include "absent.h"                           // WARNING include
#error too old                                // ERROR preprocessor
#ifndef GUARD                                 // ERROR preprocessor
int main(void) {}
