/* SysY's library, and the report of the counters that run.py puts into gcc's code. Nothing here is counted. */
#include <stdio.h>

#include "library.h"

int getint(void) {
    int value;
    return scanf("%d", &value) == 1 ? value : 0;
}

int getch(void) { return getchar(); }

float getfloat(void) {
    float value;
    return scanf("%a", &value) == 1 ? value : 0;
}

int getarray(int values[]) {
    int count = getint();
    for (int i = 0; i < count; i++) values[i] = getint();
    return count;
}

int getfarray(float values[]) {
    int count = getint();
    for (int i = 0; i < count; i++) values[i] = getfloat();
    return count;
}

void putint(int value) { printf("%d", value); }

void putch(int character) { putchar(character); }

void putfloat(float value) { printf("%a", value); }

void putarray(int count, int values[]) {
    printf("%d:", count);
    for (int i = 0; i < count; i++) printf(" %d", values[i]);
    printf("\n");
}

void putfarray(int count, float values[]) {
    printf("%d:", count);
    for (int i = 0; i < count; i++) printf(" %a", values[i]);
    printf("\n");
}

/* One line of assembly: how often it ran, and the machine instructions that it became. */
struct counter {
    unsigned times;
    const unsigned *start, *end;
};

/* The linker defines these, as the bounds of the section `counters`. */
extern struct counter __start_counters[], __stop_counters[];

__attribute__((destructor)) static void report(void) {
    for (struct counter *line = __start_counters; line < __stop_counters; line++)
        for (const unsigned *word = line->start; word < line->end; word++)
            fprintf(stderr, "%u %u\n", *word, line->times);
}
