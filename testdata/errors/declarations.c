int twice = 1, twice = 2;                     // ERROR redeclared
int f(int a);
void f(int a);                                // ERROR conflicting-types
int g(void) { return 1; }
int g(void) { return 2; }                     // ERROR redeclared
void v;                                       // ERROR bad-declaration
int negative[-1], rows[2][];                  // ERROR bad-length ERROR bad-length
int open[];                                   // WARNING bad-length
long char mixed;                              // ERROR bad-declaration
static extern int both;                       // ERROR bad-declaration
static int twice;                             // ERROR conflicting-types
int early = g();                              // ERROR not-constant
int table[3](int);                            // ERROR bad-declaration
int row(void)[3];                             // ERROR bad-declaration
struct node { struct node next; };            // ERROR incomplete-type
struct pair { int a, a; };                    // ERROR redeclared
struct bits { int wide : 33; float f : 2; };  // ERROR bad-declaration ERROR bad-declaration
union pair *other;                            // ERROR redeclared
enum { ONE, ONE };                            // ERROR redeclared
int two[2] = {1, 2, 3};                       // ERROR bad-initialiser
char word[2] = "long";                        // WARNING bad-initialiser
struct point { int x, y; } p = {.z = 1};      // ERROR no-such-member
_Static_assert(sizeof(long) == 8, "LP64");    // ERROR failed-assertion
extern int elsewhere;
old() { return elsewhere; }                   // WARNING implicit-int ERROR undefined-function
int main(int count) {                         // ERROR bad-main
    int given[count] = {1};                   // ERROR bad-initialiser
    static int kept[count];                   // ERROR bad-length
    return f(1);                              // ERROR undefined-function
}
