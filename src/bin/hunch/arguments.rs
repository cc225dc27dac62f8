//! The command line's options.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{ArgAction, ArgGroup, Parser, ValueEnum};
use hunch::{Options, Term, WarningKind};

const EXIT_CODES: &str = "\
Exit codes: 10 an answer set was found, 20 there is none, 30 found and the search is complete,
1 or 11 stopped by the time limit or a signal, 0 stopped by the conflict limit, 65 error.";

/// Finds the answer sets of a logic program, following its #heuristic directives.
#[derive(Parser)]
#[command(name = "hunch", version, after_help = EXIT_CODES)]
#[command(args_override_self = true, infer_long_args = true, disable_version_flag = true)]
#[command(group(ArgGroup::new("question").multiple(true)))]
pub struct Arguments {
    /// Programs to read; `-` or none reads standard input. A bare number stands for -n
    pub files: Vec<PathBuf>,
    /// Stop after N answer sets; 0 for all [default: 1, or 0 for optimisation and consequences]
    #[arg(short = 'n', long, value_name = "N")]
    pub models: Option<u64>,
    /// Set a constant
    #[arg(short = 'c', long = "const", value_name = "NAME=TERM", value_parser = parse_constant)]
    pub constants: Vec<(String, String)>,
    /// Refuse #include
    #[arg(long)]
    pub no_include: bool,
    /// Print version
    #[arg(short = 'v', long, action = ArgAction::Version)]
    version: (),

    /// 0 text, 2 JSON, 3 nothing
    #[arg(long, value_name = "FORMAT", default_value = "0", hide_possible_values = true, help_heading = "Output")]
    pub outf: Format,
    /// MODELS[,COSTS]: print 0 all, 1 the last, 2 none
    #[arg(short, long, value_name = "LEVELS", value_parser = parse_quiet, help_heading = "Output")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "2")]
    pub quiet: Option<Quiet>,
    /// 0 prints only the answers and the result
    #[arg(short = 'V', long, value_name = "LEVEL", help_heading = "Output")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    pub verbose: Option<u8>,
    /// none, all, or [no-] atom-undefined, operation-undefined, idle-directive, other
    #[arg(short = 'W', long, value_name = "KIND", value_parser = parse_warn, help_heading = "Output")]
    warn: Vec<(&'static [WarningKind], bool)>,
    /// Print statistics, with a row for each rule and each directive
    #[arg(short, long, value_name = "LEVEL", help_heading = "Output")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    pub stats: Option<u8>,
    /// Print every atom, whatever #show says
    #[arg(long, help_heading = "Output")]
    all_atoms: bool,

    /// opt, optN or ignore [default: opt]
    #[arg(long, value_name = "MODE", help_heading = "Search")]
    opt_mode: Option<String>,
    /// auto, brave or cautious [default: auto]
    #[arg(short, long, value_name = "MODE", help_heading = "Search")]
    enum_mode: Option<String>,
    /// Count answer sets as one if they agree on the #project atoms, or else on the shown atoms
    #[arg(long, help_heading = "Search")]
    project: bool,
    /// auto, lazy or eager [default: auto]
    #[arg(long, value_name = "REGIME", help_heading = "Search")]
    grounding: Option<String>,
    /// strict, alternate or off [default: strict]
    #[arg(long, value_name = "MODE", help_heading = "Search")]
    directives: Option<String>,
    /// Accepted for clingo's sake: directives are followed without it
    #[arg(long, value_name = "NAME", value_parser = ["Domain"], ignore_case = true, help_heading = "Search")]
    heuristic: Option<String>,
    /// auto, none, luby, geometric or adaptive [default: auto]
    #[arg(long, value_name = "POLICY", help_heading = "Search")]
    restarts: Option<String>,
    /// Conflicts before the first Luby or geometric restart [default: 100]
    #[arg(long, value_name = "N", help_heading = "Search")]
    restart_interval: Option<String>,
    /// Break ties among directives at random
    #[arg(long, help_heading = "Search")]
    random_ties: bool,
    /// The source of all randomness [default: 0]
    #[arg(long, value_name = "N", help_heading = "Search")]
    seed: Option<String>,
    /// Run N searches side by side [default: 1]
    #[arg(short, long, alias = "parallel-mode", value_name = "N", help_heading = "Search")]
    threads: Option<String>,

    /// Stop after this time; 0 for no limit
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Limits")]
    time_limit: Option<Duration>,
    /// Stop after N conflicts
    #[arg(long, alias = "solve-limit", value_name = "N", help_heading = "Limits")]
    pub conflict_limit: Option<u64>,
    /// Fail rather than use more memory; 0 for no limit
    #[arg(long, value_name = "MB", help_heading = "Limits")]
    memory_limit: Option<String>,

    /// Write each step of the search as a line of JSON
    #[arg(long, value_name = "FILE", help_heading = "Debugging directives")]
    pub trace: Option<PathBuf>,
    /// List the N best applicable directives
    #[arg(long, value_name = "N", group = "question", help_heading = "Debugging directives")]
    pub best: Option<usize>,
    /// Tell what keeps each directive from deciding this atom
    #[arg(long, value_name = "ATOM", value_parser = parse_atom, allow_hyphen_values = true)]
    #[arg(group = "question", help_heading = "Debugging directives")]
    pub why_not: Vec<Term>,
    /// Answer --best and --why-not after K steps [default: 0]
    #[arg(long, value_name = "K", requires = "question", help_heading = "Debugging directives")]
    pub at_step: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[value(name = "0")]
    Text,
    #[value(name = "2")]
    Json,
    #[value(name = "3")]
    Nothing,
}

/// For which models something is printed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Which {
    #[default]
    All,
    /// The last, or all that are proven optimal.
    Last,
    None,
}

#[derive(Clone, Copy, Default)]
pub struct Quiet {
    pub atoms: Which,
    pub costs: Which,
}

impl Arguments {
    pub fn from_environment() -> clap::error::Result<Self> {
        let mut arguments = Self::try_parse_from(std::env::args_os().map(separate_level))?;
        let count = |file: &PathBuf| file.to_str().and_then(|word| word.parse::<u64>().ok());
        arguments.models = arguments.files.iter().rev().find_map(count).or(arguments.models);
        arguments.files.retain(|file| count(file).is_none());
        if arguments.files.is_empty() {
            arguments.files.push("-".into());
        }
        Ok(arguments)
    }

    /// The library knows its options by the same names, and checks their values.
    pub fn options(&self) -> hunch::Result<Options> {
        let mut options = Options::new();
        (options.project, options.all_atoms, options.random_ties) = (self.project, self.all_atoms, self.random_ties);
        for (name, value) in [
            ("opt-mode", &self.opt_mode),
            ("enum-mode", &self.enum_mode),
            ("grounding", &self.grounding),
            ("directives", &self.directives),
            ("restarts", &self.restarts),
            ("restart-interval", &self.restart_interval),
            ("seed", &self.seed),
            ("threads", &self.threads),
            ("memory-limit", &self.memory_limit),
        ] {
            if let Some(value) = value {
                options.set(name, value)?;
            }
        }
        Ok(options)
    }

    pub fn deadline(&self, start: Instant) -> Option<Instant> {
        start.checked_add(self.time_limit.filter(|limit| !limit.is_zero())?)
    }

    pub fn muted_warnings(&self) -> Vec<WarningKind> {
        let mut muted = Vec::new();
        for &(kinds, enabled) in &self.warn {
            muted.retain(|kind| !kinds.contains(kind));
            muted.extend(kinds.iter().filter(|_| !enabled));
        }
        muted
    }
}

/// clingo writes an optional level straight after the letter, as in `-q1`, where clap wants `-q=1`.
fn separate_level(argument: OsString) -> OsString {
    match argument.to_str().and_then(|text| text.split_at_checked(2)) {
        Some((flag @ ("-q" | "-V" | "-s"), level)) if level.starts_with(|first: char| first.is_ascii_digit()) => {
            format!("{flag}={level}").into()
        }
        _ => argument,
    }
}

fn parse_constant(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=TERM")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

/// clingo's third level is for multi-shot solving, and has no effect.
fn parse_quiet(text: &str) -> Result<Quiet, &'static str> {
    let level = |digit| match digit {
        "0" => Some(Which::All),
        "1" => Some(Which::Last),
        "2" => Some(Which::None),
        _ => None,
    };
    match text.split(',').map(level).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[both]) => Ok(Quiet { atoms: both, costs: both }),
        Some(&[atoms, costs] | &[atoms, costs, _]) => Ok(Quiet { atoms, costs }),
        _ => Err("expected MODELS[,COSTS], each 0, 1 or 2"),
    }
}

fn parse_warn(text: &str) -> Result<(&'static [WarningKind], bool), &'static str> {
    use WarningKind::{IdleDirective, Other, UndefinedAtom, UndefinedOperation};
    let (name, enabled) = text.strip_prefix("no-").map_or((text, text != "none"), |name| (name, false));
    let kinds: &[WarningKind] = match name {
        "all" | "none" => &[UndefinedAtom, UndefinedOperation, IdleDirective, Other],
        "atom-undefined" => &[UndefinedAtom],
        "operation-undefined" => &[UndefinedOperation],
        "idle-directive" => &[IdleDirective],
        "other" | "file-included" | "global-variable" => &[Other],
        _ => return Err("expected none, all, or [no-] atom-undefined, operation-undefined, idle-directive or other"),
    };
    Ok((kinds, enabled))
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds")
}

fn parse_atom(text: &str) -> Result<Term, String> {
    let term: Term = text.parse().map_err(|error: hunch::Error| error.message().to_owned())?;
    if term.name().is_none_or(str::is_empty) { Err("expected a ground atom".to_owned()) } else { Ok(term) }
}
