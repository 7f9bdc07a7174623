/* Bytes, operators on classes, flags and the default rule. */
HIGH      [\x80-\xff]
CONSONANT [a-z]{-}[aeiou]
%%
{CONSONANT}{2,}       return CLUSTER;
(?i:ab)(?-i:c)        return MIXED;
(?x: x y+ /* z */ )   return SPACED;
[]a-]                 return BRACKET;
[[:^print:]]{+}[~]    return ODD;
{HIGH}{2,3}           return WIDE;
"a+"+                 return QUOTED;
a{3}                  return THREE;
stop!                 yyterminate();
