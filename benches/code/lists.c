// Linked lists: a hash table with chains, whose entries are then merged into one sorted list and walked.
#include <stdio.h>

struct entry {
    int key, count;
    struct entry *next;
};

enum { BUCKETS = 257, MOST = 4096 };
static struct entry pool[MOST], *unused = pool, *table[BUCKETS];
static unsigned seed;

static int next_key(void) {
    seed = seed * 1103515245 + 12345;
    return (seed >> 16) % 3000;
}

// What is found moves to the front of its chain.
static struct entry *find_or_add(int key) {
    struct entry **head = &table[key % BUCKETS], **link = head, *found;
    while (*link && (*link)->key != key) link = &(*link)->next;
    if (*link) {
        found = *link;
        *link = found->next;
    } else {
        found = unused++;
        *found = (struct entry) {.key = key};
    }
    found->next = *head;
    return *head = found;
}

static int comes_before(const struct entry *left, const struct entry *right) {
    return left->count != right->count ? left->count > right->count : left->key < right->key;
}

static struct entry *merged(struct entry *left, struct entry *right) {
    struct entry start, *last = &start;
    while (left && right) {
        if (comes_before(left, right)) last->next = left, left = left->next;
        else last->next = right, right = right->next;
        last = last->next;
    }
    last->next = left ? left : right;
    return start.next;
}

static struct entry *sorted(struct entry *list) {
    if (!list || !list->next) return list;
    struct entry *middle = list;
    for (struct entry *fast = list->next; fast && fast->next; fast = fast->next->next) middle = middle->next;
    struct entry *second = middle->next;
    middle->next = NULL;
    return merged(sorted(list), sorted(second));
}

int main(void) {
    int rounds, sum = 0;
    scanf("%d", &rounds);
    seed = rounds;
    for (int i = 0; i < rounds; i++) find_or_add(next_key())->count++;
    struct entry *all = NULL;
    for (int i = 0; i < BUCKETS; i++) {
        while (table[i]) {
            struct entry *first = table[i];
            table[i] = first->next;
            first->next = all;
            all = first;
        }
    }
    for (struct entry *each = sorted(all); each; each = each->next) sum = (sum * 31 + each->key * each->count) % 1000003;
    printf("%d\n", sum);
    return 0;
}
