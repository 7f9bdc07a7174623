struct point { int x, y; };                   // ERROR unsupported
int length(char *text);                       // ERROR unsupported ERROR unsupported
int main(void) {
    unsigned n = sizeof(int) * 1.5;           // ERROR unsupported ERROR unsupported ERROR unsupported
}
