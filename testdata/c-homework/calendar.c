// Print the calendar of a month.
#include <stdio.h>
enum weekday { SUN, MON, TUE, WED, THU, FRI, SAT };
struct date { short year; unsigned char month, day; };
const char *month_name[] = {"", "January", "February", "March", "April", "May", "June", "July",
                            "August", "September", "October", "November", "December"};
static const int days[2][13] = {{0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31},
                                {0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}};

int leap(int y) { return y % 4 == 0 && y % 100 != 0 || y % 400 == 0; }

enum weekday day_of_week(struct date d) {
    long n = d.day;
    d.year--;
    n += d.year * 365L + d.year / 4 - d.year / 100 + d.year / 400;
    while (--d.month) n += days[leap(d.year + 1)][d.month];
    return n % 7;
}

int main() {
    struct date d;
    scanf("%hd-%hhu-%hhu", &d.year, &d.month, &d.day);
    printf("%02d/%02d/%d is %s\n", d.day, d.month, d.year, day_of_week(d) % SAT ? "a weekday" : "at the weekend");
    d.day = 1;
    int w = day_of_week(d);
    printf("%.3s %d\n Su Mo Tu We Th Fr Sa\n%*s", month_name[d.month], d.year, 3 * w, "");
    for (int i = 1; i <= days[leap(d.year)][d.month]; i++) printf((w + i) % 7 ? "%3d" : "%3d\n", i);
    printf("\n");
    return 0;
}
