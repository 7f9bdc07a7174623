// <string.h>

// ---- Blocks of memory. Whole words are moved where the addresses and the size allow it.

void *memset(void *block, int value, size_t size) {
    char *next = block, *end = next + size;
    if ((size_t) block % 4 == 0) {
        unsigned word = (unsigned char) value * 0x01010101u;
        for (char *words_end = end - size % 4; next != words_end; next += 4) *(unsigned *) next = word;
    }
    while (next != end) *next++ = value;
    return block;
}

// It copies upwards, which `memmove` counts on.
void *memcpy(void *to, const void *from, size_t size) {
    char *next = to, *end = next + size;
    const char *source = from;
    if (((size_t) to | (size_t) from | size) % 4 == 0) {
        for (; next != end; next += 4, source += 4) *(unsigned *) next = *(const unsigned *) source;
    }
    while (next != end) *next++ = *source++;
    return to;
}

void *memmove(void *to, const void *from, size_t size) {
    if (to <= from) return memcpy(to, from, size);
    while (size--) ((char *) to)[size] = ((const char *) from)[size];
    return to;
}

int memcmp(const void *first, const void *second, size_t size) {
    for (const unsigned char *left = first, *right = second; size--; left++, right++)
        if (*left != *right) return *left - *right;
    return 0;
}

void *memchr(const void *block, int wanted, size_t size) {
    for (const char *next = block; size--; next++)
        if (*next == (char) wanted) return (void *) next;
    return NULL;
}

// ---- Lengths and copies

size_t strlen(const char *text) {
    size_t length = 0;
    while (text[length]) length++;
    return length;
}

size_t strnlen(const char *text, size_t most) {
    size_t length = 0;
    while (length < most && text[length]) length++;
    return length;
}

char *strcpy(char *to, const char *from) {
    for (char *next = to; (*next++ = *from++);) continue;
    return to;
}

char *strncpy(char *to, const char *from, size_t size) {
    for (size_t i = 0; i < size; i++) to[i] = *from ? *from++ : 0;
    return to;
}

char *strcat(char *to, const char *from) {
    strcpy(to + strlen(to), from);
    return to;
}

char *strncat(char *to, const char *from, size_t most) {
    char *next = to + strlen(to);
    while (most-- && *from) *next++ = *from++;
    *next = 0;
    return to;
}

char *strndup(const char *text, size_t most) {
    size_t length = strnlen(text, most);
    char *copy = malloc(length + 1);
    if (!copy) return NULL;
    copy[length] = 0;
    return memcpy(copy, text, length);
}

char *strdup(const char *text) { return strndup(text, SIZE_MAX); }

// ---- Comparisons

int strcmp(const char *left, const char *right) {
    while (*left && *left == *right) left++, right++;
    return (unsigned char) *left - (unsigned char) *right;
}

int strcoll(const char *left, const char *right) { return strcmp(left, right); }

int strncmp(const char *left, const char *right, size_t most) {
    for (; most--; left++, right++)
        if (!*left || *left != *right) return (unsigned char) *left - (unsigned char) *right;
    return 0;
}

int strncasecmp(const char *left, const char *right, size_t most) {
    for (; most--; left++, right++) {
        int difference = tolower((unsigned char) *left) - tolower((unsigned char) *right);
        if (difference || !*left) return difference;
    }
    return 0;
}

int strcasecmp(const char *left, const char *right) { return strncasecmp(left, right, SIZE_MAX); }

// ---- Searches

char *strchr(const char *text, int wanted) {
    for (; *text != (char) wanted; text++)
        if (!*text) return NULL;
    return (char *) text;
}

char *strrchr(const char *text, int wanted) {
    const char *last = NULL;
    do {
        if (*text == (char) wanted) last = text;
    } while (*text++);
    return (char *) last;
}

char *strstr(const char *text, const char *wanted) {
    for (size_t length = strlen(wanted); strncmp(text, wanted, length) != 0; text++)
        if (!*text) return NULL;
    return (char *) text;
}

size_t strspn(const char *text, const char *set) {
    size_t length = 0;
    while (text[length] && strchr(set, text[length])) length++;
    return length;
}

// The zero at the end of `text` is found in any set.
size_t strcspn(const char *text, const char *set) {
    size_t length = 0;
    while (!strchr(set, text[length])) length++;
    return length;
}

char *strpbrk(const char *text, const char *set) {
    text += strcspn(text, set);
    return *text ? (char *) text : NULL;
}

char *strtok_r(char *text, const char *separators, char **rest) {
    if (!text) text = *rest;
    text += strspn(text, separators);
    *rest = text + strcspn(text, separators);
    if (!*text) return NULL;
    if (**rest) *(*rest)++ = 0;
    return text;
}

char *strtok(char *text, const char *separators) {
    static char *rest;
    return strtok_r(text, separators, &rest);
}
