/* Mnemonics, and the labels that spim keeps for itself, as names. A non-ASCII comment hangs spim: é 你好 */
int b = 1, j = 2, abs_ = 3, __start = 4, __eoth = 5;
int add(int div) { return div + b; }
int rem(int sw) { return sw * j; }
int syscall_(void) { return __start + __eoth + abs_; }
int main(void) { printf("%d\n", add(rem(syscall_()))); /* ü */ return 300; }
