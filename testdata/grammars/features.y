/* What Bison takes beyond the usual, for the test that holds the counts against its own. */
%skeleton "lalr1.cc"
%define api.value.type variant
%define parse.error detailed
%{
const char *closer = "%}"; /* %} */
%}
%code { int digraphs[] = <% 1, 2 %>; }
%left "+"
%token PLUS "+" END 0 "end of file"
%token <std::map<int, std::vector<int>>> NUMBER 300 _("number")
%nterm <decltype(p->q)> never
%no-default-prec
%%
input : lines | lines last END ;
lines : %empty | lines[before] line ;
%token WORD;
%right '^';
line : sum '\n' | WORD '\012' | YYerror '\x0a' | YYUNDEF '\n' | never ;
last : '.' <int>{ $$ = '}'; } WORD { } { } ;
sum : sum "+" sum %prec PLUS | sum '^' sum | '-' sum %prec UNDECLARED | "number" ;
