//! A script's `main`, which grounds and solves by itself. The command prints what it finds.

use std::path::Path;

use hunch::{EnumMode, Model, OptMode, Term};

use crate::arguments::Arguments;
use crate::failure::Failure;
use crate::input::is_standard_input;
use crate::output::Printer;
use crate::python::Python;
use crate::summary::Summary;

/// `piped` is what the standard input has held.
pub fn run(
    python: &Python,
    arguments: &Arguments,
    piped: &[u8],
    printer: &mut Printer,
    summary: &mut Summary,
) -> Result<(), Failure> {
    python.send(&request(arguments, piped)?)?;
    loop {
        let (message, atoms) = python.receive()?;
        let numbers: Vec<i64> = message.arguments().iter().filter_map(Term::as_integer).collect();
        match (message.name(), &numbers[..]) {
            (Some("solving"), _) => {
                if summary.search_began.is_some() {
                    printer.next_call(summary)?;
                    summary.next_call();
                }
                printer.solving()?;
                summary.search_began.get_or_insert(summary.start.elapsed());
                summary.exhausted = false;
                (summary.opt_mode, summary.mode) = modes(message.arguments());
            }
            (Some("model"), [is_optimal, costs @ ..]) => {
                printer.model(summary.record(Model::of(atoms, costs.to_vec(), *is_optimal != 0)))?;
            }
            (Some("exhausted"), _) => summary.exhaust(),
            _ => return Ok(()),
        }
    }
}

fn request(arguments: &Arguments, piped: &[u8]) -> Result<Term, Failure> {
    let debugs = arguments.trace.is_some() || arguments.best.is_some() || !arguments.why_not.is_empty();
    if debugs || arguments.explain || arguments.opt_gap.is_some() {
        return Err(Failure::Refused(
            "`--trace`, `--best`, `--why-not`, `--explain` and `--opt-gap` are not supported with a script's `main`",
        ));
    }
    let text = |name: &str, text: &str| Term::function("text", [Term::string(name), Term::string(text)]);
    let source = |file: &Path| match (file.to_str(), str::from_utf8(piped)) {
        (_, Ok(piped)) if is_standard_input(file) => Ok(text("-", piped)),
        // A pipe could not be read a second time.
        (Some(path), _) if file.is_file() => Ok(Term::function("file", [Term::string(path)])),
        _ => Err(Failure::Refused("a script's `main` needs regular files, or UTF-8 on the standard input")),
    };
    let shows = arguments.show_preds.iter().map(|signature| Ok(text("<show-preds>", &format!("#show {signature}."))));
    let sources = shows.chain(arguments.files.iter().map(|file| source(file))).collect::<Result<Vec<_>, _>>()?;
    let options = arguments.for_control().into_iter().map(|word| Term::string(&word));
    Ok(Term::function("main", [Term::tuple(options), Term::tuple(sources)]))
}

fn modes(names: &[Term]) -> (OptMode, EnumMode) {
    let name = |place: usize| names.get(place).and_then(Term::as_string);
    let opt_mode = match name(0) {
        Some("optN") => OptMode::OptN,
        Some("enum") => OptMode::Enum,
        _ => OptMode::Opt,
    };
    let enum_mode = match name(1) {
        Some("brave") => EnumMode::Brave,
        Some("cautious") => EnumMode::Cautious,
        _ => EnumMode::Auto,
    };
    (opt_mode, enum_mode)
}
