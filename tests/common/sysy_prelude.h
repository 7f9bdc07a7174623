/* What a C compiler needs in order to build a program of any SysY edition. */
int printf(const char *, ...), scanf(const char *, ...), getchar(void), putchar(int), puts(const char *);
char *fgets(char *, int, void *);
extern void *stdin;

static int getint(void) {
    int value, c;
    scanf("%d", &value);
#if SYSY >= 2024
    do c = getchar(); while (c != '\n' && c != -1);
#endif
    return value;
}
static float getfloat(void) { float value; scanf("%a", &value); return value; }
static int getarray(int a[]) { int n = getint(); for (int i = 0; i < n; i++) a[i] = getint(); return n; }
static int getfarray(float a[]) { int n = getint(); for (int i = 0; i < n; i++) a[i] = getfloat(); return n; }
static void putint(int value) { printf("%d", value); }
static void putfloat(float value) { printf("%a", value); }
static void putarray(int n, int a[]) { printf("%d:", n); for (int i = 0; i < n; i++) printf(" %d", a[i]); puts(""); }
static void putfarray(int n, float a[]) { printf("%d:", n); for (int i = 0; i < n; i++) printf(" %a", a[i]); puts(""); }
static void get_string(char buffer[], int size) {
    int last = 0;
    if (size > 0) fgets(buffer, size, stdin);
    for (int i = 0; i < size && buffer[i]; i++) last = buffer[i];
    while (last != '\n' && last != -1) last = getchar();
}
static void put_string(const char text[]) { printf("%s", text); }
#define getch getchar
#define get_char getchar
#define get_int getint
#define putch putchar
#define put_char putchar
#define put_int putint
#define putf printf
#define starttime()
#define stoptime()
