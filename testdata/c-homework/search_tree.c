// A binary search tree: three traversals, and the levels with a queue.
#include <stdio.h>
#include <malloc.h>
struct tree { int key; struct tree *left, *right; };

struct tree *add(struct tree *t, int key) {
    if (t == NULL) {
        t = calloc(1, sizeof *t);
        t->key = key;
    } else if (key < t->key) t->left = add(t->left, key);
    else t->right = add(t->right, key);
    return t;
}
void print(int key) { printf(" %d", key); }
void walk(struct tree *t, int order, void (*visit)(int)) {
    if (!t) return;
    if (order == 0) visit(t->key);
    walk(t->left, order, visit);
    if (order == 1) visit(t->key);
    walk(t->right, order, visit);
    if (order == 2) (*visit)(t->key);
}
#define max(a,b) ((a)>(b)?(a):(b))
int height(struct tree *t) { return t ? 1 + max(height(t->left), height(t->right)) : 0; }

int main() {
    char *names[] = {"pre", "in", "post"};
    struct tree *root = NULL, *queue[64];
    int n, x, front = 0, rear = 0;
    for (scanf("%d", &n); n > 0; n--) { scanf("%d", &x); root = add(root, x); }
    for (int i = 0; i < 3; i++) { printf("%sorder:", names[i]); walk(root, i, print); puts(""); }
    queue[rear++] = root;
    while (front < rear) {
        struct tree *t = queue[front++];
        print(t->key);
        if (t->left) queue[rear++] = t->left;
        if (t->right) queue[rear++] = t->right;
    }
    printf("\nheight %d\n", height(root));
    return 0;
}
