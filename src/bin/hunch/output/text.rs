//! clingo's text formats.

use std::fmt::Display;
use std::io::{self, Write};

use hunch::ConflictStatistics;

use super::atom;
use super::conflicts::struggle;
use super::dialect::Dialect;
use super::figures::{Seconds, counters, interval, join, regime_name, yes_or_unknown};
use super::layout::{Answer, Layout};
use crate::arguments::{Arguments, AtomFormat};
use crate::console::Out;
use crate::summary::{Details, Summary, Times};

pub struct Text {
    dialect: &'static Dialect,
    /// Whether there is more than answers and the result.
    verbose: bool,
    atom: AtomFormat,
    between_atoms: String,
    between_costs: String,
}

impl Layout for Text {
    fn begin(&mut self, out: &mut Out, inputs: &[String]) -> io::Result<()> {
        if let (true, [first, others @ ..]) = (self.verbose, inputs) {
            self.comment(out, format_args!("hunch version {}", hunch::VERSION))?;
            self.comment(out, format_args!("Reading from {first}{}", if others.is_empty() { "" } else { " ..." }))?;
        }
        Ok(())
    }

    fn solving(&mut self, out: &mut Out) -> io::Result<()> {
        if self.verbose { self.comment(out, "Solving...") } else { Ok(()) }
    }

    fn answer(&mut self, out: &mut Out, answer: &Answer) -> io::Result<()> {
        if self.verbose {
            self.comment(out, format_args!("Answer: {} (Time: {}s)", answer.number, Seconds(answer.time)))?;
        }
        if let Some(atoms) = answer.atoms {
            out.write_all(self.dialect.before_atoms.as_bytes())?;
            for (position, term) in atoms.iter().enumerate() {
                if position > 0 {
                    out.write_all(self.between_atoms.as_bytes())?;
                }
                out.write_all(self.atom.before.as_bytes())?;
                atom::write_text(out, term)?;
                out.write_all(self.atom.after.as_bytes())?;
            }
            out.write_all(b"\n")?;
        }
        let Some(costs) = answer.costs else { return Ok(()) };
        writeln!(out, "{}{}", self.dialect.before_costs, join(costs, &self.between_costs))
    }

    fn end(&mut self, out: &mut Out, summary: &Summary) -> io::Result<()> {
        if let Some(result) = (self.dialect.result)(summary.result()) {
            writeln!(out, "{result}")?;
        }
        if let Some(reasons) = &summary.explanation {
            if reasons.is_empty() {
                self.comment(out, "No constraint is to blame: the other rules have no answer set by themselves.")?;
            }
            reasons.iter().try_for_each(|reason| self.comment(out, reason))?;
        }
        if self.verbose || summary.details.is_some() {
            self.write_summary(out, summary)?;
        }
        summary.details.as_ref().map_or(Ok(()), |details| self.write_details(out, details))
    }
}

impl Text {
    pub fn new(dialect: &'static Dialect, arguments: &Arguments) -> Self {
        let usual = || AtomFormat { before: String::new(), after: dialect.after_atom.to_owned() };
        let separator = arguments.out_ifs.unwrap_or(' ');
        // A cost on a line of its own has the heading again.
        let heading = if separator == '\n' { dialect.before_costs } else { "" };
        Self {
            dialect,
            verbose: arguments.verbose != Some(0),
            atom: arguments.out_atomf.clone().unwrap_or_else(usual),
            between_atoms: separator.to_string(),
            between_costs: format!("{separator}{heading}"),
        }
    }

    fn comment(&self, out: &mut Out, line: impl Display) -> io::Result<()> {
        writeln!(out, "{}{line}", self.dialect.comment)
    }

    fn row(&self, out: &mut Out, name: &str, value: impl Display) -> io::Result<()> {
        self.comment(out, format_args!("{name:<width$}: {value}", width = self.dialect.name_width))
    }

    fn write_summary(&self, out: &mut Out, summary: &Summary) -> io::Result<()> {
        self.comment(out, "")?;
        if let Some(heading) = summary.interruption() {
            self.row(out, heading, 1)?;
        }
        let more = if summary.exhausted { "" } else { "+" };
        self.row(out, "Models", format_args!("{}{more}", summary.all_models()))?;
        if let Some((kind, _)) = summary.consequences() {
            self.row(out, &format!("  {kind}"), yes_or_unknown(summary.exhausted))?;
        }
        if let Some(costs) = summary.costs() {
            self.row(out, "  Optimum", yes_or_unknown(summary.optimal > 0))?;
            if summary.optimal > 1 {
                self.row(out, "  Optimal", summary.optimal)?;
            }
            self.row(out, "Optimization", join(costs, " "))?;
        }
        if let Some((lower, upper)) = summary.bounds() {
            let intervals: Vec<_> = lower.iter().zip(upper).map(|(&lower, &cost)| interval(lower, cost)).collect();
            self.row(out, "Bounds", intervals.join(" "))?;
        }
        if let Some((_, count)) = summary.consequences() {
            self.row(out, "Consequences", format_args!("{count}{more}"))?;
        }
        self.row(out, "Calls", summary.calls)?;
        let Times { total, solving, first_model, unsat, cpu } = summary.times();
        let [solving, first_model, unsat] = [solving, first_model, unsat].map(|time| time.as_secs_f64());
        let parts = format!("Solving: {solving:.2}s 1st Model: {first_model:.2}s Unsat: {unsat:.2}s");
        self.row(out, "Time", format_args!("{}s ({parts})", Seconds(total)))?;
        self.row(out, "CPU Time", format_args!("{}s", Seconds(cpu)))
    }

    fn write_details(
        &self,
        out: &mut Out,
        Details { totals, rules, directives, conflicts }: &Details,
    ) -> io::Result<()> {
        self.comment(out, "")?;
        for (name, count) in counters(totals) {
            self.row(out, name, count)?;
        }
        self.row(out, "Grounding", format_args!("{}s", Seconds(totals.grounding_time)))?;
        totals.numbers.iter().try_for_each(|line| self.row(out, "Numbers", line))?;
        totals.patterns.iter().try_for_each(|line| self.row(out, "Recognised", line))?;
        totals.methods.iter().try_for_each(|method| self.row(out, "Method", method))?;
        let rules = rules.iter().map(|rule| {
            [
                rule.location.to_string(),
                regime_name(rule.regime),
                rule.instances.to_string(),
                format!("{}s", Seconds(rule.time)),
            ]
        });
        self.table(out, ["Rule", "Regime", "Instances", "Time"], &rules.collect::<Vec<_>>())?;
        let directives = directives.iter().map(|row| {
            [
                row.location.to_string(),
                row.decisions.to_string(),
                row.undone.to_string(),
                format!("{}s", Seconds(row.time)),
            ]
        });
        self.table(out, ["Directive", "Decisions", "Undone", "Time"], &directives.collect::<Vec<_>>())?;
        self.write_conflicts(out, conflicts)
    }

    fn write_conflicts(&self, out: &mut Out, rows: &[ConflictStatistics]) -> io::Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        let cells = |row: &ConflictStatistics| {
            let rule = row.sample.as_ref().map_or("-".to_owned(), |sample| sample.location.to_string());
            let directive = row.directive.as_ref().map_or("-".to_owned(), ToString::to_string);
            let instance = row.sample.as_ref().map(|sample| sample.instance.clone()).unwrap_or_default();
            [rule, directive, row.conflicts.to_string(), instance]
        };
        let mut table = vec![["Broken rule", "After directive", "Conflicts", "Sample"].map(str::to_owned)];
        table.extend(rows.iter().map(cells));
        let [left, right] =
            [0, 1].map(|column| table.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(200));
        self.comment(out, "")?;
        for [rule, directive, count, instance] in table {
            self.comment(out, format!("{rule:<left$}  {directive:<right$} {count:>10}  {instance}").trim_end())?;
        }
        let Some(sentence) = struggle(rows) else { return Ok(()) };
        self.comment(out, "")?;
        self.comment(out, sentence)
    }

    fn table(&self, out: &mut Out, headings: [&str; 4], rows: &[[String; 4]]) -> io::Result<()> {
        let Some(widest) = rows.iter().map(|[place, ..]| place.chars().count()).max() else { return Ok(()) };
        let width = widest.clamp(headings[0].len(), 200);
        self.comment(out, "")?;
        for [place, first, second, time] in std::iter::once(&headings.map(str::to_owned)).chain(rows) {
            self.comment(out, format_args!("{place:<width$} {first:>10} {second:>12} {time:>9}"))?;
        }
        Ok(())
    }
}
