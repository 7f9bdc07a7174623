// Solve a quadratic equation
#include<stdio.h>
#include<math.h>
int main()
{
    double a,b,c,d,x1,x2;
    int t;
    scanf("%d",&t);
    while(t--)
    {
        scanf("%lf%lf%lf",&a,&b,&c);
        d=b*b-4*a*c;
        if(fabs(a)<1e-9) printf("not quadratic\n");
        else if(fabs(d)<1e-9) printf("x1=x2=%.5f\n",-b/(2*a));
        else if(d>0)
        {
            x1=(-b+sqrt(d))/(2*a);
            x2=(-b-sqrt(d))/(2*a);
            printf("x1=%.5lf;x2=%.5lf\n",x1,x2);
        }
        else printf("x1=%.3f%+.3fi\n",-b/(2*a),sqrt(-d)/(2*a));
    }
    return 0;
}
