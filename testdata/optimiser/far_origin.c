// No index overflows, but four times the constant in it does.
#include <stdio.h>

int row[28], source[12] = {6};

void fill(int extra) {
    int value = source[row[0]];
    int origin = extra + 7 - 2147483647;
    for (int i = origin; i >= -2147483647; i--) row[origin - i] = value;
    if (extra > 0) fill(-1);
}

int main(void) {
    fill(3);
    printf("%d\n", row[6]);
    return 0;
}
