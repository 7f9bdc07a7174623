// Check brackets with a stack.
#include <stdio.h>
#define MAXSIZE 100
#define OK 1
#define ERROR 0
typedef int Status;
typedef char ElemType;
typedef struct {
    ElemType data[MAXSIZE];
    int top;
} SqStack;

void InitStack(SqStack *S) { S->top = -1; }
Status Push(SqStack *S, ElemType e) {
    if (S->top == MAXSIZE - 1) return ERROR;
    S->data[++S->top] = e;
    return OK;
}
Status Pop(SqStack *S, ElemType *e) {
    if (S->top < 0) return ERROR;
    *e = S->data[S->top--];
    return OK;
}

int main() {
    int n;
    char c, e;
    scanf("%d", &n);
    getchar();
    while (n--) {
        SqStack S;
        int ok = 1;
        InitStack(&S);
        while ((c = getchar()) != '\n') {
            switch (c) {
            case '(': Push(&S, ')'); break;
            case '[': Push(&S, ']'); break;
            case ')':
            case ']': if (!Pop(&S, &e) || e != c) ok = 0;
            }
        }
        puts(ok && S.top == -1 ? "match" : "no match");
    }
    return 0;
}
