#include <stdio.h>
int main(void) {
    FILE *file = fopen("data.txt", "r");      // ERROR unsupported
    freopen("in.txt", "r", stdin);            // ERROR unsupported
    longjmp(0, 1);                            // ERROR unsupported
    pthread_create(0, 0, 0, 0);               // ERROR unsupported
    return wcslen(0);                         // ERROR unsupported
}
