// Not C: C0 prints and reads without formats, spells its words in any case, and has no `break`.
const int Limit = 3;
const char star = '*';
int total;

int Twice(int n) { return (2 * n); }

void main() {
    int n, i;
    char c;
    scanf(n, c);
    printf("100% of ", twice(N));
    printf(c);
    printf((c));
    printf(c + 1);
    printf('a');
    FOR (i = 0; i < limit; i = i + 1)
        switch (i) {
            case 0: printf("zero");
            case 1: printf("one is ", star);
            default: total = total + i;
        }
    printf(total);
}
