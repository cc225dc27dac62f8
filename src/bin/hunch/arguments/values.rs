//! The values of options, and how they are read.

use std::convert::Infallible;
use std::time::Duration;

use clap::ValueEnum;
use hunch::{Term, WarningKind};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[value(name = "0")]
    Text,
    #[value(name = "1")]
    Competition,
    #[value(name = "2")]
    Json,
    #[value(name = "3")]
    Nothing,
}

/// For which models something is printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Which {
    All,
    /// The last, or all that are proven optimal.
    Last,
    None,
}

#[derive(Clone, Copy)]
pub struct Quiet {
    pub atoms: Which,
    pub costs: Which,
}

/// The text around each atom of an answer.
#[derive(Clone, Default)]
pub struct AtomFormat {
    pub before: String,
    pub after: String,
}

/// One for each priority, highest first.
#[derive(Clone)]
pub struct Costs(pub Vec<i64>);

/// How far a cost may be above its lower bound.
#[derive(Clone, Copy)]
pub enum Gap {
    Absolute(u64),
    /// In percent of the cost.
    Relative(f64),
}

pub fn parse_constant(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=TERM")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

/// clingo's third level is for multi-shot solving, and has no effect.
pub fn parse_quiet(text: &str) -> Result<Quiet, &'static str> {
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

pub fn parse_warn(text: &str) -> Result<(&'static [WarningKind], bool), &'static str> {
    use WarningKind::{IdleDirective, Other, UndefinedAtom, UndefinedOperation};
    let text = &*text.to_ascii_lowercase();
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

pub fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds")
}

pub fn parse_atom(text: &str) -> Result<Term, String> {
    let term: Term = text.parse().map_err(|error: hunch::Error| error.message().to_owned())?;
    if term.name().is_none_or(str::is_empty) { Err("expected a ground atom".to_owned()) } else { Ok(term) }
}

/// A choice or a number, in the letter case that the library knows it by.
pub fn parse_word(text: &str) -> Result<String, Infallible> {
    Ok(text.to_ascii_lowercase().replace("optn", "optN").replace("domrec", "domRec"))
}

/// clingo also has a number for each strategy with its tactics.
pub fn parse_strategy(text: &str) -> Result<String, Infallible> {
    match text.parse::<u8>() {
        Ok(..4) => Ok("bb".to_owned()),
        Ok(4..20) => Ok("usc".to_owned()),
        _ => parse_word(text),
    }
}

/// `no` stands for none.
pub fn parse_costs(text: &str) -> Result<Costs, &'static str> {
    let fields = text.split(',').filter(|_| !text.eq_ignore_ascii_case("no"));
    fields.map(str::parse).collect::<Result<_, _>>().map(Costs).or(Err("expected integers with commas between them"))
}

pub fn parse_gap(text: &str) -> Result<Gap, &'static str> {
    let gap = match text.strip_suffix('%') {
        Some(percent) => {
            percent.parse().ok().filter(|percent| (0.0..f64::INFINITY).contains(percent)).map(Gap::Relative)
        }
        None => text.parse().ok().map(Gap::Absolute),
    };
    gap.ok_or("expected a whole number, or a percentage such as 2.5%")
}

/// -1 leaves the default.
pub fn parse_models(text: &str) -> Result<i128, &'static str> {
    text.parse().ok().filter(|count| (-1..=u64::MAX.into()).contains(count)).ok_or("expected a number, or 0 for all")
}

/// clingo's second field limits the restarts, and can only say that there is no limit.
pub fn parse_conflicts(text: &str) -> Result<u64, &'static str> {
    let is_unlimited = |field: &str| field == "-1" || field.eq_ignore_ascii_case("umax");
    let conflicts = text.split_once(',').filter(|(_, restarts)| is_unlimited(restarts)).map_or(text, |fields| fields.0);
    if is_unlimited(conflicts) { Ok(u64::MAX) } else { conflicts.parse().or(Err("expected a number of conflicts")) }
}

pub fn parse_atom_format(text: &str) -> Result<AtomFormat, &'static str> {
    const EXPECTED: &str = "expected one %0 for the atom, and %% for each percent sign";
    let (mut pieces, mut piece) = (Vec::new(), String::new());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match (character == '%').then(|| characters.next()) {
            None | Some(Some('%')) => piece.push(character),
            Some(Some('0' | 's')) => pieces.push(std::mem::take(&mut piece)),
            Some(_) => return Err(EXPECTED),
        }
    }
    match pieces.pop() {
        Some(before) if pieces.is_empty() => Ok(AtomFormat { before, after: piece }),
        None if text.is_empty() => Ok(AtomFormat::default()),
        _ => Err(EXPECTED),
    }
}

pub fn parse_separator(text: &str) -> Result<char, &'static str> {
    match text {
        r"\n" => Ok('\n'),
        r"\t" => Ok('\t'),
        r"\v" => Ok('\x0b'),
        r"\\" => Ok('\\'),
        _ => text.parse().or(Err(r"expected one character, or \n, \t, \v or \\")),
    }
}

/// A predicate as `#show` names it.
pub fn parse_signature(text: &str) -> Result<String, &'static str> {
    const EXPECTED: &str = "expected NAME/ARITY";
    let (name, arity) = text.split_once('/').ok_or(EXPECTED)?;
    let name = parse_atom(name).ok().filter(|atom| atom.arguments().is_empty()).ok_or(EXPECTED)?;
    Ok(format!("{name}/{}", arity.trim().parse::<u32>().or(Err(EXPECTED))?))
}
