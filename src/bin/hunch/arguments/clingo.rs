//! Every option of clingo 5.8, and what Hunch does with it.

use Form::{Alone, Negatable, Valued, With};
use Treatment::{FirstField, Implemented, Refused, Tuning};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Treatment {
    /// The command defines an option of this name.
    Implemented,
    /// The value is implemented up to its first comma. The rest is tuning.
    FirstField,
    /// It changes only how clingo comes to its results, so it is dropped with a notice.
    Tuning,
    /// Dropping it would change the results or the output. This is the reason why it is not there.
    Refused(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// It has no value, or one that can only follow `=`.
    Alone,
    /// The same, and `no-` may stand before its name.
    Negatable,
    /// It needs a value, which may be the next argument.
    Valued,
    /// An exception to the option's main row, for these values in any letter case. `*` stands for any text.
    With(&'static [&'static str]),
}

const NO_GROUND_PROGRAM: Treatment = Refused("Hunch prints ground programs only with `--text`");
const NO_LEMMAS: Treatment = Refused("Hunch does not read or write lemmas");
const STABLE_ONLY: Treatment = Refused("Hunch finds only stable models");

/// Each option has one main row. Of its exceptions, the first that matches counts.
pub const OPTIONS: &[(&str, Form, Treatment)] = &[
    // The run and its input.
    ("help", Alone, Implemented),
    ("version", Alone, Implemented),
    ("const", Valued, Implemented),
    ("single-shot", Alone, Implemented),
    ("fast-exit", Alone, Implemented),
    ("time-limit", Valued, Implemented),
    ("solve-limit", Valued, Implemented),
    ("solve-limit", With(&["*,umax", "*,-1"]), Implemented),
    ("solve-limit", With(&["*,*"]), Refused("Hunch limits conflicts, but not restarts")),
    ("mode", Valued, Implemented),
    ("lemma-in", Valued, NO_LEMMAS),
    // Which answer sets are found.
    ("models", Valued, Implemented),
    ("enum-mode", Valued, Implemented),
    ("enum-mode", With(&["bt"]), Tuning),
    ("dom-mod", Valued, Implemented),
    (
        "dom-mod",
        With(&["*,scc*", "*,hcc*", "*,disj*", "*,opt*"]),
        Refused("Hunch modifies all atoms or the shown ones"),
    ),
    ("project", Alone, Implemented),
    ("project", With(&["*,*"]), FirstField),
    ("opt-mode", Valued, Implemented),
    ("opt-stop", Valued, Implemented),
    ("rewrite-minimize", Alone, Refused("Hunch does not turn costs into atoms")),
    ("compute", Valued, Refused("it names an atom by clingo's own number; write a constraint")),
    ("supp-models", Alone, STABLE_ONLY),
    ("no-ufs-check", Alone, STABLE_ONLY),
    // Output.
    ("outf", Valued, Implemented),
    ("out-atomf", Valued, Implemented),
    ("out-ifs", Valued, Implemented),
    ("out-hide-aux", Alone, Implemented),
    ("show-preds", Valued, Implemented),
    ("quiet", Alone, Implemented),
    ("verbose", Alone, Implemented),
    ("warn", Valued, Implemented),
    ("stats", Alone, Implemented),
    ("stats", With(&["*,*"]), FirstField),
    ("text", Alone, Implemented),
    ("output", Valued, NO_GROUND_PROGRAM),
    ("output-debug", Valued, NO_GROUND_PROGRAM),
    ("output-debug", With(&["none"]), Tuning),
    ("reify-sccs", Alone, NO_GROUND_PROGRAM),
    ("reify-steps", Alone, NO_GROUND_PROGRAM),
    ("pre", Alone, NO_GROUND_PROGRAM),
    ("hcc-out", Valued, NO_GROUND_PROGRAM),
    ("lemma-out", Valued, NO_LEMMAS),
    ("lemma-out-lbd", Valued, NO_LEMMAS),
    ("lemma-out-max", Valued, NO_LEMMAS),
    ("lemma-out-dom", Valued, NO_LEMMAS),
    ("lemma-out-txt", Alone, NO_LEMMAS),
    ("print-portfolio", Alone, Refused("Hunch has none of clingo's configurations")),
    // Preprocessing.
    ("configuration", Valued, Tuning),
    ("tester", Valued, Tuning),
    ("parse-ext", Negatable, Tuning),
    ("parse-maxsat", Negatable, Tuning),
    ("preserve-facts", Valued, Tuning),
    ("keep-facts", Alone, Tuning),
    ("sat-prepro", Alone, Tuning),
    ("trans-ext", Valued, Tuning),
    ("eq", Valued, Tuning),
    ("eq-dfs", Alone, Tuning),
    ("backprop", Negatable, Tuning),
    ("no-gamma", Alone, Tuning),
    // Threads.
    ("parallel-mode", Valued, Implemented),
    ("parallel-mode", With(&["*,compete", "*,split"]), FirstField),
    ("share", Valued, Tuning),
    ("global-restarts", Valued, Tuning),
    ("distribute", Valued, Tuning),
    ("integrate", Valued, Tuning),
    ("update-mode", Valued, Tuning),
    // Optimisation.
    ("opt-strategy", Valued, Implemented),
    ("opt-strategy", With(&["bb,*", "usc,*"]), FirstField),
    ("opt-usc-shrink", Valued, Tuning),
    ("opt-heuristic", Valued, Tuning),
    ("restart-on-model", Negatable, Tuning),
    // Decisions and propagation.
    ("seed", Valued, Implemented),
    ("heuristic", Valued, Implemented),
    ("heuristic", With(&["domain,*", "berkmin*", "vmtf*", "vsids*", "unit*", "none*"]), Tuning),
    ("lookahead", Alone, Tuning),
    ("init-moms", Negatable, Tuning),
    ("score-res", Valued, Tuning),
    ("score-other", Valued, Tuning),
    ("sign-def", Valued, Tuning),
    ("sign-def-disj", Valued, Tuning),
    ("sign-fix", Negatable, Tuning),
    ("berk-huang", Negatable, Tuning),
    ("vsids-acids", Negatable, Tuning),
    ("vsids-progress", Valued, Tuning),
    ("nant", Negatable, Tuning),
    ("save-progress", Alone, Tuning),
    ("init-watches", Valued, Tuning),
    ("acyc-prop", Alone, Tuning),
    ("partial-check", Alone, Tuning),
    ("rand-freq", Valued, Tuning),
    ("rand-prob", Valued, Tuning),
    // Learning.
    ("no-lookback", Alone, Tuning),
    ("learn-explicit", Alone, Tuning),
    ("forget-on-step", Valued, Tuning),
    ("strengthen", Valued, Tuning),
    ("otfs", Alone, Tuning),
    ("update-lbd", Valued, Tuning),
    ("update-act", Alone, Tuning),
    ("reverse-arcs", Alone, Tuning),
    ("contraction", Valued, Tuning),
    ("loops", Valued, Tuning),
    // Restarts.
    ("restarts", Valued, Implemented),
    ("restarts", With(&["no", "0", "*,*"]), Tuning),
    ("reset-restarts", Valued, Tuning),
    ("local-restarts", Negatable, Tuning),
    ("counter-restarts", Valued, Tuning),
    ("block-restarts", Valued, Tuning),
    ("shuffle", Valued, Tuning),
    // Deletion of learned nogoods.
    ("deletion", Valued, Tuning),
    ("del-grow", Valued, Tuning),
    ("del-cfl", Valued, Tuning),
    ("del-init", Valued, Tuning),
    ("del-estimate", Alone, Tuning),
    ("del-max", Valued, Tuning),
    ("del-glue", Valued, Tuning),
    ("del-on-restart", Valued, Tuning),
];

/// The options that have a letter.
pub const LETTERS: &[(char, &str)] = &[
    ('c', "const"),
    ('d', "deletion"),
    ('e', "enum-mode"),
    ('h', "help"),
    ('n', "models"),
    ('o', "output"),
    ('q', "quiet"),
    ('r', "restarts"),
    ('s', "stats"),
    ('t', "parallel-mode"),
    ('V', "verbose"),
    ('W', "warn"),
];

/// The form and the treatment in an option's main row.
pub fn main_row(name: &str) -> Option<(Form, Treatment)> {
    let is_main = |known: &str, form: Form| match form {
        With(_) => false,
        Negatable => known == name.strip_prefix("no-").unwrap_or(name),
        Alone | Valued => known == name,
    };
    OPTIONS.iter().find(|&&(known, form, _)| is_main(known, form)).map(|&(_, form, treatment)| (form, treatment))
}

/// The treatment of a value that departs from its option's main row.
pub fn exception(name: &str, value: &str) -> Option<Treatment> {
    let value = value.to_ascii_lowercase();
    let matches = |pattern: &&str| {
        let pattern = pattern.to_ascii_lowercase();
        let mut pieces = pattern.split('*');
        let rest = value.strip_prefix(pieces.next().unwrap_or_default());
        let Some(last) = pieces.next_back() else { return rest == Some("") };
        let middle = rest.and_then(|rest| rest.strip_suffix(last));
        middle.and_then(|middle| pieces.try_fold(middle, |rest, piece| Some(rest.split_once(piece)?.1))).is_some()
    };
    let applies = |form: Form| matches!(form, With(patterns) if patterns.iter().any(matches));
    OPTIONS.iter().find(|&&(known, form, _)| known == name && applies(form)).map(|&(_, _, treatment)| treatment)
}

/// Every name, the negated ones included.
pub fn names() -> impl Iterator<Item = String> {
    let negated = OPTIONS.iter().filter(|(_, form, _)| *form == Negatable).map(|(name, ..)| format!("no-{name}"));
    OPTIONS.iter().map(|&(name, ..)| name.to_owned()).chain(negated)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_option_has_one_main_row() {
        for name in OPTIONS.iter().map(|row| row.0).chain(LETTERS.iter().map(|row| row.1)) {
            let main_rows = OPTIONS.iter().filter(|(known, form, _)| *known == name && !matches!(form, With(_)));
            assert_eq!(main_rows.count(), 1, "{name}");
        }
    }

    #[test]
    fn an_exception_needs_the_whole_value_to_match() {
        assert_eq!(exception("restarts", "NO"), Some(Tuning));
        assert_eq!(exception("restarts", "none"), None);
        assert_eq!(exception("parallel-mode", "2,Split"), Some(FirstField));
        assert_eq!(exception("parallel-mode", "2,splits"), None);
        assert_eq!(exception("solve-limit", "5,umax"), Some(Implemented));
    }
}
