double _Complex z;                            // ERROR unsupported
_Atomic int shared;                           // ERROR unsupported
_Thread_local int own;                        // ERROR unsupported
int main(void) {
    int wide = L'x';                          // ERROR unsupported
    int one = ({ 1; });                       // ERROR unsupported
    return _Generic(wide, int: 1);            // ERROR unsupported
}
