//! The commands and their flags. The comments on them are the text of `--help`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use coursec::{Language, Options};

use super::choices::{
    AutomatonShow, Engine, Format, JudgeStage, Level, Like, Method, Notation, Read, Removal, Report, Show, Stage,
    Stats, Target, Until,
};
use super::grading::{Generate, Reduce, Test};

const EXAMPLES: &str = "\
Examples:
  coursec run primes.pl0                   compile to P-code and run
  coursec run sort.sy --on mips -O2 --stats
  coursec build sort.sy -O2                write sort.s for SPIM, QtSpim and MARS
  coursec check testfile.txt --lang sysy2024 --format course
  coursec test --random 50 --compiler ./Compiler --lang sysy2025
  coursec dump tree primes.pl0 -o tree.svg
  coursec grammar table expr.txt --method slr
  coursec automaton dfa \"(a|b)*abb\"
  coursec serve                            see every stage in the browser

Exit status: 0 success (for `run`, the program's own), 1 errors in the input,
2 wrong usage or a file that cannot be read or written, 70 a run-time fault.";

/// A compiler for the languages that compiler courses teach, with every stage visible
#[derive(Parser)]
#[command(name = "coursec", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// The language [default: from the file's extension, or else its content]
    #[arg(long, global = true, value_parser = language_parser())]
    pub lang: Option<Language>,
}

fn language_parser() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::all().map(Language::name)).try_map(|name| name.parse::<Language>())
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a source file, a .pcode or .stack file, MIPS assembly or LLVM IR
    #[command(
        after_help = "Examples:\n  coursec run primes.pl0 --trace\n  coursec run sort.sy --on mips -O2 --stats < input.txt\n  coursec run mips.txt --like mars --profile"
    )]
    Run(Run),
    /// Compile source files
    #[command(after_help = "Examples:\n  coursec build sort.sy -O2\n  coursec build primes.pl0 --target pcode -o -")]
    Build(Build),
    /// Report errors without compiling
    #[command(
        after_help = "Examples:\n  coursec check *.pl0\n  coursec check testfile.txt --lang sysy2025 --format course"
    )]
    Check(Check),
    /// Show one stage of the compiler
    #[command(
        after_help = "Examples:\n  coursec dump reductions primes.pl0\n  coursec dump passes sort.sy -O2\n  coursec dump tree primes.pl0 -o tree.svg"
    )]
    Dump(Dump),
    /// Show a grammar's sets, tables, conflicts or parse steps, or transform it
    #[command(
        after_help = "Examples:\n  coursec grammar first expr.txt\n  coursec grammar conflicts parser.y --method lalr\n  coursec grammar steps --lang c --input sort.c\n  coursec grammar transform expr.txt --remove left-recursion --steps\n  coursec grammar all --lang pl0 --format csv -o tables"
    )]
    Grammar(GrammarArguments),
    /// Show the NFA, DFA or minimal DFA of a regular expression or a scanner, or run it
    #[command(
        after_help = "Examples:\n  coursec automaton nfa \"(a|b)*abb\" -o nfa.svg\n  coursec automaton minimal --lang pl0\n  coursec automaton steps --file scanner.l --input \"if x1 <= 10\""
    )]
    Automaton(AutomatonArguments),
    /// Open a page that shows every stage as you type
    #[command(after_help = "Examples:\n  coursec serve\n  coursec serve primes.pl0 --port 8080 --no-open")]
    Serve(Serve),
    /// Write every stage as one HTML file that prints well
    #[command(after_help = "Example:\n  coursec report primes.pl0 -o primes.html")]
    Report(WriteReport),
    /// Answer one request of the page, for `serve`
    #[command(hide = true)]
    Answer { route: String },
    /// Read testfile.txt and write the files that the SysY course's grader reads
    #[command(after_help = "Example:\n  coursec judge mips --lang sysy2025")]
    Judge(Judge),
    /// Test your compiler on a course's cases or on random programs, and shrink what it fails
    #[command(
        after_help = "Examples:\n  coursec test tests.zip --compiler \"java -jar Compiler.jar\" --lang sysy2025\n  coursec test --random 100 --compiler ./Compiler --lang sysy2024 --stage mips\n  coursec test functional --compiler \"./compiler -S -o {output} {source}\""
    )]
    Test(Test),
    /// Write random programs with their input and output
    #[command(after_help = "Example:\n  coursec generate --lang sysy2025 --count 20 -o tests")]
    Generate(Generate),
    /// Shrink a program that your compiler fails
    #[command(
        after_help = "Example:\n  coursec reduce testfile.txt --compiler ./Compiler --lang sysy2024 --input in.txt -o small.sy"
    )]
    Reduce(Reduce),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  coursec completions bash > ~/.local/share/bash-completion/completions/coursec")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Compile {
    /// How much to optimise native code
    #[arg(short = 'O', value_name = "LEVEL", default_value = "1", overrides_with = "level")]
    level: Level,
    /// Drop the checks of indexes and divisors
    #[arg(long)]
    unchecked: bool,
    /// How MIPS code reads its input [default: line; sysy-national reads a stream in MARS]
    #[arg(long)]
    read: Option<Read>,
}

impl Compile {
    pub fn options(&self, language: Option<Language>) -> Options {
        let mut options = options_for(language);
        options.level = self.level.into();
        options.unchecked = self.unchecked;
        options.read = self.read.map(Into::into);
        options
    }
}

pub fn options_for(language: Option<Language>) -> Options {
    let mut options = Options::default();
    options.language = language;
    options
}

#[derive(Args)]
pub struct Run {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The machine that runs a source file [default: pcode, or mips with --like or --profile]
    #[arg(long)]
    pub on: Option<Engine>,
    /// Take and do exactly what this MIPS simulator does
    #[arg(long, value_name = "SIMULATOR")]
    pub like: Option<Like>,
    #[command(flatten)]
    pub compile: Compile,
    /// Count the instructions that are executed, on standard error
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    pub stats: Option<Stats>,
    /// Show the costliest functions and lines, on standard error
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    pub profile: Option<Stats>,
    /// Print each step on standard error
    #[arg(long)]
    pub trace: bool,
    /// Stop at a read of what was never set, an index or pointer outside its object, or a missing result
    #[arg(long, conflicts_with_all = ["on", "like", "stats", "profile", "trace", "unchecked"])]
    pub strict: bool,
    /// Stop with a fault after this many instructions
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
}

#[derive(Args)]
pub struct Build {
    /// The programs, or - for standard input
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    #[arg(long, default_value = "mips")]
    pub target: Target,
    #[command(flatten)]
    pub compile: Compile,
    /// The file or the folder to write, or - for standard output [default: beside the source]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Check {
    /// The programs, or - for standard input
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    #[arg(long, default_value = "human")]
    pub format: Report,
    /// The last phase to run
    #[arg(long, default_value = "semantics")]
    pub until: Until,
    /// Take only the assembly that this MIPS simulator takes
    #[arg(long, value_name = "SIMULATOR")]
    pub like: Option<Like>,
}

#[derive(Args)]
pub struct Dump {
    pub stage: Stage,
    /// The program, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub compile: Compile,
    /// [default: from the extension of OUT, or else text]
    #[arg(long)]
    pub format: Option<Format>,
    /// The file to write, where .pdf and .png need Graphviz [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Serve {
    /// The program that the editor starts with
    pub file: Option<PathBuf>,
    /// 0 is any free port [default: 8737, or the next one that is free]
    #[arg(long, value_name = "N")]
    pub port: Option<u16>,
    /// Only print the address, and start no browser
    #[arg(long)]
    pub no_open: bool,
}

#[derive(Args)]
pub struct WriteReport {
    /// The program, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub compile: Compile,
    /// The file to write, or - for standard output [default: beside the source]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Judge {
    pub stage: JudgeStage,
    /// How much to optimise MIPS code
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2", overrides_with = "level")]
    pub level: Level,
}

#[derive(Args)]
pub struct GrammarArguments {
    pub show: Show,
    /// Plain rules, EBNF, a Bison file or a productions.txt; or give --lang for a built-in grammar
    pub grammar: Option<PathBuf>,
    #[arg(long, default_value = "lr1")]
    pub method: Method,
    /// What to parse: a program for a built-in grammar, or else terminals parted by spaces
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// A Flex file, or lines of `name regex`, with which --input may be any text
    #[arg(long, value_name = "FILE", requires = "grammar")]
    pub tokens: Option<PathBuf>,
    /// What `transform` removes; several are parted by commas, and removed in turn
    #[arg(long, value_name = "WHAT", value_delimiter = ',', required_if_eq("show", "transform"))]
    pub remove: Vec<Removal>,
    /// Show the steps of `transform` too, as comments
    #[arg(long, requires = "remove")]
    pub steps: bool,
    /// What the file writes for the empty string, besides ε [default: a guess]
    #[arg(long, value_name = "SYMBOL", requires = "grammar", allow_hyphen_values = true)]
    pub empty: Option<String>,
    /// How the file writes the right sides of its rules [default: a guess]
    #[arg(long, requires = "grammar")]
    pub notation: Option<Notation>,
    /// The start symbol [default: the one that the file names, or else its first]
    #[arg(long, value_name = "SYMBOL", requires = "grammar")]
    pub start: Option<String>,
    /// [default: from the extension of PATH, or else text]
    #[arg(long)]
    pub format: Option<Format>,
    /// The file to write, where .pdf and .png need Graphviz [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct AutomatonArguments {
    pub show: AutomatonShow,
    /// A regular expression; or give --file, or --lang for a built-in scanner
    #[arg(allow_hyphen_values = true)]
    pub regex: Option<String>,
    /// A Flex file, or lines of `name regex`
    #[arg(long, value_name = "RULES")]
    pub file: Option<PathBuf>,
    /// The text to run on
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub input: Option<String>,
    /// A file with the text to run on
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    pub input_file: Option<PathBuf>,
    /// [default: from the extension of PATH, or else text]
    #[arg(long)]
    pub format: Option<Format>,
    /// The file to write, where .pdf and .png need Graphviz [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
}
