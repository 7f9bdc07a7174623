/* Start conditions, their stack, and the ends of lines. */
%option stack
%x COMMENT TEXT
%s DIRECTIVE
%%
^"#"                 { BEGIN(DIRECTIVE); return HASH; }
<DIRECTIVE>[a-z]+    return COMMAND;
<DIRECTIVE>\n        { BEGIN 0; return '\n'; }
[a-z]+$              return LAST_WORD;
[a-z]+               return WORD;
<INITIAL,COMMENT>"/*" yy_push_state(COMMENT);
<COMMENT>{
    "*/"             yy_pop_state();
    .|\n             ;
}
\"                   {
                       /* A brace } in a comment, and "{" in a string. */
                       BEGIN(TEXT);
                     }
<TEXT>\\(?s:.)       return ESCAPE;
<TEXT>[^\\"]+        return CHARACTERS;
<TEXT>\"             BEGIN(INITIAL);
<*>[\x20\11\n]       ;
<TEXT><<EOF>>        { BEGIN(INITIAL); return UNCLOSED; }
