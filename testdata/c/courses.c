// Not C: the input and output of C-Minus, cminusf and C--, and Tongji's final mark.
float half(int n) { return n / 2.0; }

void main(void) {
    int x, none[3] = {};
    x = input();
    output(x);
    println(x + read());
    outputFloat(half(x));
    write("text");
    write(write(none[2] - x));
}
#
