/* A Bison file with all that has to be skipped, and the usual cure for the dangling else. */
%{
#include <stdio.h>  /* %% } */
int yylex(void);
%}
%union { int number; struct { char *text; } name; }
%token <number> NUMBER 300
%token IF "if" ELSE "else" NAME
%type <number> expr
%precedence LOWER_THAN_ELSE
%precedence "else"
%nonassoc '<'
%left '+' '-'
%right '^'
%precedence NEGATION
%start program
%%
statement
    : IF expr statement %prec LOWER_THAN_ELSE
    | "if" expr statement ELSE statement   { puts("}"); /* } */ }
    | NAME { putchar('{'); } '=' expr ';'
    | '{' program '}'
    | error ';'
program: %empty | program statement ;
expr[result]: NUMBER { $result = $1; }
    | expr '<' expr { $$ = $1 < $3; } | expr '+' expr | expr '-' expr | expr '^' expr
    | '-' expr %prec NEGATION { if ($2) { $$ = -$2; } }
    ;
%%
int main(void) { return yyparse(); }
