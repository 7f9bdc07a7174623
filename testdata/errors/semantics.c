int twice = 1, twice = 2;                     // ERROR redeclared
int f(int a);
void f(int a);                                // ERROR conflicting-types
int g(void) { return 1; }
int g(void) { return 2; }                     // ERROR redeclared
void v;                                       // ERROR bad-declaration
int empty[0], open[];                         // ERROR bad-length ERROR bad-length
#define BROKEN (missing + 1)
int main(int count) {                         // ERROR bad-main
    int a[2], x = BROKEN;                     // ERROR undeclared
    f(1);                                     // ERROR undefined-function
    a = 0;                                    // ERROR type-mismatch
    x + 1 == 2 ? x : a;                       // ERROR type-mismatch
    g()++;                                    // ERROR not-assignable
    x = &x;                                   // ERROR unsupported
    x = 09 + 1x;                              // ERROR bad-literal ERROR bad-literal
    printf(x);                                // ERROR format-string
    printf("%f", 1);                          // ERROR unsupported
    scanf("%d", x);                           // ERROR argument-type
    case 1: goto nowhere;                     // ERROR outside-switch ERROR undefined-label
    switch (x) { case x: ; }                  // ERROR not-constant
    return;                                   // ERROR return-nothing
}
