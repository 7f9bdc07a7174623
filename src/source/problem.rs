//! Every kind of diagnostic, with its code. A released code keeps its spelling, since tools match on it.

/// Declares the enum. Each variant's comment is also its entry in `docs/diagnostics.md`.
macro_rules! problems {
    ($($heading:literal { $(#[doc = $meaning:literal] $name:ident = $code:literal,)* })*) => {
        /// What a [`Diagnostic`](crate::Diagnostic) is about.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Problem {
            $($(#[doc = $meaning] $name,)*)*
        }

        impl Problem {
            pub(crate) fn code(self) -> &'static str {
                match self {
                    $($(Problem::$name => $code,)*)*
                }
            }
        }

        #[cfg(test)]
        const INDEX: &[(&str, &[(&str, &str)])] = &[$(($heading, &[$(($code, $meaning),)*]),)*];
    };
}

problems! {
    "Reading the text" {
        /// A character has no meaning in the language, such as a full-width `；`.
        IllegalCharacter = "illegal-character",
        /// A comment runs to the end of the file.
        UnclosedComment = "unclosed-comment",
        /// A string or a character constant has no closing quote on its line.
        UnclosedString = "unclosed-string",
        /// SysY has `&&` and `||`, but neither alone.
        LoneOperator = "lone-operator",
        /// A number has a digit that its base lacks, or a character constant is not one character.
        BadLiteral = "bad-literal",
        /// A number does not fit in 32 bits, or in C's 64.
        NumberTooLarge = "number-too-large",
        /// A backslash starts no escape.
        UnknownEscape = "unknown-escape",
        /// A directive of C is malformed or unknown, or is an `#error`.
        Preprocessor = "preprocessor",
        /// An included file is not found, and is skipped, or cannot be read.
        Include = "include",
        /// Something follows the final dot of a PL/0 program.
        TextAfterEnd = "text-after-end",
    }
    "Syntax" {
        /// The tokens do not follow the grammar.
        Syntax = "syntax",
        /// A `;` is missing. Checking goes on as if it were there.
        MissingSemicolon = "missing-semicolon",
        /// A `)` is missing. Checking goes on as if it were there.
        MissingParenthesis = "missing-parenthesis",
        /// A `]` is missing. Checking goes on as if it were there.
        MissingBracket = "missing-bracket",
        /// Comparisons in mini-Java are joined without parentheses.
        ChainedComparison = "chained-comparison",
        /// The name after an `end` is not that of what it ends.
        WrongEnd = "wrong-end",
        /// The language, as coursec has it, lacks this construct.
        Unsupported = "unsupported",
        /// This edition of SysY lacks the construct, which is read as C reads it.
        NotInEdition = "not-in-edition",
    }
    "Names and declarations" {
        /// A name is used where no declaration of it is visible.
        Undeclared = "undeclared",
        /// A name is declared twice in one scope, or defined twice.
        Redeclared = "redeclared",
        /// Two declarations of one name in C disagree.
        ConflictingTypes = "conflicting-types",
        /// The parts of a declaration do not go together.
        BadDeclaration = "bad-declaration",
        /// The length of an array is missing or too small.
        BadLength = "bad-length",
        /// The upper bound of an array is below its lower bound.
        BadBounds = "bad-bounds",
        /// An initial value does not fit its variable.
        BadInitialiser = "bad-initialiser",
        /// A length, a bound, a `case` or the first value of a global cannot be worked out by the compiler.
        NotConstant = "not-constant",
        /// A function or a variable is declared and used, but never defined.
        UndefinedFunction = "undefined-function",
        /// A type of C is needed whole, but only its name has been declared.
        IncompleteType = "incomplete-type",
        /// A function of C has no type, and so gives an `int`.
        ImplicitInt = "implicit-int",
        /// The condition of a `_Static_assert` is false.
        FailedAssertion = "failed-assertion",
        /// A `goto` names no label of its function.
        UndefinedLabel = "undefined-label",
        /// The program has nowhere to start.
        NoMain = "no-main",
        /// `main` has the wrong parameters, or the wrong result.
        BadMain = "bad-main",
    }
    "Expressions" {
        /// A value has a type that its place does not take.
        TypeMismatch = "type-mismatch",
        /// A pointer is mixed with a number, or with a pointer to something else, without a cast.
        PointerMismatch = "pointer-mismatch",
        /// A structure or a union has no member of this name.
        NoSuchMember = "no-such-member",
        /// A function, a procedure or a type stands where a value is needed.
        NotAVariable = "not-a-variable",
        /// What is called in an expression is no function.
        NotAFunction = "not-a-function",
        /// What is called is no procedure.
        NotAProcedure = "not-a-procedure",
        /// What stands for a type is none.
        NotAType = "not-a-type",
        /// What is indexed is no array.
        NotAnArray = "not-an-array",
        /// An array stands where one of its elements is needed.
        MissingIndex = "missing-index",
        /// What is assigned to is no variable or element.
        NotAssignable = "not-assignable",
        /// A constant is assigned to, or read into.
        AssignToConstant = "assign-to-constant",
        /// An array that is declared from 1 is indexed with 0, and so is made to start at 0.
        IndexZero = "index-zero",
        /// A constant index will stop the program if it is reached.
        IndexOutOfBounds = "index-out-of-bounds",
        /// A call has too many arguments, or too few.
        ArgumentCount = "argument-count",
        /// An argument has a type that its parameter does not take.
        ArgumentType = "argument-type",
        /// The rows of an array are not as long as its parameter says.
        ArrayShape = "array-shape",
        /// A constant array is given to a function that could change it.
        ConstArgument = "const-argument",
        /// The format of `printf` or `scanf` is not a string in quotes.
        FormatString = "format-string",
        /// A format has a character that this edition of SysY forbids.
        FormatCharacter = "format-character",
        /// A format asks for another number of values than it is given.
        FormatCount = "format-count",
        /// A conversion in a format is unknown, or does not suit its value.
        FormatConversion = "format-conversion",
    }
    "Statements" {
        /// A `break`, `continue` or `exit` has no loop around it.
        OutsideLoop = "outside-loop",
        /// A `case` or a `default` has no `switch` around it.
        OutsideSwitch = "outside-switch",
        /// A `switch` has one value twice, or two `default`s.
        RepeatedCase = "repeated-case",
        /// A function with a result lacks the `return` that its language asks for.
        MissingReturn = "missing-return",
        /// A value is returned where there is no result.
        ReturnValue = "return-value",
        /// A `return` lacks the value that its function has to give.
        ReturnNothing = "return-nothing",
    }
    "The file as a whole" {
        /// Neither the name of the file nor its text tells its language.
        UnknownLanguage = "unknown-language",
        /// The language was guessed, and this is the guess.
        Language = "language",
        /// The edition of SysY was guessed, or a word belongs to another.
        Edition = "edition",
        /// What was asked for does not apply to this file.
        Usage = "usage",
        /// Something is nested or chained past a limit.
        TooDeep = "too-deep",
        /// Data, an expansion or a picture is past a limit.
        TooLarge = "too-large",
        /// A function would take minutes to optimise, so `-O0` is used.
        NotOptimised = "not-optimised",
        /// The program needs more memory than spim has by default, or than MARS has.
        SimulatorLimits = "simulator-limits",
        /// A library exports a name that its own run-time routines need from libc.
        HidesLibc = "hides-libc",
        /// coursec itself has a bug, which is worth reporting.
        Internal = "internal",
    }
    "Files of code" {
        /// A line of MIPS assembly cannot be assembled, or is skipped.
        BadAssembly = "bad-assembly",
        /// LLVM IR is malformed, or breaks one of LLVM's rules.
        BadLlvm = "bad-llvm",
        /// A `.pcode` file is malformed.
        BadPcode = "bad-pcode",
        /// A `.stack` file is malformed.
        BadStackCode = "bad-stack-code",
    }
    "Grammars and automata" {
        /// A grammar file is malformed.
        BadGrammar = "bad-grammar",
        /// A regular expression, or a file of token rules, is malformed.
        BadTokenRule = "bad-token-rule",
        /// A symbol that looks like a nonterminal has no rule.
        UndefinedSymbol = "undefined-symbol",
        /// A nonterminal derives no string of terminals.
        Unproductive = "unproductive",
        /// No derivation from the start symbol uses a nonterminal.
        Unreachable = "unreachable",
        /// Symbols that touch are read as several.
        RunTogether = "run-together",
        /// The method's table has conflicts.
        Conflicts = "conflicts",
        /// The input has something that is no terminal of the grammar, or that no token rule matches.
        BadInput = "bad-input",
        /// A notation can be read in several ways, and this says which was taken.
        GuessedNotation = "guessed-notation",
        /// Earlier rules of a scanner match all that this one does.
        UnmatchableRule = "unmatchable-rule",
        /// An action of a Flex file may change the tokens in a way that is not followed.
        SkippedAction = "skipped-action",
        /// An automaton does not accept the input.
        Rejected = "rejected",
    }
}

#[cfg(test)]
mod tests {
    use super::INDEX;
    use crate::expected::assert_file_holds;

    #[test]
    fn the_manual_lists_every_code() {
        let mut page = String::from(
            "# Diagnostics\n\n\
             Each message has one of these codes: in brackets for a person, as `code` in JSON, and as a `Problem` in Rust.\n\
             [The command line](cli.md#diagnostics) has the formats, and [SysY](sysy.md#error-codes) the course's letters.\n\
             This page is generated from `src/source/problem.rs`: see [Testing](testing.md).\n",
        );
        for (heading, entries) in INDEX {
            page += &format!("\n## {heading}\n\n| code | meaning |\n|---|---|\n");
            for (code, meaning) in *entries {
                page += &format!("| `{code}` |{} |\n", meaning.replace('|', "\\|"));
            }
        }
        assert_file_holds("docs/diagnostics.md", &page);
    }
}
