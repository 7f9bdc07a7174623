//! The flags of `test`, `generate` and `reduce`. The comments on them are the text of `--help`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use coursec::grading::Stage;

const MOST_PROGRAMS: i64 = 100_000;
const MOST_LINES: i64 = 5_000;
const MOST_SECONDS: f64 = 86_400.0;

fn stage_parser() -> impl TypedValueParser<Value = Stage> {
    let named = |name: String| Stage::ALL.into_iter().find(|stage| stage.name() == name).expect("it is one of them");
    PossibleValuesParser::new(Stage::ALL.map(Stage::name)).map(named)
}

fn seconds(text: &str) -> Result<f64, String> {
    match text.parse() {
        Ok(seconds) if seconds > 0.0 && seconds <= MOST_SECONDS => Ok(seconds),
        _ => Err(format!("it must be a number above 0, and at most {MOST_SECONDS}")),
    }
}

#[derive(Args)]
pub struct Calling {
    /// How to start your compiler. It reads testfile.txt, unless COMMAND has {source} and perhaps {output}
    #[arg(long, value_name = "COMMAND")]
    pub compiler: String,
    /// How long your compiler may take for one program, and how long its code may run
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: f64,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ReportFormat {
    Human,
    /// One object a line
    Json,
    Junit,
    Html,
}

#[derive(Args)]
pub struct Test {
    /// Sources, folders or zip files of cases
    #[arg(value_name = "PATH", required_unless_present = "random")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub calling: Calling,
    /// What to judge; may be given again [default: each stage whose file your compiler writes]
    #[arg(long, value_delimiter = ',', value_parser = stage_parser())]
    pub stage: Vec<Stage>,
    /// Try N random programs, and shrink the first that fail
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MOST_PROGRAMS))]
    pub random: Option<u32>,
    /// The seed of the first random program
    #[arg(long, value_name = "N", default_value = "1")]
    pub seed: u64,
    /// The folder in which to leave the shrunk programs, as cases [default: only show them]
    #[arg(long, value_name = "DIR")]
    pub keep: Option<PathBuf>,
    /// How many cases to try at once [default: one for each processor]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// The report, on standard output
    #[arg(long, default_value = "human")]
    pub format: ReportFormat,
}

#[derive(Args)]
pub struct Generate {
    /// The seed of the first program
    #[arg(long, value_name = "N", default_value = "1")]
    pub seed: u64,
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u32).range(1..=MOST_PROGRAMS))]
    pub count: u32,
    /// About how long each is
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MOST_LINES))]
    pub lines: Option<u32>,
    /// Plant errors that the course has letters for, and list them in a .errors file
    #[arg(long)]
    pub faulty: bool,
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct Reduce {
    /// The program that your compiler fails
    pub file: PathBuf,
    #[command(flatten)]
    pub calling: Calling,
    /// [default: the first that fails]
    #[arg(long, value_parser = stage_parser())]
    pub stage: Option<Stage>,
    /// The program's input [default: the one that the course's layout has beside it]
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// Stop after this many calls of your compiler
    #[arg(long, value_name = "N", default_value = "300")]
    pub max_calls: NonZeroUsize,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
}
