int mian(void) { puts("never closed); }       // ERROR unclosed-string
