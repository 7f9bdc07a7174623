// What every program has, with <stddef.h> and <stdarg.h>.

#define __STDC__ 1
#define __STDC_HOSTED__ 1
#define __STDC_VERSION__ 201710L
#define __coursec__ 1
// The same source always gives the same code, so these never change.
#define __DATE__ "Jan  1 1970"
#define __TIME__ "00:00:00"
// The preprocessor works out what these two stand for.
#define __LINE__
#define __FILE__

// Hints to other compilers.
#define _Pragma(text)
#define __attribute__(list)
#define __extension__
#define __inline inline
#define __inline__ inline
#define __restrict restrict
#define __restrict__ restrict

typedef unsigned size_t;
typedef int ptrdiff_t;
typedef double max_align_t;
#define NULL ((void *) 0)
#define offsetof(type, member) ((size_t) &((type *) 0)->member)

// The arguments that `...` takes lie in a list, each at a multiple of 8 bytes.
typedef char *va_list;
#define __va_size(type) ((sizeof(type) + 7) / 8 * 8)
#define va_start(list, last) ((void) ((list) = __rest_of_arguments))
#define va_arg(list, type) (*(type *) (((list) += __va_size(type)) - __va_size(type)))
#define va_copy(to, from) ((void) ((to) = (from)))
#define va_end(list) ((void) (list))
