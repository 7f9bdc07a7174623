// <stdlib.h>, but for the heap, which is in malloc.c.

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647

// ---- The start and the end

// What `main` is given, if it has parameters.
static char program_name[] = "program", *command_line[] = {program_name, NULL}, *environment[] = {NULL};

void exit(int status) { machine_exit(status); }
void _Exit(int status) { machine_exit(status); }

// A shell gives this status to a program that SIGABRT has ended.
void abort(void) { machine_exit(134); }

// There is no shell. Programs call this for "pause" and "cls", which they can do without.
int system(const char *command) { return 0; }

// ---- Integers

int abs(int x) { return x < 0 ? -x : x; }
long labs(long x) { return x < 0 ? -x : x; }
long long llabs(long long x) { return x < 0 ? -x : x; }

typedef struct { int quot, rem; } div_t;
div_t div(int dividend, int divisor) { return (div_t) {dividend / divisor, dividend % divisor}; }

// ---- Numbers from strings

// The size of the number that `text` starts with, or the largest if it is too large.
static unsigned long long parse_size(const char *text, char **end, int base, int *is_negative) {
    const char *next = text;
    while (isspace(*next)) next++;
    *is_negative = *next == '-';
    if (*next == '-' || *next == '+') next++;
    if ((base == 0 || base == 16) && next[0] == '0' && tolower(next[1]) == 'x' && isxdigit(next[2])) next += 2, base = 16;
    if (base == 0) base = *next == '0' ? 8 : 10;
    unsigned long long size = 0;
    // Without a digit, nothing is taken.
    for (; digit_value(*next) < base; text = ++next) {
        int overflows = size >> 58 && size > (ULLONG_MAX - digit_value(*next)) / base;
        size = overflows ? ULLONG_MAX : size * base + digit_value(*next);
    }
    if (end) *end = (char *) text;
    return size;
}

long long strtoll(const char *text, char **end, int base) {
    int is_negative;
    unsigned long long size = parse_size(text, end, base, &is_negative);
    if (size > LLONG_MAX) return is_negative ? LLONG_MIN : LLONG_MAX;
    return is_negative ? -size : size;
}

long strtol(const char *text, char **end, int base) {
    long long value = strtoll(text, end, base);
    return value > LONG_MAX ? LONG_MAX : value < LONG_MIN ? LONG_MIN : value;
}

unsigned long long strtoull(const char *text, char **end, int base) {
    int is_negative;
    unsigned long long size = parse_size(text, end, base, &is_negative);
    return is_negative && size != ULLONG_MAX ? -size : size;
}

unsigned long strtoul(const char *text, char **end, int base) {
    int is_negative;
    unsigned long long size = parse_size(text, end, base, &is_negative);
    return size > ULONG_MAX ? ULONG_MAX : is_negative ? -size : size;
}

int atoi(const char *text) { return strtol(text, NULL, 10); }
long atol(const char *text) { return strtol(text, NULL, 10); }
long long atoll(const char *text) { return strtoll(text, NULL, 10); }

static double parse_real(const char *text, char **end, int is_float) {
    const char *start = text;
    while (isspace(*start)) start++;
    start_reading(start);
    int has_number = finish_reading(scan_real(0, is_float)) == 1;
    if (end) *end = (char *) (has_number ? start + (INT_MAX - room_after_number) : text);
    return has_number ? scanned_real : 0;
}

double strtod(const char *text, char **end) { return parse_real(text, end, 0); }
float strtof(const char *text, char **end) { return parse_real(text, end, 1); }
long double strtold(const char *text, char **end) { return strtod(text, end); }
double atof(const char *text) { return strtod(text, NULL); }

// ---- Random numbers: the same as on Linux, where each is the sum of the 3rd and the 31st before it.

static const int LONG_LAG = 31, SHORT_LAG = 3;
static unsigned earlier_numbers[LONG_LAG];
// Negative until there is a seed.
static int oldest_number = -1;

static int next_random(void) {
    int newer = oldest_number + SHORT_LAG;
    if (newer >= LONG_LAG) newer -= LONG_LAG;
    unsigned sum = earlier_numbers[newer] += earlier_numbers[oldest_number];
    if (++oldest_number == LONG_LAG) oldest_number = 0;
    return sum >> 1;
}

void srand(unsigned seed) {
    int number = seed ? seed : 1;
    for (int i = 0; i < LONG_LAG; i++) {
        earlier_numbers[i] = number;
        // 16807 * number % RAND_MAX, by Schrage's method, which does not overflow.
        number = 16807 * (number % 127773) - 2836 * (number / 127773);
        if (number < 0) number += RAND_MAX;
    }
    oldest_number = 0;
    for (int i = 0; i < 10 * LONG_LAG; i++) next_random();
}

int rand(void) {
    if (oldest_number < 0) srand(1);
    return next_random();
}

// ---- Sorting and searching

static void copy_element(char *to, const char *from, size_t size) {
    if (size == sizeof(int) && ((size_t) to | (size_t) from) % sizeof(int) == 0) *(int *) to = *(const int *) from;
    else memcpy(to, from, size);
}

static void merge_sort(char *first, size_t count, size_t size, int (*compare)(const void *, const void *), char *spare) {
    if (count < 2) return;
    char *middle = first + count / 2 * size, *end = first + count * size;
    merge_sort(first, count / 2, size, compare, spare);
    merge_sort(middle, count - count / 2, size, compare, spare);
    // What is left of the right half at the end is in its place already.
    char *next = spare;
    for (char *left = first, *right = middle; left != middle; next += size) {
        if (right == end || compare(left, right) <= 0) copy_element(next, left, size), left += size;
        else copy_element(next, right, size), right += size;
    }
    memcpy(first, spare, next - spare);
}

// It is a merge sort, as on Linux, so equal elements keep their order.
void qsort(void *array, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    char *spare = malloc(count * size);
    if (!spare) fault(0, ": the heap has no room for qsort\n");
    merge_sort(array, count, size, compare, spare);
    free(spare);
}

void *bsearch(const void *key, const void *array, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    for (size_t low = 0, high = count; low < high;) {
        size_t middle = (low + high) / 2;
        char *element = (char *) array + middle * size;
        int order = compare(key, element);
        if (order == 0) return element;
        if (order < 0) high = middle;
        else low = middle + 1;
    }
    return NULL;
}
