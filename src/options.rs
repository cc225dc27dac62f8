//! The settings of a solver.

use std::sync::Arc;

use crate::base::Tuning;
use crate::error::{Error, ErrorKind, Result};

/// How rules are instantiated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grounding {
    /// Small rules in full and large ones on demand. The more conflicts there are, the more counts as small.
    #[default]
    Auto,
    /// On demand wherever possible, with every choice rule implicit.
    Lazy,
    /// In full before the search.
    Eager,
}

/// How far the search follows `#heuristic` directives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DirectiveMode {
    /// Every decision follows a directive if one is applicable.
    #[default]
    Strict,
    /// The directives and the solver's own order take turns between restarts.
    Alternate,
    /// All directives are ignored.
    Off,
}

/// When the search starts over, keeping what it has learned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restarts {
    /// Adaptive and Luby restarts in turns. Decisions that directives would only repeat are kept.
    #[default]
    Auto,
    /// Never.
    None,
    /// After the restart interval times the Luby sequence 1, 1, 2, 1, 1, 2, 4, ... of conflicts.
    Luby,
    /// After the restart interval, which grows by half each time.
    Geometric,
    /// When the recently learned nogoods are worse than usual.
    Adaptive,
}

/// What becomes of `#minimize`, `#maximize` and weak constraints.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptMode {
    /// Each answer set is better than the one before. The last is optimal.
    #[default]
    Opt,
    /// The same, and then every optimal answer set, with [`Model::is_optimal`](crate::Model::is_optimal) set.
    OptN,
    /// They are ignored.
    Ignore,
    /// Every answer set within the bound, with its costs.
    Enum,
}

/// The methods of optimisation that take turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    Auto,
    Descent,
    Cores,
    Neighbourhoods,
    Relaxation,
}

/// Whether numbers become integer variables rather than atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Integers {
    Auto,
    On,
    Off,
}

/// What a search yields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EnumMode {
    /// Answer sets, or cautious consequences if the program has a query.
    #[default]
    Auto,
    /// Growing sets of shown atoms. The last holds those that are in some answer set.
    Brave,
    /// Shrinking sets of shown atoms. The last holds those that are in every answer set.
    Cautious,
}

/// What answer sets are projected on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Projection {
    /// The `#project` atoms if there are any, and otherwise the shown ones.
    Auto,
    Shown,
    Declared,
}

/// clingo's `--dom-mod`: a modifier for all atoms, or for all shown ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct DefaultModifier {
    pub has_level: bool,
    pub sign: Option<bool>,
    pub is_for_shown: bool,
}

/// The settings of a [`Solver`](crate::Solver).
///
/// ```
/// let mut options = hunch::Options::new();
/// options.seed = 7;
/// options.set("grounding", "lazy")?;
/// assert_eq!(options.grounding, hunch::Grounding::Lazy);
/// # Ok::<(), hunch::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// `grounding`: `auto`, `lazy` or `eager`.
    pub grounding: Grounding,
    /// `directives`: `strict`, `alternate` or `off`.
    pub directives: DirectiveMode,
    /// `restarts`: `auto`, `none`, `luby`, `geometric` or `adaptive`.
    pub restarts: Restarts,
    /// `restart-interval`: the conflicts before the first Luby or geometric restart; 100 by default.
    pub restart_interval: u32,
    /// `opt-mode`: `opt`, `optN`, `ignore` or `enum`.
    pub opt_mode: OptMode,
    /// `enum-mode`: `auto`, `brave` or `cautious`.
    pub enum_mode: EnumMode,
    /// `project`: whether answer sets that agree on the `#project` atoms, or else the shown atoms, count as one.
    pub project: bool,
    /// `all-atoms`: whether models hold every atom, whatever `#show` says.
    pub all_atoms: bool,
    /// `seed`: the source of all randomness. With one thread, one seed gives one run on any machine.
    pub seed: u64,
    /// `random-ties`: whether ties among directives are broken at random.
    pub random_ties: bool,
    /// `threads`: how many searches run side by side during a call, from 1 (the default) to 64.
    pub threads: u32,
    /// `memory-limit`: the bytes that the solver may use. As text it is given in megabytes, with 0 for `None`.
    /// Without one, the limit is what the system has left for the process.
    pub memory_limit: Option<usize>,
    /// `stress`: whether the solver's thresholds are drawn at random from the seed, so that techniques that are meant
    /// for large programs are applied to any. This is for testing Hunch.
    pub stress: bool,
    pub(crate) projection: Projection,
    pub(crate) strategy: Strategy,
    pub(crate) integers: Integers,
    /// What a model may cost at most, highest priority first.
    pub(crate) cost_bound: Vec<i64>,
    /// Whether each answer set rules out those that agree less with the modifiers.
    pub(crate) records_modified: bool,
    pub(crate) default_modifier: DefaultModifier,
    /// Whether an atom without a sign in a directive's condition has to be T, rather than T or M.
    pub(crate) unsigned_is_t: bool,
    /// Whether the program will never be changed, so that the solver need not keep its statements.
    pub(crate) is_single_shot: bool,
    /// Whether a `#script` in a text that is added to the solver is kept for the host, rather than refused.
    pub(crate) keeps_scripts: bool,
    /// Whether the host may ask for the hidden atoms of a model, so that the search has to make them.
    pub(crate) keeps_atoms: bool,
    /// Whether conflicts are counted by rule and directive in any call, rather than only in steps.
    pub(crate) diagnoses: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            grounding: Grounding::Auto,
            directives: DirectiveMode::Strict,
            restarts: Restarts::Auto,
            restart_interval: 100,
            opt_mode: OptMode::Opt,
            enum_mode: EnumMode::Auto,
            project: false,
            all_atoms: false,
            seed: 0,
            random_ties: false,
            threads: 1,
            memory_limit: None,
            stress: false,
            projection: Projection::Auto,
            strategy: Strategy::Auto,
            integers: Integers::Auto,
            cost_bound: Vec::new(),
            records_modified: false,
            default_modifier: DefaultModifier::default(),
            unsigned_is_t: false,
            is_single_shot: false,
            keeps_scripts: false,
            keeps_atoms: false,
            diagnoses: false,
        }
    }
}

pub(crate) const MAX_THREADS: u32 = 64;

impl Options {
    pub(crate) fn tuning(&self) -> Arc<Tuning> {
        Arc::new(if self.stress { Tuning::drawn(self.seed) } else { Tuning::default() })
    }

    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets an option by the name and value that the command line uses. Switches take `true` or `false`.
    ///
    /// Some settings have no field: `enum-mode` also takes `record` and `domRec`, `project` takes `auto`, `show` and
    /// `project`, and `dom-mod` is as in clingo. `opt-mode` takes bounds after commas, as in `opt,10,200`, and
    /// `opt-strategy` is `auto`, `bb`, `usc`, `lns` or `lp`. `integers` is `auto`, `on` or `off`.
    /// `unsigned` is `TM` (the default) or `T`: the values that an atom without a sign accepts in a directive's
    /// condition. The switch `single-shot` saves the memory that a solver needs for changes, and refuses those.
    /// Under `keep-scripts`, a `#script` that is added to a solver is [listed](crate::Listing::Scripts), not refused.
    /// Under `keep-atoms`, [all true atoms](crate::Listing::TrueAtoms) are quick to list for any program.
    /// The switch `diagnose` fills [`Solver::conflict_statistics`](crate::Solver::conflict_statistics).
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] for an unknown name or value.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let setting = Setting { name, value };
        match name {
            "grounding" => {
                use Grounding::{Auto, Eager, Lazy};
                self.grounding = setting.one_of(&[("auto", Auto), ("lazy", Lazy), ("eager", Eager)])?;
            }
            "directives" => {
                use DirectiveMode::{Alternate, Off, Strict};
                self.directives = setting.one_of(&[("strict", Strict), ("alternate", Alternate), ("off", Off)])?;
            }
            "restarts" => {
                self.restarts = setting.one_of(&[
                    ("auto", Restarts::Auto),
                    ("none", Restarts::None),
                    ("luby", Restarts::Luby),
                    ("geometric", Restarts::Geometric),
                    ("adaptive", Restarts::Adaptive),
                ])?;
            }
            "opt-mode" => {
                use OptMode::{Enum, Ignore, Opt, OptN};
                let mut parts = value.split(',').map(|value| Setting { name, value });
                let mode = parts.next().unwrap_or(setting).one_of(&[
                    ("opt", Opt),
                    ("optN", OptN),
                    ("ignore", Ignore),
                    ("enum", Enum),
                ])?;
                self.cost_bound = parts.map(|most| most.number(i64::MIN, i64::MAX)).collect::<Result<_>>()?;
                self.opt_mode = mode;
            }
            "integers" => {
                self.integers =
                    setting.one_of(&[("auto", Integers::Auto), ("on", Integers::On), ("off", Integers::Off)])?;
            }
            "opt-strategy" => {
                use Strategy::{Auto, Cores, Descent, Neighbourhoods, Relaxation};
                self.strategy = setting.one_of(&[
                    ("auto", Auto),
                    ("bb", Descent),
                    ("usc", Cores),
                    ("lns", Neighbourhoods),
                    ("lp", Relaxation),
                ])?;
            }
            "enum-mode" => {
                use EnumMode::{Auto, Brave, Cautious};
                self.enum_mode = setting.one_of(&[
                    ("auto", Auto),
                    ("brave", Brave),
                    ("cautious", Cautious),
                    ("record", Auto),
                    ("domRec", Auto),
                ])?;
                self.records_modified = value == "domRec";
            }
            "restart-interval" => self.restart_interval = setting.number(1, u32::MAX)?,
            "project" => {
                use Projection::{Auto, Declared, Shown};
                self.projection = setting.one_of(&[
                    ("true", Auto),
                    ("false", Auto),
                    ("auto", Auto),
                    ("show", Shown),
                    ("project", Declared),
                ])?;
                self.project = value != "false";
            }
            "dom-mod" => self.default_modifier = setting.default_modifier()?,
            "unsigned" => self.unsigned_is_t = setting.one_of(&[("TM", false), ("T", true)])?,
            "single-shot" => self.is_single_shot = setting.switch()?,
            "keep-atoms" => self.keeps_atoms = setting.switch()?,
            "keep-scripts" => self.keeps_scripts = setting.switch()?,
            "diagnose" => self.diagnoses = setting.switch()?,
            "all-atoms" => self.all_atoms = setting.switch()?,
            "stress" => self.stress = setting.switch()?,
            "random-ties" => self.random_ties = setting.switch()?,
            "seed" => self.seed = setting.number(0, u64::MAX)?,
            "threads" => self.threads = setting.number(1, MAX_THREADS)?,
            "memory-limit" => {
                self.memory_limit = Some(setting.number(0, usize::MAX >> 20)? << 20).filter(|&bytes| bytes > 0);
            }
            _ => return Err(Error::new(ErrorKind::InvalidArgument, format!("there is no option `{name}`"))),
        }
        Ok(())
    }
}

struct Setting<'a> {
    name: &'a str,
    value: &'a str,
}

impl Setting<'_> {
    fn one_of<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let found = choices.iter().find(|(word, _)| *word == self.value).map(|&(_, choice)| choice);
        found.ok_or_else(|| self.refuse(&choices.iter().map(|&(word, _)| word).collect::<Vec<_>>().join(", ")))
    }

    fn switch(&self) -> Result<bool> {
        self.one_of(&[("true", true), ("false", false)])
    }

    fn number<T: std::str::FromStr + Ord + Copy + std::fmt::Display>(&self, least: T, most: T) -> Result<T> {
        let found = self.value.parse().ok().filter(|number| (least..=most).contains(number));
        found.ok_or_else(|| self.refuse(&format!("a number from {least} to {most}")))
    }

    fn default_modifier(&self) -> Result<DefaultModifier> {
        // clingo takes `false` on its own for `no`.
        let alone = if self.value == "false" { "no" } else { self.value };
        let (modifier, atoms) = self.value.split_once(',').unwrap_or((alone, "all"));
        // The last two only tune the activities.
        let words = ["no", "level", "pos", "true", "neg", "false", "init", "factor"];
        let number = words
            .iter()
            .position(|&word| word == modifier)
            .or(modifier.parse().ok())
            .filter(|&number| number < words.len());
        let (Some(number), "all" | "0" | "show" | "16") = (number, atoms) else {
            return Err(self.refuse(&format!("{}, and after a comma all or show", words.join(", "))));
        };
        let sign = (2..6).contains(&number).then_some(number < 4);
        Ok(DefaultModifier {
            has_level: matches!(number, 1 | 3 | 5),
            sign,
            is_for_shown: matches!(atoms, "show" | "16"),
        })
    }

    fn refuse(&self, expected: &str) -> Error {
        let message = format!("`{}` is not a value of the option `{}`: expected {expected}", self.value, self.name);
        Error::new(ErrorKind::InvalidArgument, message)
    }
}
