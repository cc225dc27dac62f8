//! Ground terms as the host sees them.

use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A ground term or atom: an integer, a string, a constant, a function, a tuple, `#inf` or `#sup`.
///
/// A term is immutable, cheap to clone, and independent of any program or solver. Terms are ordered and printed as in
/// clingo, and can be parsed with [`str::parse`].
///
/// ```
/// use hunch::Term;
///
/// let atom = Term::function("owns", [Term::constant("ada"), "a \"lamp\"".into(), 2.into()]);
/// assert_eq!(atom.to_string(), r#"owns(ada,"a \"lamp\"",2)"#);
/// assert_eq!(atom.arguments()[2].as_integer(), Some(2));
/// ```
#[derive(Clone)]
pub struct Term(Node);

#[derive(Clone)]
enum Node {
    Infimum,
    Supremum,
    Integer(i64),
    String(Arc<Box<str>>),
    Function(Arc<Function>),
}

struct Function {
    name: Arc<str>,
    arguments: Box<[Term]>,
    negated: bool,
}

/// The outermost layer of a [`Term`], to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TermView<'a> {
    /// `#inf`, the least term.
    Infimum,
    /// An integer.
    Integer(i64),
    /// A string, without quotes or escapes.
    String(&'a str),
    /// A function, a constant or a tuple.
    Function {
        /// The name, which is empty for a tuple.
        name: &'a str,
        /// The arguments, of which a constant has none.
        arguments: &'a [Term],
        /// Whether it is classically negated, as in `-p(1)`.
        negated: bool,
    },
    /// `#sup`, the greatest term.
    Supremum,
}

impl Term {
    /// An integer.
    pub fn integer(value: i64) -> Self {
        Self(Node::Integer(value))
    }

    /// A string. The text needs no quotes or escapes.
    pub fn string(text: &str) -> Self {
        Self(Node::String(Arc::new(text.into())))
    }

    /// A function without arguments.
    pub fn constant(name: &str) -> Self {
        Self::function(name, [])
    }

    /// A function or an atom. A name that could not be written in a program is refused when the term is used.
    pub fn function(name: &str, arguments: impl IntoIterator<Item = Term>) -> Self {
        Self::from_parts(name.into(), arguments.into_iter().collect(), false)
    }

    /// A classically negated function or atom, such as `-p(1)`.
    pub fn negated_function(name: &str, arguments: impl IntoIterator<Item = Term>) -> Self {
        Self::from_parts(name.into(), arguments.into_iter().collect(), true)
    }

    /// A tuple.
    pub fn tuple(arguments: impl IntoIterator<Item = Term>) -> Self {
        Self::function("", arguments)
    }

    /// `#inf`.
    pub fn infimum() -> Self {
        Self(Node::Infimum)
    }

    /// `#sup`.
    pub fn supremum() -> Self {
        Self(Node::Supremum)
    }

    /// What kind of term this is, with its parts.
    pub fn view(&self) -> TermView<'_> {
        match &self.0 {
            Node::Infimum => TermView::Infimum,
            Node::Supremum => TermView::Supremum,
            Node::Integer(value) => TermView::Integer(*value),
            Node::String(text) => TermView::String(text),
            Node::Function(f) => TermView::Function { name: &f.name, arguments: &f.arguments, negated: f.negated },
        }
    }

    /// The value, if this is an integer.
    pub fn as_integer(&self) -> Option<i64> {
        if let Node::Integer(value) = self.0 { Some(value) } else { None }
    }

    /// The text, if this is a string.
    pub fn as_string(&self) -> Option<&str> {
        if let Node::String(text) = &self.0 { Some(text) } else { None }
    }

    /// The name, if this is a function, a constant or a tuple.
    pub fn name(&self) -> Option<&str> {
        if let Node::Function(function) = &self.0 { Some(&function.name) } else { None }
    }

    /// The arguments of a function or tuple. Other terms have none.
    pub fn arguments(&self) -> &[Term] {
        if let Node::Function(function) = &self.0 { &function.arguments } else { &[] }
    }

    pub(crate) fn from_parts(name: Arc<str>, arguments: Box<[Term]>, negated: bool) -> Self {
        Self(Node::Function(Arc::new(Function { name, arguments, negated })))
    }

    /// Identifies a function that has several owners.
    pub(crate) fn shared_address(&self) -> Option<usize> {
        match &self.0 {
            Node::Function(function) if Arc::strong_count(function) > 1 => Some(Arc::as_ptr(function).addr()),
            _ => None,
        }
    }

    /// The term without its arguments, as a key in clingo's order.
    fn key(&self) -> (u8, i64, usize, &str) {
        match self.view() {
            TermView::Infimum => (0, 0, 0, ""),
            TermView::Integer(value) => (1, value, 0, ""),
            TermView::Function { name, arguments: [], negated } => (2, negated.into(), 0, name),
            TermView::String(text) => (3, 0, 0, text),
            TermView::Function { name, arguments, negated } => (4, negated.into(), arguments.len(), name),
            TermView::Supremum => (5, 0, 0, ""),
        }
    }

    /// The keys of this term and all its parts, in prefix order.
    fn keys(&self) -> impl Iterator<Item = (u8, i64, usize, &str)> {
        let mut todo: smallvec::SmallVec<[&Term; 8]> = smallvec::smallvec![self];
        std::iter::from_fn(move || {
            let term = todo.pop()?;
            todo.extend(term.arguments().iter().rev());
            Some(term.key())
        })
    }
}

/// Whether a program could use the text as the name of a function.
pub(crate) fn is_identifier(text: &str) -> bool {
    text.trim_start_matches(['_', '\'']).starts_with(|first: char| first.is_ascii_lowercase())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\''))
        && text != "not"
}

impl Drop for Function {
    fn drop(&mut self) {
        // The derived drop would recurse as deep as the term is.
        let mut orphans = std::mem::take(&mut self.arguments).into_vec();
        while let Some(Term(node)) = orphans.pop() {
            if let Node::Function(shared) = node
                && let Some(mut function) = Arc::into_inner(shared)
            {
                orphans.extend(std::mem::take(&mut function.arguments));
            }
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut open: smallvec::SmallVec<[(std::slice::Iter<Term>, &str); 4]> = smallvec::SmallVec::new();
        let mut term = self;
        loop {
            match term.view() {
                TermView::Infimum => out.write_str("#inf")?,
                TermView::Supremum => out.write_str("#sup")?,
                TermView::Integer(value) => write!(out, "{value}")?,
                TermView::String(text) => write_quoted(out, text)?,
                TermView::Function { name, arguments, negated } => {
                    out.write_str(if negated { "-" } else { "" })?;
                    out.write_str(name)?;
                    if let [first, rest @ ..] = arguments {
                        out.write_char('(')?;
                        open.push((rest.iter(), if name.is_empty() && rest.is_empty() { ",)" } else { ")" }));
                        term = first;
                        continue;
                    }
                    out.write_str(if name.is_empty() { "()" } else { "" })?;
                }
            }
            term = loop {
                let Some((rest, close)) = open.last_mut() else { return Ok(()) };
                if let Some(next) = rest.next() {
                    out.write_char(',')?;
                    break next;
                }
                out.write_str(close)?;
                open.pop();
            };
        }
    }
}

fn write_quoted(out: &mut fmt::Formatter, text: &str) -> fmt::Result {
    out.write_char('"')?;
    for character in text.chars() {
        match character {
            '"' => out.write_str("\\\"")?,
            '\\' => out.write_str("\\\\")?,
            '\n' => out.write_str("\\n")?,
            '\r' => out.write_str("\\r")?,
            other => out.write_char(other)?,
        }
    }
    out.write_char('"')
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl Ord for Term {
    fn cmp(&self, other: &Self) -> Ordering {
        self.keys().cmp(other.keys())
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.keys().for_each(|key| key.hash(state));
    }
}

impl From<i64> for Term {
    fn from(value: i64) -> Self {
        Self::integer(value)
    }
}

impl From<&str> for Term {
    /// Makes a string. Use [`Term::constant`] for a name, and [`str::parse`] for a term written as in a program.
    fn from(text: &str) -> Self {
        Self::string(text)
    }
}
