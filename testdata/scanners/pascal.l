/* Definitions, case, counts and trailing context. */
%option caseless
DIGIT    [0-9]
NAME     [[:alpha:]_][[:alnum:]_]*
EXPONENT e[-+]?{DIGIT}{1,3}
%%
begin|end                           return KEYWORD;
{NAME}/" "*"("                      return CALLEE;
{NAME}                              return IDENTIFIER;
{DIGIT}+/".."                       return LOWER_BOUND;
{DIGIT}+                            return INTEGER;
{DIGIT}+"."{DIGIT}*{EXPONENT}?      |
{DIGIT}+{EXPONENT}                  { return REAL; }
'([^'\n]|'')*'                      return STRING;
":="|".."|"<>"|[<>]=?               return OPERATOR;
[-+*/;:,.()\[\]]                    return yytext[0];
"{"[^}]*"}"                         /* a comment */
[ \t\n]+
