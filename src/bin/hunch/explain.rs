//! `--best` and `--why-not`: what the directives would do now, and what holds them back.

use hunch::{Decision, Result, Solver, Term, Value, Violation};

use crate::arguments::Arguments;

/// How many atoms of a pattern are asked about.
const MOST_MATCHES: usize = 100;

pub fn conflict(number: u64, step: u64, violation: Option<Violation>) -> String {
    let rows = violation.iter().map(|violation| format!("{}: {}", violation.location, violation.instance)).collect();
    section(&format!("Conflict {number} is step {step}, and breaks:"), rows, "no rule instance that could be found")
}

pub fn answer(solver: &mut Solver, arguments: &Arguments, step: u64) -> Result<String> {
    let mut sections = Vec::new();
    if let Some(most) = arguments.best {
        let rows = solver.best_directives(most)?.iter().map(describe).collect();
        sections.push(section(&format!("Best directives at step {step}:"), rows, "no directive is applicable"));
    }
    for pattern in &arguments.why_not {
        let (atoms, is_all) = match pattern.ground() {
            Some(atom) => (vec![atom.clone()], true),
            None => pattern.atoms(solver, MOST_MATCHES)?,
        };
        for atom in &atoms {
            sections.push(why_not(solver, atom, step)?);
        }
        if !is_all {
            sections.push(format!("Further atoms that match {} are left out.", pattern.text));
        } else if atoms.is_empty() {
            sections.push(format!("No possible atom matches {}.", pattern.text));
        }
    }
    Ok(sections.join("\n"))
}

fn describe(Decision { atom, value, cause, .. }: &Decision) -> String {
    match cause {
        Some(cause) => format!("{}: {atom} {value} [{}@{}]", cause.location, cause.weight, cause.level),
        None => format!("{atom} {value}"),
    }
}

fn why_not(solver: &mut Solver, atom: &Term, step: u64) -> Result<String> {
    let value = match solver.value(atom)? {
        Value::Unassigned => "unassigned",
        Value::False => "F",
        Value::MustBeTrue => "M",
        Value::True => "T",
    };
    let obstacles = solver.why_not(atom)?;
    let rows = obstacles.iter().map(|obstacle| format!("{}: {}", obstacle.location, obstacle.message)).collect();
    Ok(section(&format!("{atom} is {value} at step {step}:"), rows, "no directive has a head that matches it"))
}

fn section(heading: &str, rows: Vec<String>, instead: &str) -> String {
    format!("{heading}\n  {}", if rows.is_empty() { instead.to_owned() } else { rows.join("\n  ") })
}
