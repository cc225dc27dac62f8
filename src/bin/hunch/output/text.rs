//! clingo's text format.

use std::fmt::Display;
use std::io::{self, Write};

use super::atom;
use super::figures::{Seconds, counters, join, regime_name, yes_or_unknown};
use super::layout::{Answer, Layout};
use crate::console::Out;
use crate::summary::{Details, Summary, Times};

pub struct Text {
    /// Whether there is more than answers and the result.
    pub verbose: bool,
}

impl Layout for Text {
    fn begin(&mut self, out: &mut Out, inputs: &[String]) -> io::Result<()> {
        if let (true, [first, others @ ..]) = (self.verbose, inputs) {
            writeln!(out, "hunch version {}", hunch::VERSION)?;
            writeln!(out, "Reading from {first}{}", if others.is_empty() { "" } else { " ..." })?;
        }
        Ok(())
    }

    fn solving(&mut self, out: &mut Out) -> io::Result<()> {
        if self.verbose { writeln!(out, "Solving...") } else { Ok(()) }
    }

    fn answer(&mut self, out: &mut Out, answer: &Answer) -> io::Result<()> {
        if self.verbose {
            writeln!(out, "Answer: {} (Time: {}s)", answer.number, Seconds(answer.time))?;
        }
        if let Some(atoms) = answer.atoms {
            for (position, term) in atoms.iter().enumerate() {
                if position > 0 {
                    out.write_all(b" ")?;
                }
                atom::write_text(out, term)?;
            }
            out.write_all(b"\n")?;
        }
        answer.costs.map_or(Ok(()), |costs| writeln!(out, "Optimization: {}", join(costs, " ")))
    }

    fn end(&mut self, out: &mut Out, summary: &Summary) -> io::Result<()> {
        writeln!(out, "{}", summary.result())?;
        if self.verbose || summary.details.is_some() {
            write_summary(out, summary)?;
        }
        summary.details.as_ref().map_or(Ok(()), |details| write_details(out, details))
    }
}

fn row(out: &mut Out, name: &str, value: impl Display) -> io::Result<()> {
    writeln!(out, "{name:<13}: {value}")
}

fn write_summary(out: &mut Out, summary: &Summary) -> io::Result<()> {
    writeln!(out)?;
    if let Some(heading) = summary.interruption() {
        row(out, heading, 1)?;
    }
    let more = if summary.exhausted { "" } else { "+" };
    row(out, "Models", format_args!("{}{more}", summary.models))?;
    if let Some((kind, _)) = summary.consequences() {
        row(out, &format!("  {kind}"), yes_or_unknown(summary.exhausted))?;
    }
    if let Some(costs) = summary.costs() {
        row(out, "  Optimum", yes_or_unknown(summary.optimal > 0))?;
        if summary.optimal > 1 {
            row(out, "  Optimal", summary.optimal)?;
        }
        row(out, "Optimization", join(costs, " "))?;
    }
    if let Some((_, count)) = summary.consequences() {
        row(out, "Consequences", format_args!("{count}{more}"))?;
    }
    row(out, "Calls", 1)?;
    let Times { total, solving, first_model, unsat, cpu } = summary.times();
    let [solving, first_model, unsat] = [solving, first_model, unsat].map(|time| time.as_secs_f64());
    let parts = format!("Solving: {solving:.2}s 1st Model: {first_model:.2}s Unsat: {unsat:.2}s");
    row(out, "Time", format_args!("{}s ({parts})", Seconds(total)))?;
    row(out, "CPU Time", format_args!("{}s", Seconds(cpu)))
}

fn write_details(out: &mut Out, Details { totals, rules, directives }: &Details) -> io::Result<()> {
    writeln!(out)?;
    for (name, count) in counters(totals) {
        row(out, name, count)?;
    }
    row(out, "Grounding", format_args!("{}s", Seconds(totals.grounding_time)))?;
    let rules = rules.iter().map(|rule| {
        [
            rule.location.to_string(),
            regime_name(rule.regime),
            rule.instances.to_string(),
            format!("{}s", Seconds(rule.time)),
        ]
    });
    table(out, ["Rule", "Regime", "Instances", "Time"], &rules.collect::<Vec<_>>())?;
    let directives = directives.iter().map(|row| {
        [row.location.to_string(), row.decisions.to_string(), row.undone.to_string(), format!("{}s", Seconds(row.time))]
    });
    table(out, ["Directive", "Decisions", "Undone", "Time"], &directives.collect::<Vec<_>>())
}

fn table(out: &mut Out, headings: [&str; 4], rows: &[[String; 4]]) -> io::Result<()> {
    let Some(widest) = rows.iter().map(|[place, ..]| place.chars().count()).max() else { return Ok(()) };
    let width = widest.clamp(headings[0].len(), 200);
    writeln!(out)?;
    for [place, first, second, time] in std::iter::once(&headings.map(str::to_owned)).chain(rows) {
        writeln!(out, "{place:<width$} {first:>10} {second:>12} {time:>9}")?;
    }
    Ok(())
}
