/* Calls names.a, and exits with 0 if its results are right. */
int rt_fault(int), count_down(const int *, int);
static const int read_only[] = {7};

int main(void) { return rt_fault(41) != 42 || count_down(read_only, 6) != 42; }
