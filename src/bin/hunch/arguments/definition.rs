//! The options that the command implements.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::error::ErrorKind;
use clap::{ArgAction, ArgGroup, CommandFactory, FromArgMatches, Parser};
use hunch::{Options, WarningKind};

use super::pattern::Pattern;
use super::translate::{Translation, translate};
use super::values::{
    AtomFormat, Costs, Format, Gap, Quiet, Which, parse_atom_format, parse_conflicts, parse_constant, parse_costs,
    parse_gap, parse_models, parse_quiet, parse_seconds, parse_separator, parse_signature, parse_strategy, parse_warn,
    parse_word,
};

const EPILOGUE: &str = "\
clingo's other options are ignored with a notice if they only tune its search, and are refused otherwise.

Exit codes: 10 an answer set was found, 20 there is none, 30 found and the search is complete,
1 or 11 stopped by the time limit or a signal, 0 stopped by the conflict limit, 65 error.";

/// Finds the answer sets of a logic program, following its #heuristic directives.
#[derive(Parser)]
#[command(name = "hunch", version, after_help = EPILOGUE)]
#[command(args_override_self = true, disable_version_flag = true)]
#[command(group(ArgGroup::new("question").multiple(true)))]
pub struct Arguments {
    /// Programs to read; `-` or none reads standard input. A bare number stands for -n
    pub files: Vec<PathBuf>,
    /// Stop after N answer sets; 0 for all [default: 1, or 0 for optimisation and consequences]
    #[arg(short = 'n', long, value_name = "N", value_parser = parse_models)]
    models: Option<i128>,
    /// Set a constant
    #[arg(short = 'c', long = "const", value_name = "NAME=TERM", value_parser = parse_constant)]
    pub constants: Vec<(String, String)>,
    /// Refuse #include and #script
    #[arg(long)]
    pub no_include: bool,
    /// Print version
    #[arg(short = 'v', long, action = ArgAction::Version)]
    version: (),
    /// Allow no second step of the incremental mode
    #[arg(long)]
    pub single_shot: bool,
    /// The command never waits for destructors.
    #[arg(long, hide = true)]
    fast_exit: bool,
    /// `gringo` goes with --text. Neither it nor `clasp` changes anything.
    #[arg(long, hide = true, value_parser = ["clingo", "gringo", "clasp"], ignore_case = true)]
    mode: Option<String>,
    #[arg(skip)]
    tuning: Vec<String>,

    /// 0 text, 1 competition, 2 JSON, 3 nothing
    #[arg(long, value_name = "FORMAT", default_value = "0", hide_possible_values = true, help_heading = "Output")]
    pub outf: Format,
    /// Print the ground program instead of solving it
    #[arg(long, help_heading = "Output")]
    pub text: bool,
    /// Print each atom in this text, in place of %0
    #[arg(long, value_name = "TEXT", value_parser = parse_atom_format, help_heading = "Output")]
    pub out_atomf: Option<AtomFormat>,
    /// Separate atoms, and costs, by this character [default: a space]
    #[arg(long, value_name = "CHARACTER", value_parser = parse_separator, help_heading = "Output")]
    pub out_ifs: Option<char>,
    /// Leave out the atoms whose names start with _
    #[arg(long, help_heading = "Output")]
    pub out_hide_aux: bool,
    /// Show these predicates, as #show does
    #[arg(long, value_name = "NAME/ARITY,...", value_parser = parse_signature, value_delimiter = ',')]
    #[arg(help_heading = "Output")]
    pub show_preds: Vec<String>,
    /// MODELS[,COSTS]: print 0 all, 1 the last, 2 none
    #[arg(short, long, value_name = "LEVELS", value_parser = parse_quiet, help_heading = "Output")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "2")]
    quiet: Option<Quiet>,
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

    /// opt, optN, enum or ignore, and the most that a model may cost [default: opt]
    #[arg(long, value_name = "MODE[,COST...]", value_parser = parse_word, help_heading = "Search")]
    opt_mode: Option<String>,
    /// auto, bb, usc, lns or lp [default: auto]
    #[arg(long, value_name = "METHOD", value_parser = parse_strategy, help_heading = "Search")]
    opt_strategy: Option<String>,
    /// auto, brave, cautious, record or domRec [default: auto]
    #[arg(short, long, value_name = "MODE", value_parser = parse_word, help_heading = "Search")]
    enum_mode: Option<String>,
    /// Count answer sets as one if they agree on the #project atoms, or else on the shown atoms
    #[arg(long, value_name = "MODE", value_parser = ["auto", "show", "project", "no"], ignore_case = true, help_heading = "Search")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    project: Option<String>,
    /// A modifier for all atoms, or with `,show` for the shown ones: level, pos, true, neg or false
    #[arg(long, value_name = "MODIFIER", value_parser = parse_word, help_heading = "Search")]
    dom_mod: Option<String>,
    /// auto, lazy or eager [default: auto]
    #[arg(long, value_name = "REGIME", value_parser = parse_word, help_heading = "Search")]
    grounding: Option<String>,
    /// Whether numbers become integer variables rather than atoms: auto, on or off [default: auto]
    #[arg(long, value_name = "MODE", value_parser = parse_word, help_heading = "Search")]
    integers: Option<String>,
    /// strict, alternate or off [default: strict]
    #[arg(long, value_name = "MODE", value_parser = parse_word, help_heading = "Search")]
    directives: Option<String>,
    /// What an atom without a sign accepts in a directive: TM or T [default: TM]
    #[arg(long, value_name = "SIGNS", help_heading = "Search")]
    unsigned: Option<String>,
    /// Accepted for clingo's sake: directives are followed without it
    #[arg(long, value_name = "NAME", value_parser = ["Domain"], ignore_case = true, help_heading = "Search")]
    heuristic: Option<String>,
    /// auto, none, luby, geometric or adaptive [default: auto]
    #[arg(long, value_name = "POLICY", value_parser = parse_word, help_heading = "Search")]
    restarts: Option<String>,
    /// Conflicts before the first Luby or geometric restart [default: 100]
    #[arg(long, value_name = "N", help_heading = "Search")]
    restart_interval: Option<String>,
    /// Break ties among directives at random
    #[arg(long, help_heading = "Search")]
    random_ties: bool,
    /// Apply the techniques for large programs to any, to test Hunch
    #[arg(long, hide = true)]
    stress: bool,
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
    #[arg(long, alias = "solve-limit", value_name = "N", value_parser = parse_conflicts, help_heading = "Limits")]
    pub conflict_limit: Option<u64>,
    /// Stop at a model that costs at most this, from the highest priority on
    #[arg(long, value_name = "COST,...", value_parser = parse_costs, help_heading = "Limits")]
    pub opt_stop: Option<Costs>,
    /// Stop once the best cost is within N, or N% of itself, of the lower bound
    #[arg(long, value_name = "N[%]", value_parser = parse_gap, help_heading = "Limits")]
    pub opt_gap: Option<Gap>,
    /// Fail rather than use more memory; 0 for no limit
    #[arg(long, value_name = "MB", help_heading = "Limits")]
    memory_limit: Option<String>,

    /// If there is no answer set, print a minimal set of constraint instances that clash
    #[arg(long, help_heading = "Output")]
    pub explain: bool,

    /// Print directives that are learned from this small instance; give it for each [default time limit: 60]
    #[arg(long, value_name = "FILE", help_heading = "Learning directives")]
    #[arg(conflicts_with_all = ["text", "explain", "trace", "question", "at_conflict"])]
    pub learn_from: Vec<PathBuf>,

    /// Write each step of the search as a line of JSON
    #[arg(long, value_name = "FILE", help_heading = "Debugging directives")]
    pub trace: Option<PathBuf>,
    /// List the N best applicable directives
    #[arg(long, value_name = "N", group = "question", help_heading = "Debugging directives")]
    pub best: Option<usize>,
    /// Tell what keeps each directive from deciding this atom, in which _ stands for any term
    #[arg(long, value_name = "ATOM", value_parser = Pattern::parse, allow_hyphen_values = true)]
    #[arg(group = "question", help_heading = "Debugging directives")]
    pub why_not: Vec<Pattern>,
    /// Answer --best and --why-not after K steps [default: 0]
    #[arg(long, value_name = "K", requires = "question", help_heading = "Debugging directives")]
    pub at_step: Option<u64>,
    /// Tell what conflict N breaks, and answer --best and --why-not after its backjump
    #[arg(long, value_name = "N", conflicts_with = "at_step", help_heading = "Debugging directives")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    pub at_conflict: Option<u64>,
}

impl Arguments {
    pub fn from_environment() -> clap::error::Result<Self> {
        let command = Self::command();
        let Translation { words, tuning } = translate(std::env::args_os(), &command)
            .map_err(|message| clap::Error::raw(ErrorKind::InvalidValue, message + "\n"))?;
        let mut arguments = Self { tuning, ..Self::from_arg_matches(&command.try_get_matches_from(words)?)? };
        if arguments.mode.as_ref().is_some_and(|mode| mode.eq_ignore_ascii_case("gringo")) && !arguments.text {
            let message = "`--mode=gringo` is not supported: Hunch prints ground programs only with `--text`\n";
            return Err(clap::Error::raw(ErrorKind::InvalidValue, message));
        }
        let count = |file: &PathBuf| file.to_str().and_then(|word| word.parse::<u64>().ok());
        arguments.models = arguments.files.iter().rev().find_map(count).map(i128::from).or(arguments.models);
        arguments.files.retain(|file| count(file).is_none());
        if arguments.files.is_empty() {
            arguments.files.push("-".into());
        }
        Ok(arguments)
    }

    /// The library knows its options by the same names, and checks their values.
    pub fn options(&self) -> hunch::Result<Options> {
        let mut options = Options::new();
        (options.all_atoms, options.random_ties, options.stress) = (self.all_atoms, self.random_ties, self.stress);
        for (name, value) in self.settings() {
            options.set(name, &value)?;
        }
        if self.stats.is_some_and(|level| level > 0) {
            options.set("diagnose", "true")?;
        }
        if self.text {
            // The ground program has an atom for each number, and the `#project` statements for whoever reads it.
            options.set("integers", "off")?;
            options.project = true;
        }
        Ok(options)
    }

    fn settings(&self) -> Vec<(&'static str, String)> {
        let project = self.project.as_ref().map(|mode| mode.to_ascii_lowercase()).filter(|mode| mode != "no");
        let settings = [
            ("opt-mode", &self.opt_mode),
            ("opt-strategy", &self.opt_strategy),
            ("enum-mode", &self.enum_mode),
            ("project", &project),
            ("dom-mod", &self.dom_mod),
            ("grounding", &self.grounding),
            ("integers", &self.integers),
            ("directives", &self.directives),
            ("unsigned", &self.unsigned.as_deref().map(str::to_ascii_uppercase)),
            ("restarts", &self.restarts),
            ("restart-interval", &self.restart_interval),
            ("seed", &self.seed),
            ("threads", &self.threads),
            ("memory-limit", &self.memory_limit),
        ];
        settings.into_iter().filter_map(|(name, value)| Some((name, value.clone()?))).collect()
    }

    /// The arguments of the `Control` that a script's `main` gets.
    pub fn for_control(&self) -> Vec<String> {
        let mut settings = self.settings();
        settings.extend(self.constants.iter().map(|(name, value)| ("const", format!("{name}={value}"))));
        settings.extend(self.models.map(|models| ("models", models.to_string())));
        settings.extend(self.conflict_limit.map(|conflicts| ("solve-limit", conflicts.to_string())));
        settings.extend(
            self.opt_stop
                .as_ref()
                .map(|costs| ("opt-stop", costs.0.iter().map(i64::to_string).collect::<Vec<_>>().join(","))),
        );
        settings.extend(
            [("all-atoms", self.all_atoms), ("random-ties", self.random_ties)]
                .map(|(name, is_on)| (name, is_on.to_string())),
        );
        settings.extend(self.muted_warnings().into_iter().map(|kind| match kind {
            WarningKind::UndefinedAtom => ("warn", "no-atom-undefined".to_owned()),
            WarningKind::UndefinedOperation => ("warn", "no-operation-undefined".to_owned()),
            WarningKind::IdleDirective => ("warn", "no-idle-directive".to_owned()),
            _ => ("warn", "no-other".to_owned()),
        }));
        settings.into_iter().map(|(name, value)| format!("--{name}={value}")).collect()
    }

    pub fn models(&self) -> Option<u64> {
        self.models?.try_into().ok()
    }

    /// The competition format has only the last answer, unless more are asked for.
    pub fn quiet(&self) -> Quiet {
        let usual = if self.outf == Format::Competition { Which::Last } else { Which::All };
        self.quiet.unwrap_or(Quiet { atoms: usual, costs: usual })
    }

    /// The one notice of all that was ignored.
    pub fn notice(&self) -> Option<String> {
        let is_due = !self.tuning.is_empty() && !self.muted_warnings().contains(&WarningKind::Other);
        is_due.then(|| format!("info: ignored as tuning for clingo: {}", self.tuning.join(", ")))
    }

    pub fn deadline(&self, start: Instant) -> Option<Instant> {
        start.checked_add(self.time_limit.filter(|limit| !limit.is_zero())?)
    }

    pub fn learning_time(&self) -> Duration {
        match self.time_limit {
            None => Duration::from_secs(60),
            Some(Duration::ZERO) => Duration::MAX,
            Some(limit) => limit,
        }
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
