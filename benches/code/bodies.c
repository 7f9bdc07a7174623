// Small structures that are passed and returned whole: balls that bounce in a box and off each other.
#include <stdio.h>

typedef struct { int x, y, z; } Vector;
typedef struct { Vector place, speed; int radius; } Ball;

enum { BALLS = 40, SIDE = 4000 };
static Ball balls[BALLS];

static Vector plus(Vector a, Vector b) { return (Vector) {a.x + b.x, a.y + b.y, a.z + b.z}; }
static Vector minus(Vector a, Vector b) { return (Vector) {a.x - b.x, a.y - b.y, a.z - b.z}; }
static int dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static void bounce(int *place, int *speed) {
    if (*place >= 0 && *place <= SIDE) return;
    *place = *place < 0 ? -*place : 2 * SIDE - *place;
    *speed = -*speed;
}

static void move(Ball *ball) {
    ball->place = plus(ball->place, ball->speed);
    bounce(&ball->place.x, &ball->speed.x);
    bounce(&ball->place.y, &ball->speed.y);
    bounce(&ball->place.z, &ball->speed.z);
}

// Two that touch and are closing in exchange their speeds.
static int collide(Ball *first, Ball *second) {
    Vector apart = minus(first->place, second->place);
    int reach = first->radius + second->radius;
    if (dot(apart, apart) > reach * reach || dot(apart, minus(first->speed, second->speed)) >= 0) return 0;
    Vector speed = first->speed;
    first->speed = second->speed;
    second->speed = speed;
    return 1;
}

int main(void) {
    int steps, hits = 0;
    scanf("%d", &steps);
    for (int i = 0; i < BALLS; i++) {
        Vector place = {i * 977 % SIDE, i * 613 % SIDE, i * 211 % SIDE}, speed = {i % 7 * 9 - 30, i % 11 * 5 - 20, 25 - i};
        balls[i] = (Ball) {place, speed, 200 + i % 5 * 40};
    }
    for (int step = 0; step < steps; step++) {
        for (Ball *ball = balls; ball < balls + BALLS; ball++) {
            move(ball);
            for (Ball *other = balls; other < ball; other++) hits += collide(ball, other);
        }
    }
    Vector sum = {0};
    for (int i = 0; i < BALLS; i++) sum = plus(sum, balls[i].place);
    printf("%d %d %d %d\n", hits, sum.x, sum.y, sum.z);
    return 0;
}
