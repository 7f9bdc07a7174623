// The input and output of the courses' C-like languages.

// ---- Nanjing's C--

int read(void) { return machine_read_integer(); }

int write(int value) {
    printf("%d\n", value);
    return 0;
}

// ---- C-Minus and cminusf

int input(void) { return machine_read_integer(); }
void output(int value) { printf("%d\n", value); }
void println(int value) { printf("%d\n", value); }
void outputFloat(float value) { printf("%f\n", value); }

// ---- C0's `scanf`. Where no number follows, reading an integer gives the machine's own fault.

static int read_visible_character(void) {
    skip_space();
    return take();
}

static double read_real(void) { return scan_real(0, 0) == 1 ? scanned_real : machine_read_integer(); }
