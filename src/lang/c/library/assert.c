// <assert.h>

void __assertion_fails(const char *message) {
    fputs(message, stderr);
    abort();
}

// For a program that lacks the header, and so the macro.
void (assert)(_Bool holds) {
    if (!holds) __assertion_fails("an assertion fails\n");
}

#undef assert
#ifdef NDEBUG
#define assert(condition) ((void) 0)
#else
#define assert(condition) \
    ((condition) ? (void) 0 : __assertion_fails("line " __STRING_OF(__LINE__) ": the assertion `" #condition "` fails\n"))
#endif
#define __STRING_OF(value) __STRING(value)
#define __STRING(text) #text
#define static_assert _Static_assert
