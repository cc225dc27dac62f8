//! Decides which parts of which models are printed, and when they are flushed.

use std::io::{self, IsTerminal, Write};

use hunch::{Term, TermView};

use super::layout::{Answer, Layout};
use super::text::Text;
use super::{dialect, json};
use crate::arguments::{Arguments, Format, Quiet, Which};
use crate::console::{Console, Out};
use crate::input::is_standard_input;
use crate::summary::{Found, Summary};

pub struct Printer {
    console: Console,
    layout: Option<Box<dyn Layout>>,
    inputs: Vec<String>,
    quiet: Quiet,
    hide_auxiliary: bool,
    /// Whether a person is watching, for whom nothing waits in the buffer.
    interactive: bool,
}

impl Printer {
    pub fn new(arguments: &Arguments, console: Console) -> Self {
        let layout: Option<Box<dyn Layout>> = match arguments.outf {
            Format::Text => Some(Box::new(Text::new(&dialect::DEFAULT, arguments))),
            Format::Competition => Some(Box::new(Text::new(&dialect::COMPETITION, arguments))),
            Format::Json => Some(Box::new(json::Json::default())),
            Format::Nothing => None,
        };
        let names = arguments.files.iter().map(|file| if is_standard_input(file) { "stdin".as_ref() } else { &**file });
        let inputs = names.map(|name| name.display().to_string()).collect();
        let (quiet, interactive) = (arguments.quiet(), io::stdout().is_terminal());
        Self { console, layout, inputs, quiet, hide_auxiliary: arguments.out_hide_aux, interactive }
    }

    pub fn begin(&mut self) -> io::Result<()> {
        let inputs = std::mem::take(&mut self.inputs);
        self.print(false, |layout, out| layout.begin(out, &inputs))
    }

    pub fn solving(&mut self) -> io::Result<()> {
        self.print(false, |layout, out| layout.solving(out))
    }

    pub fn shows_atoms(&self) -> bool {
        self.layout.is_some() && self.quiet.atoms != Which::None
    }

    pub fn model(&mut self, found: &Found) -> io::Result<()> {
        self.answer(found, |which| which == Which::All || which == Which::Last && found.optimal)
    }

    fn last_model(&mut self, summary: &Summary) -> io::Result<()> {
        let last = summary.last.as_ref().filter(|last| !last.optimal);
        last.map_or(Ok(()), |last| self.answer(last, |which| which == Which::Last))
    }

    pub fn next_call(&mut self, summary: &Summary) -> io::Result<()> {
        self.last_model(summary)?;
        self.print(false, |layout, out| layout.next_call(out, summary.start.elapsed()))
    }

    pub fn end(&mut self, summary: &Summary) -> io::Result<()> {
        self.last_model(summary)?;
        self.print(true, |layout, out| layout.end(out, summary))
    }

    fn answer(&mut self, found: &Found, is_due: impl Fn(Which) -> bool) -> io::Result<()> {
        let atoms = is_due(self.quiet.atoms).then(|| found.model.atoms());
        let has_costs = !found.model.costs().is_empty() && self.quiet.costs != Which::None;
        let costs = Some(found.model.costs()).filter(|_| has_costs && (is_due(self.quiet.costs) || atoms.is_some()));
        if atoms.is_none() && costs.is_none() {
            return Ok(());
        }
        let visible: Option<Vec<Term>> = atoms
            .filter(|_| self.hide_auxiliary)
            .map(|atoms| atoms.iter().filter(|atom| !is_auxiliary(atom)).cloned().collect());
        let atoms = visible.as_deref().or(atoms);
        let answer = Answer { number: found.number, time: found.time, atoms, costs };
        // An improvement is flushed at once, so that it survives whatever becomes of the process.
        self.print(costs.is_some() && !found.optimal, |layout, out| layout.answer(out, &answer))
    }

    fn print(
        &mut self,
        flush: bool,
        write: impl FnOnce(&mut dyn Layout, &mut Out) -> io::Result<()>,
    ) -> io::Result<()> {
        self.console.print(|out| {
            self.layout.as_deref_mut().map_or(Ok(()), |layout| write(layout, out))?;
            if flush || self.interactive { out.flush() } else { Ok(()) }
        })
    }
}

/// clingo goes by the first character that is printed, so a classically negated atom never is.
fn is_auxiliary(atom: &Term) -> bool {
    matches!(atom.view(), TermView::Function { name, negated: false, .. } if name.starts_with('_'))
}
