//! Prints atoms. An answer set can have millions, so the usual ones bypass the formatting machinery.

use std::io::{self, Write};

use hunch::{Term, TermView};

/// Terms that are deeper take the general way, which does not recurse.
const PLAIN_DEPTH: usize = 4;

pub fn write_text(out: &mut impl Write, term: &Term) -> io::Result<()> {
    if is_plain(term, PLAIN_DEPTH) { write_plain(out, term) } else { write!(out, "{term}") }
}

pub fn write_json(out: &mut impl Write, term: &Term) -> io::Result<()> {
    if !is_plain(term, PLAIN_DEPTH) {
        return Ok(serde_json::to_writer(out, &term.to_string())?);
    }
    out.write_all(b"\"")?;
    write_plain(out, term)?;
    out.write_all(b"\"")
}

/// Whether a term is made of names and integers alone, and so needs no escapes.
fn is_plain(term: &Term, depth: usize) -> bool {
    match term.view() {
        TermView::Integer(_) => true,
        TermView::Function { name, arguments, negated } => {
            depth > 0 && !negated && !name.is_empty() && arguments.iter().all(|argument| is_plain(argument, depth - 1))
        }
        _ => false,
    }
}

fn write_plain(out: &mut impl Write, term: &Term) -> io::Result<()> {
    if let Some(value) = term.as_integer() {
        return out.write_all(itoa::Buffer::new().format(value).as_bytes());
    }
    out.write_all(term.name().unwrap_or_default().as_bytes())?;
    for (position, argument) in term.arguments().iter().enumerate() {
        out.write_all(&[if position == 0 { b'(' } else { b',' }])?;
        write_plain(out, argument)?;
    }
    if term.arguments().is_empty() { Ok(()) } else { out.write_all(b")") }
}
