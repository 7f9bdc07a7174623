// An AVL tree: insertion with rotations, searches, and a walk in order that calls back through a pointer.
#include <stdio.h>

typedef struct node {
    int key;
    short height;
    struct node *left, *right;
} Node;

static Node pool[8192];
static int used;

static int height(const Node *tree) { return tree ? tree->height : 0; }

static Node *measured(Node *tree) {
    int left = height(tree->left), right = height(tree->right);
    tree->height = 1 + (left > right ? left : right);
    return tree;
}

static Node *turned_right(Node *tree) {
    Node *top = tree->left;
    tree->left = top->right;
    top->right = measured(tree);
    return measured(top);
}

static Node *turned_left(Node *tree) {
    Node *top = tree->right;
    tree->right = top->left;
    top->left = measured(tree);
    return measured(top);
}

static Node *inserted(Node *tree, int key) {
    if (!tree) {
        tree = &pool[used++];
        tree->key = key;
        return measured(tree);
    }
    if (key < tree->key) tree->left = inserted(tree->left, key);
    else if (key > tree->key) tree->right = inserted(tree->right, key);
    int lean = height(tree->left) - height(tree->right);
    if (lean > 1) {
        if (key > tree->left->key) tree->left = turned_left(tree->left);
        return turned_right(tree);
    }
    if (lean < -1) {
        if (key < tree->right->key) tree->right = turned_right(tree->right);
        return turned_left(tree);
    }
    return measured(tree);
}

static int contains(const Node *tree, int key) {
    while (tree && tree->key != key) tree = key < tree->key ? tree->left : tree->right;
    return tree != NULL;
}

struct totals { int count, mixed; };

static void add_to_totals(const Node *node, void *state) {
    struct totals *totals = state;
    totals->count++;
    totals->mixed = (totals->mixed * 7 + node->key + node->height) & 0xfffff;
}

static void walk(const Node *tree, void (*visit)(const Node *, void *), void *state) {
    for (; tree; tree = tree->right) {
        walk(tree->left, visit, state);
        visit(tree, state);
    }
}

int main(void) {
    int count, found = 0;
    scanf("%d", &count);
    Node *tree = NULL;
    for (int i = 0, key = 1; i < count; i++) tree = inserted(tree, key = key * 75 % 65537);
    for (int key = 0; key < 4 * count; key++) found += contains(tree, key * 5);
    struct totals totals = {0};
    walk(tree, add_to_totals, &totals);
    printf("%d %d %d %d\n", height(tree), found, totals.count, totals.mixed);
    return 0;
}
