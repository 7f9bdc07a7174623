#define BROKEN (missing + 1)
struct point { int x, y; } p, *q;
struct other { int x, y; } o;
int g(void) { return 1; }
void takes(int *p, struct point whole) {}
int main(void) {
    const int fixed = 1, *look = &fixed;
    int a[2], x = BROKEN, *to;                // ERROR undeclared
    double real;
    a = 0;                                    // ERROR type-mismatch
    g()++;                                    // ERROR not-assignable
    *look = fixed;                            // ERROR assign-to-constant
    x = &x;                                   // WARNING pointer-mismatch
    to = &real;                               // WARNING pointer-mismatch
    to = real;                                // ERROR type-mismatch
    to = &(x + 1);                            // ERROR not-a-variable
    to = to + to;                             // ERROR type-mismatch
    x = *x;                                   // ERROR type-mismatch
    x = x[1];                                 // ERROR not-an-array
    x = x(1);                                 // ERROR not-a-function
    x = real % 2;                             // ERROR type-mismatch
    x = q.x + p->x;                           // ERROR type-mismatch ERROR type-mismatch
    x = p.z;                                  // ERROR no-such-member
    x = p == p;                               // ERROR type-mismatch
    p = o;                                    // ERROR type-mismatch
    x = (int)p;                               // ERROR type-mismatch
    takes(to);                                // ERROR argument-count
    takes(to, q);                             // ERROR argument-type
    x = 09 + 1x;                              // ERROR bad-literal ERROR bad-literal
    printf("%f", 1);                          // WARNING format-conversion
    printf("%d %s", x);                       // ERROR format-count
    scanf("%d", x);                           // ERROR argument-type
    scanf("%f", &real);                       // WARNING format-conversion
    if (p) break;                             // ERROR type-mismatch ERROR outside-loop
    case 1: goto nowhere;                     // ERROR outside-switch ERROR undefined-label
    switch (x) { case x: case 2: case 2:; }   // ERROR not-constant ERROR repeated-case
    switch (real) {}                          // ERROR type-mismatch
}
int nothing(void) { return; }                 // ERROR return-nothing
