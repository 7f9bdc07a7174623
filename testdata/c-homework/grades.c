// Rank the students by their average, and by name where that is equal.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define N 50
struct student
{
	char name[20];
	long id;
	float score[3];
	float avg;
} stu[N];

int cmp(const void *a, const void *b)
{
	struct student *x = (struct student *)a, *y = (struct student *)b;
	if (x->avg != y->avg) return x->avg < y->avg ? 1 : -1;
	return strcmp(x->name, y->name);
}

int main(void)
{
	int n, i, j;
	scanf("%d", &n);
	for (i = 0; i < n; i++) {
		scanf("%ld %s", &stu[i].id, stu[i].name);
		for (j = 0; j < 3; j++) {
			scanf("%f", &stu[i].score[j]);
			stu[i].avg += stu[i].score[j] / 3;
		}
	}
	qsort(stu, n, sizeof(stu[0]), cmp);
	printf("%-4s%-10s%10s%8s\n", "No.", "Name", "ID", "Avg");
	for (i = 0; i < n; i++)
		printf("%-4d%-10s%010ld%8.2f\n", i + 1, stu[i].name, stu[i].id, stu[i].avg);
	return 0;
}
