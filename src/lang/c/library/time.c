// <time.h>, without calendars.

typedef long time_t, clock_t;
#define CLOCKS_PER_SEC 1000000L

time_t time(time_t *result) {
    unsigned long long high = machine_clock(1);
    time_t seconds = (high << 32 | (unsigned) machine_clock(0)) / 1000;
    if (result) *result = seconds;
    return seconds;
}

double difftime(time_t later, time_t earlier) { return (double) later - earlier; }

// The time that has passed since the first call.
clock_t clock(void) {
    static int has_started, start;
    int now = machine_clock(0);
    if (!has_started) start = now;
    has_started = 1;
    return (now - start) * (CLOCKS_PER_SEC / 1000);
}
