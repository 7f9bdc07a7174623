// A menu for bank accounts, with compound interest.
#include <stdio.h>
#include <string.h>
#include <math.h>
struct Account { char owner[16]; double balance; };
struct Account accounts[10];
int count = 0;

struct Account *find(char *owner)
{
    struct Account *a;
    for (a = accounts; a < accounts + count; a++)
        if (strcmp(a->owner, owner) == 0) return a;
    strcpy(a->owner, owner);
    count++;
    return a;
}

int main()
{
    char line[60], owner[16], choice;
    double amount;
menu:
    printf("Your choice: ");
    fflush(stdout);
    fgets(line, 60, stdin);
    if (sscanf(line, " %c %15s %lf", &choice, owner, &amount) < 3 && choice != 'q') {
        printf("Invalid input\n");
        goto menu;
    }
    if (choice == 'd') find(owner)->balance += amount;
    if (choice == 'w' && find(owner)->balance < amount) printf("Not enough money, ");
    else if (choice == 'w') find(owner)->balance -= amount;
    if (choice == 'i') find(owner)->balance *= pow(1 + 3.25 / 100, amount);
    if (choice != 'q') {
        printf("%s has $%9.2f at 3.25%%\n", owner, find(owner)->balance);
        goto menu;
    }
    printf("Bye!\n");
    return 0;
}
