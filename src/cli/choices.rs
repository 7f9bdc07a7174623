//! The values that flags choose from. Once one is released it stays, so the library's names are not exposed here.
//!
//! The page's requests take the same values, which `tests/inside/page.rs` checks.

use clap::ValueEnum;

/// Declares the values of a flag, and the library's value for each, which has the same name unless `=` gives another.
macro_rules! choices {
    ($name:ident for $theirs:ident { $($(#[$meta:meta])* $own:ident $(= $other:ident)?,)* }) => {
        #[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
        pub enum $name { $($(#[$meta])* $own,)* }

        impl From<$name> for coursec::$theirs {
            fn from(choice: $name) -> coursec::$theirs {
                match choice { $($name::$own => choices!(@theirs $theirs $own $($other)?),)* }
            }
        }
    };
    (@theirs $theirs:ident $own:ident) => { coursec::$theirs::$own };
    (@theirs $theirs:ident $own:ident $other:ident) => { coursec::$theirs::$other };
}

choices!(Level for Level {
    /// The textbook translation
    #[value(name = "0")] O0,
    /// SSA clean-up and register allocation
    #[value(name = "1")] O1,
    /// Every optimisation
    #[value(name = "2")] O2,
});
choices!(Engine for Engine { Pcode, Mips, Stack, Llvm, });
choices!(Like for Simulator { Mars, Spim, });
choices!(Target for Target { Mips, Pcode, Ppc, Stack, Llvm, });
choices!(Read for ReadMode {
    /// Whole lines: works in the simulators' console windows
    Line,
    /// Blocks: for piped input with long lines
    Stream,
    /// The bare system calls that the SysY graders expect
    Syscall,
});
choices!(Until for Phase { Lex, Syntax, Semantics, });
choices!(Format for Format { Text, Csv, Json, Dot, Svg, });
choices!(Method for Method { Lr1, Lalr, Slr, Lr0, Ll1, });
choices!(Notation for Notation {
    /// Spaces part the symbols, and each stands for itself
    Words,
    /// Each character is a symbol, as in S->aSb
    Letters,
    /// Brackets and * + ? are operators, unless they are in quotes
    Ebnf,
});
choices!(Removal for Removal {
    /// A -> A x, also by way of other nonterminals
    LeftRecursion,
    /// Alternatives that start alike: left factoring
    CommonPrefixes,
    /// A -> ε
    Empty,
    /// A -> B
    Unit,
    /// Unproductive and unreachable symbols
    Useless,
});
choices!(Report for DiagnosticFormat { Human = Plain, Json, Course, });
choices!(Stage for Stage {
    /// The scanner's tokens
    Tokens,
    /// The parser's reductions, in its order
    Reductions,
    /// The parse tree
    Tree,
    /// Tokens and nonterminals, as the SysY course prints them
    Syntax,
    /// The abstract syntax tree
    Ast,
    /// The symbol table
    Symbols,
    /// The table of functions
    Functions,
    /// The checked program, with its types
    Hir,
    /// Three-address code
    Tac,
    /// Three-address code as quadruples
    Quads,
    /// The flow graph
    Cfg,
    /// SSA form, after the passes
    Ssa,
    /// What each pass changed
    Passes,
    /// The registers that each instruction got
    Registers,
    /// The P-code listing
    Pcode,
});

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Format::Text => "txt",
            Format::Csv => "csv",
            Format::Json => "json",
            Format::Dot => "dot",
            Format::Svg => "svg",
        }
    }

    pub fn is_picture(self) -> bool {
        matches!(self, Format::Dot | Format::Svg)
    }
}

impl Target {
    pub fn extension(self) -> &'static str {
        match self {
            Target::Mips | Target::Ppc => "s",
            Target::Stack => "stack",
            Target::Llvm => "ll",
            Target::Pcode => "pcode",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Stats {
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum JudgeStage {
    Tokens,
    Syntax,
    Symbols,
    Errors,
    Pcode,
    Mips,
    Llvm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Show {
    /// The numbered productions
    Rules,
    /// The FIRST sets
    First,
    /// The FOLLOW sets
    Follow,
    /// The item sets and their transitions
    States,
    /// The ACTION table
    Action,
    /// The GOTO table
    Goto,
    /// Both tables side by side, or the LL(1) prediction table
    Table,
    /// The conflicts by cause, with counterexamples; status 1 if there are any
    Conflicts,
    /// The parse of --input, step by step
    Steps,
    /// Counts of symbols, states and conflicts
    Summary,
    /// Each of these, as files in the folder -o
    All,
    /// Rules for the same language, without what --remove names
    Transform,
}

impl Show {
    /// `None` for those that are more than a view of the grammar.
    pub fn of_grammar(self) -> Option<coursec::Show> {
        match self {
            Show::Rules => Some(coursec::Show::Rules),
            Show::First => Some(coursec::Show::First),
            Show::Follow => Some(coursec::Show::Follow),
            Show::States => Some(coursec::Show::States),
            Show::Action => Some(coursec::Show::Action),
            Show::Goto => Some(coursec::Show::Goto),
            Show::Table => Some(coursec::Show::Table),
            Show::Conflicts => Some(coursec::Show::Conflicts),
            Show::Summary => Some(coursec::Show::Summary),
            Show::Steps | Show::All | Show::Transform => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum AutomatonShow {
    /// Thompson's NFA
    Nfa,
    /// The subset construction, with each state's set
    Dfa,
    /// The minimal DFA, with its rounds of partitions
    Minimal,
    /// The run on --input; status 1 if it is rejected
    Steps,
}

impl AutomatonShow {
    /// `None` for the steps.
    pub fn construction(self) -> Option<coursec::Construction> {
        match self {
            AutomatonShow::Nfa => Some(coursec::Construction::Nfa),
            AutomatonShow::Dfa => Some(coursec::Construction::Dfa),
            AutomatonShow::Minimal => Some(coursec::Construction::Minimal),
            AutomatonShow::Steps => None,
        }
    }
}
