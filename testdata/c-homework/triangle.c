// The sides, the area and the angles of a triangle, from its corners.
#include <stdio.h>
#include <math.h>
#define PI acos(-1.0)
#define SQR(x) ((x)*(x))
typedef struct { double x, y; } Point;

Point readPoint() {
    Point p;
    scanf(" (%lf,%lf)", &p.x, &p.y);
    return p;
}
double dist(Point a, Point b) { return sqrt(SQR(a.x - b.x) + pow(a.y - b.y, 2)); }
double angle(double a, double b, double c) { return acos((b * b + c * c - a * a) / (2 * b * c)) * 180 / PI; }

int main() {
    Point A = readPoint(), B = readPoint(), C = readPoint();
    double a = dist(B, C), b = dist(A, C), c = dist(A, B), s = (a + b + c) / 2;
    printf("sides: %g %g %g\n", a, b, c);
    printf("area = %.4f\n", sqrt(s * (s - a) * (s - b) * (s - c)));
    printf("angles: %.2f %.2f %.2f\n", angle(a, b, c), angle(b, a, c), angle(c, a, b));
    return 0;
}
