/* What a SysY program may call without declaring it. */
#ifdef __cplusplus
extern "C" {
#endif
int printf(const char *format, ...);
int getint(void);
int getch(void);
float getfloat(void);
int getarray(int values[]);
int getfarray(float values[]);
void putint(int value);
void putch(int character);
void putfloat(float value);
void putarray(int count, int values[]);
void putfarray(int count, float values[]);
#ifdef __cplusplus
}
#endif

#define starttime()
#define stoptime()
