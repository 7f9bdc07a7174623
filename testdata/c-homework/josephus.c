// The Josephus problem, on a circular list with links both ways.
#include "stdio.h"
#include "stdlib.h"
#define LEN sizeof(struct monkey)
struct monkey
{
    int num;
    struct monkey *pre, *next;
};
main()
{
    struct monkey *head, *p, *q;
    int n, m, i;
    scanf("%d%d", &n, &m);
    head = p = (struct monkey *)malloc(LEN);
    p->num = 1;
    for (i = 2; i <= n; i++)
    {
        q = (struct monkey *)malloc(LEN);
        (*q).num = i;
        q->pre = p;
        p = p->next = q;
    }
    p->next = head, head->pre = p;
    for (p = head; p->next != p; p = q)
    {
        for (i = 1; i < m; i++) p = p->next;
        printf("%d ", p->num);
        q = p->pre->next = p->next;
        q->pre = p->pre;
        free(p);
    }
    printf("\nThe king is %d\n", p->num);
    return 0;
}
