// <stdio.h>: characters and lines, on the three standard streams. printf.c and scanf.c have the rest.

typedef struct __stream FILE;
#define stdin ((FILE *) 1)
#define stdout ((FILE *) 2)
#define stderr ((FILE *) 3)
#define EOF (-1)
#define BUFSIZ 8192
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2

// ---- Where output goes. In a program that has `finish_writing`, `put_anywhere` takes the place of `put`.

static void put(int c) { machine_print_character(c); }

static int writes_errors, writes_string, written_count;
static char *string_next;
// How many more characters the string takes, with its final zero.
static size_t string_room;

static void put_anywhere(int c) {
    written_count++;
    if (writes_errors) {
        machine_print_error(c);
    } else if (!writes_string) {
        machine_print_character(c);
    } else if (string_room > 1) {
        *string_next++ = c;
        string_room--;
    }
}

static void start_writing(void) { written_count = 0; }

static void start_writing_stream(FILE *stream) {
    start_writing();
    writes_errors = stream == stderr;
}

static void start_writing_bounded(char *string, size_t size) {
    start_writing();
    writes_string = 1;
    string_next = string;
    string_room = size;
}

static void start_writing_string(char *string) { start_writing_bounded(string, SIZE_MAX); }

// Goes back to standard output, and gives the number of characters since the start.
static int finish_writing(void) {
    if (writes_string && string_room > 0) *string_next = 0;
    writes_errors = writes_string = 0;
    return written_count;
}

static void put_text(const char *text) {
    while (*text) put(*text++);
}

// ---- Where input comes from. These two have fuller forms too, for `sscanf`, `ungetc` and `feof`.

static int peek(void) { return machine_peek(); }
static int take(void) { return machine_read_character(); }

// `text_next` is null unless a string is being read.
static const char *text_next;
static unsigned char pushed_back[16];
static int pushed_count, has_met_end, taken_count;

static int peek_anywhere(void) {
    if (text_next) return *text_next ? (unsigned char) *text_next : EOF;
    if (pushed_count > 0) return pushed_back[pushed_count - 1];
    int c = machine_peek();
    has_met_end = c == EOF;
    return c;
}

static int take_anywhere(void) {
    int c = peek();
    if (c == EOF) return c;
    taken_count++;
    if (text_next) text_next++;
    else if (pushed_count > 0) pushed_count--;
    else machine_read_character();
    return c;
}

static void start_reading(const char *text) {
    text_next = text;
    taken_count = 0;
}

// Only standard input can be read.
static void start_reading_stream(FILE *stream) { start_reading(stream == stdin ? NULL : ""); }

// Goes back to standard input, and hands `result` on.
static int finish_reading(int result) {
    text_next = NULL;
    return result;
}

// ---- Characters

int putchar(int c) {
    machine_print_character(c);
    return (unsigned char) c;
}

int fputc(int c, FILE *stream) {
    if (stream == stderr) machine_print_error(c);
    else machine_print_character(c);
    return (unsigned char) c;
}

int putc(int c, FILE *stream) { return fputc(c, stream); }
int getchar(void) { return take(); }
int fgetc(FILE *stream) { return stream == stdin ? take() : EOF; }
int getc(FILE *stream) { return fgetc(stream); }

int ungetc(int c, FILE *stream) {
    if (c == EOF || stream != stdin || pushed_count == sizeof pushed_back) return EOF;
    has_met_end = 0;
    return pushed_back[pushed_count++] = c;
}

// ---- Lines

int puts(const char *text) {
    machine_print_string(text);
    machine_print_character('\n');
    return 1;
}

int fputs(const char *text, FILE *stream) {
    if (stream != stderr) machine_print_string(text);
    else while (*text) machine_print_error(*text++);
    return 1;
}

// Nothing in this library fails in a way that has a reason to give.
void perror(const char *text) {
    if (text) fputs(text, stderr);
    fputc('\n', stderr);
}

char *fgets(char *line, int size, FILE *stream) {
    int length = 0, c = 0;
    while (length < size - 1 && c != '\n' && (c = fgetc(stream)) != EOF) line[length++] = c;
    if (size < 1 || (length == 0 && c == EOF)) return NULL;
    line[length] = 0;
    return line;
}

char *gets(char *line) {
    int length = 0, c;
    while ((c = take()) != EOF && c != '\n') line[length++] = c;
    if (length == 0 && c == EOF) return NULL;
    line[length] = 0;
    return line;
}

// ---- The state of a stream. The library keeps no output back, so there is none to flush or to buffer.

int feof(FILE *stream) { return stream == stdin && has_met_end; }
int ferror(FILE *stream) { return 0; }
void clearerr(FILE *stream) { has_met_end = 0; }
int fflush(FILE *stream) { return 0; }
int setvbuf(FILE *stream, char *buffer, int mode, size_t size) { return 0; }
void setbuf(FILE *stream, char *buffer) { (void) buffer; }
