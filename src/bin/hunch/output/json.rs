//! clingo's JSON format, written as the models come.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

use hunch::{Location, Reason, ReasonKind};

use super::atom;
use super::figures::{Seconds, counters, join, regime_name, yes_or_unknown};
use super::layout::{Answer, Layout};
use crate::console::Out;
use crate::summary::{Details, Summary, Times};

/// A line break, and more indentation than any line has.
const BREAK: &[u8] = b"\n                    ";

#[derive(Default)]
pub struct Json {
    /// The closing bracket of each open object and array.
    closers: Vec<u8>,
    /// Whether the innermost of them has an item yet.
    filled: bool,
    has_witnesses: bool,
}

impl Layout for Json {
    fn begin(&mut self, out: &mut Out, inputs: &[String]) -> io::Result<()> {
        out.write_all(b"{")?;
        self.closers.push(b'}');
        self.string(out, "Solver", &format!("hunch version {}", hunch::VERSION))?;
        self.field(out, "Input", serde_json::to_string(inputs)?)?;
        self.array(out, "Call")?;
        self.object(out, None)?;
        self.field(out, "Start", "0.000")
    }

    fn answer(&mut self, out: &mut Out, answer: &Answer) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_witnesses, true) {
            self.array(out, "Witnesses")?;
        }
        self.object(out, None)?;
        self.field(out, "Time", Seconds(answer.time))?;
        if let Some(atoms) = answer.atoms {
            self.array(out, "Value")?;
            self.item(out, None)?;
            for (position, term) in atoms.iter().enumerate() {
                if position > 0 {
                    out.write_all(b", ")?;
                }
                atom::write_json(out, term)?;
            }
            self.close(out)?;
        }
        answer.costs.map_or(Ok(()), |costs| self.integers(out, "Costs", costs))?;
        self.close(out)
    }

    fn next_call(&mut self, out: &mut Out, time: Duration) -> io::Result<()> {
        self.end_call(out, time)?;
        self.object(out, None)?;
        self.field(out, "Start", Seconds(time))
    }

    fn end(&mut self, out: &mut Out, summary: &Summary) -> io::Result<()> {
        let Times { total, solving, first_model, unsat, cpu } = summary.times();
        self.end_call(out, total)?;
        self.close(out)?;
        self.string(out, "Result", summary.result())?;
        summary.interruption().map_or(Ok(()), |heading| self.field(out, heading, 1))?;
        summary.explanation.as_ref().map_or(Ok(()), |reasons| self.explanation(out, reasons))?;
        self.models(out, summary)?;
        if let Some((lower, upper)) = summary.bounds() {
            self.object(out, Some("Bounds"))?;
            self.integers(out, "Lower", lower)?;
            self.integers(out, "Upper", upper)?;
            self.close(out)?;
        }
        self.field(out, "Calls", summary.calls)?;
        self.object(out, Some("Time"))?;
        for (name, time) in
            [("Total", total), ("Solve", solving), ("Model", first_model), ("Unsat", unsat), ("CPU", cpu)]
        {
            self.field(out, name, Seconds(time))?;
        }
        self.close(out)?;
        summary.details.as_ref().map_or(Ok(()), |details| self.details(out, details))?;
        self.close(out)?;
        writeln!(out)
    }
}

impl Json {
    fn end_call(&mut self, out: &mut Out, time: Duration) -> io::Result<()> {
        if std::mem::take(&mut self.has_witnesses) {
            self.close(out)?;
        }
        self.field(out, "Stop", Seconds(time))?;
        self.close(out)
    }

    fn models(&mut self, out: &mut Out, summary: &Summary) -> io::Result<()> {
        self.object(out, Some("Models"))?;
        self.field(out, "Number", summary.all_models())?;
        self.string(out, "More", if summary.exhausted { "no" } else { "yes" })?;
        if let Some((kind, count)) = summary.consequences() {
            self.string(out, kind, yes_or_unknown(summary.exhausted))?;
            if summary.exhausted {
                self.field(out, "Consequences", format_args!(r#"{{"True": {count}, "Open": 0}}"#))?;
            }
        }
        if let Some(costs) = summary.costs() {
            self.string(out, "Optimum", yes_or_unknown(summary.optimal > 0))?;
            self.field(out, "Optimal", summary.optimal)?;
            self.integers(out, "Costs", costs)?;
        }
        self.close(out)
    }

    fn explanation(&mut self, out: &mut Out, reasons: &[Reason]) -> io::Result<()> {
        self.array(out, "Explanation")?;
        for reason in reasons {
            self.object(out, None)?;
            let kind = match reason.kind {
                ReasonKind::Constraint => "constraint",
                ReasonKind::Bounds => "bounds",
                ReasonKind::External => "external",
                _ => "assumption",
            };
            self.string(out, "Kind", kind)?;
            reason.location.iter().try_for_each(|location| self.location(out, location))?;
            self.string(out, "Statement", &reason.statement)?;
            if let Some((atom, value)) = &reason.literal {
                self.string(out, "Atom", &atom.to_string())?;
                self.field(out, "Value", value)?;
            }
            self.object(out, Some("Variables"))?;
            reason.variables.iter().try_for_each(|(name, value)| self.string(out, name, &value.to_string()))?;
            self.close(out)?;
            self.close(out)?;
        }
        self.close(out)
    }

    fn details(&mut self, out: &mut Out, Details { totals, rules, directives, conflicts }: &Details) -> io::Result<()> {
        self.object(out, Some("Stats"))?;
        self.object(out, Some("Core"))?;
        for (name, count) in counters(totals) {
            self.field(out, name, count)?;
        }
        self.field(out, "Grounding", Seconds(totals.grounding_time))?;
        self.close(out)?;
        self.field(out, "Numbers", serde_json::to_string(&totals.numbers)?)?;
        self.field(out, "Recognised", serde_json::to_string(&totals.patterns)?)?;
        self.array(out, "Rules")?;
        for rule in rules {
            self.row(out, &rule.location, Seconds(rule.time))?;
            self.string(out, "Regime", &regime_name(rule.regime))?;
            self.field(out, "Instances", rule.instances)?;
            self.close(out)?;
        }
        self.close(out)?;
        self.array(out, "Directives")?;
        for directive in directives {
            self.row(out, &directive.location, Seconds(directive.time))?;
            self.field(out, "Decisions", directive.decisions)?;
            self.field(out, "Undone", directive.undone)?;
            self.close(out)?;
        }
        self.close(out)?;
        self.array(out, "Conflicts")?;
        for row in conflicts {
            self.object(out, None)?;
            self.field(out, "Conflicts", row.conflicts)?;
            if let Some(sample) = &row.sample {
                self.object(out, Some("Rule"))?;
                self.location(out, &sample.location)?;
                self.string(out, "Instance", &sample.instance)?;
                self.close(out)?;
            }
            if let Some(directive) = &row.directive {
                self.object(out, Some("Directive"))?;
                self.location(out, directive)?;
                self.close(out)?;
            }
            self.close(out)?;
        }
        self.close(out)?;
        self.close(out)
    }

    /// Opens the object of a rule or a directive.
    fn row(&mut self, out: &mut Out, location: &Location, time: Seconds) -> io::Result<()> {
        self.object(out, None)?;
        self.location(out, location)?;
        self.field(out, "Time", time)
    }

    fn location(&mut self, out: &mut Out, location: &Location) -> io::Result<()> {
        self.string(out, "File", &location.file)?;
        self.field(out, "Line", location.line)?;
        self.field(out, "Column", location.column)
    }

    fn integers(&mut self, out: &mut Out, key: &str, values: &[i64]) -> io::Result<()> {
        self.field(out, key, format_args!("[{}]", join(values, ", ")))
    }

    fn string(&mut self, out: &mut Out, key: &str, text: &str) -> io::Result<()> {
        self.field(out, key, serde_json::to_string(text)?)
    }

    fn field(&mut self, out: &mut Out, key: &str, value: impl Display) -> io::Result<()> {
        self.item(out, Some(key))?;
        write!(out, "{value}")
    }

    fn object(&mut self, out: &mut Out, key: Option<&str>) -> io::Result<()> {
        self.open(out, key, *b"{}")
    }

    fn array(&mut self, out: &mut Out, key: &str) -> io::Result<()> {
        self.open(out, Some(key), *b"[]")
    }

    fn open(&mut self, out: &mut Out, key: Option<&str>, [opener, closer]: [u8; 2]) -> io::Result<()> {
        self.item(out, key)?;
        self.closers.push(closer);
        self.filled = false;
        out.write_all(&[opener])
    }

    fn close(&mut self, out: &mut Out) -> io::Result<()> {
        let closer = self.closers.pop();
        self.filled = true;
        self.new_line(out)?;
        out.write_all(closer.as_slice())
    }

    /// Starts an item of the innermost array, or with a key one of the innermost object.
    fn item(&mut self, out: &mut Out, key: Option<&str>) -> io::Result<()> {
        if std::mem::replace(&mut self.filled, true) {
            out.write_all(b",")?;
        }
        self.new_line(out)?;
        key.map_or(Ok(()), |key| write!(out, "\"{key}\": "))
    }

    fn new_line(&self, out: &mut Out) -> io::Result<()> {
        out.write_all(&BREAK[..=2 * self.closers.len()])
    }
}
