// The heap, as segregated free lists. A size is rounded up to a class, and a freed block waits for the next request of
// its class. So every call is quick, and at most an eighth of a block is wasted.

struct block {
    int size_class;
    // The next free block of its class. In a block that is in use, it is the block itself.
    struct block *next;
};

// The classes go in steps of 8 bytes up to 128. From there on, each doubling has this many.
static const int CLASSES_IN_A_DOUBLING = 8;
static struct block *free_blocks[208];
// The machines have 1 GiB of heap. Small blocks are cut from pieces, since the machine is slow to ask.
static const size_t HEAP_BYTES = 1000 << 20, PIECE_BYTES = 4096, BLOCK_ALIGNMENT = 8;
static size_t heap_used, piece_room;
static char *piece_next;

static size_t size_of_class(int size_class) {
    if (size_class < 2 * CLASSES_IN_A_DOUBLING) return size_class * BLOCK_ALIGNMENT;
    size_t steps = CLASSES_IN_A_DOUBLING + size_class % CLASSES_IN_A_DOUBLING;
    return steps * BLOCK_ALIGNMENT << (size_class / CLASSES_IN_A_DOUBLING - 1);
}

static int class_for(size_t size) {
    size_t steps = (size + BLOCK_ALIGNMENT - 1) / BLOCK_ALIGNMENT;
    int size_class = 0;
    for (; steps > 2 * CLASSES_IN_A_DOUBLING; steps = (steps + 1) / 2) size_class += CLASSES_IN_A_DOUBLING;
    return size_class + steps;
}

static char *from_machine(size_t size) {
    if (size > HEAP_BYTES - heap_used) return NULL;
    heap_used += size;
    char *start = machine_allocate(size + BLOCK_ALIGNMENT);
    return start + -(size_t) start % BLOCK_ALIGNMENT;
}

static void *new_block(size_t size) {
    if (size > PIECE_BYTES / 8) return from_machine(size);
    if (size > piece_room) {
        piece_next = from_machine(PIECE_BYTES);
        if (!piece_next) return piece_room = 0, NULL;
        piece_room = PIECE_BYTES;
    }
    piece_room -= size;
    piece_next += size;
    return piece_next - size;
}

void *malloc(size_t size) {
    if (size > HEAP_BYTES) return NULL;
    int size_class = class_for(size);
    struct block *block = free_blocks[size_class];
    if (block) free_blocks[size_class] = block->next;
    else block = new_block(sizeof *block + size_of_class(size_class));
    if (!block) return NULL;
    block->size_class = size_class;
    block->next = block;
    return block + 1;
}

static void print_line_number(unsigned line) {
    if (line >= 10) print_line_number(line / 10);
    machine_print_error('0' + line % 10);
}

// Ends the run as a fault of the machine does. The checker gives a call its `line`, which is 0 where there is none.
static void fault(int line, const char *message) {
    fputs("run-time error", stderr);
    if (line) fputs(" at line ", stderr), print_line_number(line);
    fputs(message, stderr);
    machine_exit(70);
}

static struct block *block_in_use(void *pointer, int line) {
    struct block *block = (struct block *) pointer - 1;
    if (block->next != block) fault(line, ": this memory has been freed already, or is not from malloc\n");
    return block;
}

static void free_at(void *pointer, int line) {
    if (!pointer) return;
    struct block *block = block_in_use(pointer, line);
    block->next = free_blocks[block->size_class];
    free_blocks[block->size_class] = block;
}

void free(void *pointer) { free_at(pointer, 0); }

void *calloc(size_t count, size_t size) {
    if (size != 0 && count > HEAP_BYTES / size) return NULL;
    void *pointer = malloc(count * size);
    return pointer ? memset(pointer, 0, count * size) : NULL;
}

static void *realloc_at(void *pointer, size_t size, int line) {
    if (!pointer) return malloc(size);
    if (size == 0) return free_at(pointer, line), NULL;
    size_t room = size_of_class(block_in_use(pointer, line)->size_class);
    if (size <= room) return pointer;
    void *larger = malloc(size);
    if (!larger) return NULL;
    memcpy(larger, pointer, room);
    free_at(pointer, line);
    return larger;
}

void *realloc(void *pointer, size_t size) { return realloc_at(pointer, size, 0); }

// For an array of variable length, each time that its declaration is reached.
static void *renew_array(void *old, size_t size, int line) {
    free_at(old, line);
    void *array = malloc(size);
    if (!array) fault(line, ": an array has a negative length, or is too large for the heap\n");
    return array;
}
