/* Keep a sorted linked list, delete from it, and reverse it. */
#include <stdio.h>
#include <stdlib.h>

typedef struct Node {
    int data;
    struct Node *next;
} Node, *List;

void insert(List *head, int x) {
    Node *p = (Node *)malloc(sizeof(Node));
    p->data = x;
    while (*head != NULL && (*head)->data < x) head = &(*head)->next;
    p->next = *head;
    *head = p;
}

List erase(List head, int x) {
    if (!head) return NULL;
    if (head->data == x) {
        List rest = head->next;
        free(head);
        return erase(rest, x);
    }
    head->next = erase(head->next, x);
    return head;
}

List reverse(List head) {
    List prev = NULL, next;
    for (; head; head = next) {
        next = head->next;
        head->next = prev;
        prev = head;
    }
    return prev;
}

void show(List p) {
    for (; p != NULL; p = p->next) printf("%d%s", p->data, p->next ? " -> " : "\n");
}

int main() {
    List head = NULL;
    int x;
    while (scanf("%d", &x) == 1 && x != -1) insert(&head, x);
    show(head);
    scanf("%d", &x);
    head = erase(head, x);
    show(head);
    show(reverse(head));
    return 0;
}
