//! Terms as flat arrays, which a garbage-collected host copies in one piece.

use std::ffi::c_char;

use rustc_hash::FxHashMap;

use super::failure::{Failure, Result};
use super::pointer::{array, utf8};
use super::term::{
    HUNCH_TERM_FUNCTION, HUNCH_TERM_INFIMUM, HUNCH_TERM_INTEGER, HUNCH_TERM_STRING, HUNCH_TERM_SUPREMUM, Name,
    hunch_term_kind, kind_of, sign,
};
use super::text_table::{MOST_BYTES, TextTable, too_large};
use crate::base::{Buffer, Headroom, reserve};
use crate::{Term, TermView};

/// One node of a packed term. It takes 16 bytes, and will never change.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hunch_node {
    /// One of HUNCH_TERM_*.
    pub kind: hunch_term_kind,
    /// The number of arguments, which is 0 for anything but a function.
    pub arity: u32,
    /// An integer's value. For a string or a function, the index of its contents or name among the texts. Otherwise 0.
    pub value: i64,
}

/// Terms as flat arrays. The host allocates this struct, and it will never change.
///
/// The terms follow each other, and each function is followed by its arguments. With the texts "in" and "hall",
/// `in(3,"hall")` is the nodes {HUNCH_TERM_FUNCTION, 2, 0}, {HUNCH_TERM_INTEGER, 0, 3}, {HUNCH_TERM_STRING, 0, 1}.
/// Read from the last node to the first, they can be decoded with a stack and no recursion.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct hunch_packed {
    /// The nodes.
    pub nodes: *const hunch_node,
    /// The number of nodes.
    pub node_count: usize,
    /// The bytes of a text table with the names and strings.
    pub text: *const c_char,
    /// The `text_count + 1` offsets of that table. Both pointers may be NULL if there are no texts.
    pub offsets: *const u64,
    /// The number of texts.
    pub text_count: usize,
}

pub struct Packed {
    nodes: Buffer<hunch_node>,
    texts: TextTable,
}

impl Packed {
    pub fn of(terms: &[Term]) -> Result<Self> {
        let mut texts = TextTable::new();
        let mut indexes = FxHashMap::default();
        let mut index_of = |negated, text| -> Result<i64> {
            reserve(&mut indexes, 1);
            let index = *indexes.entry((negated, text)).or_insert(texts.count());
            if index == texts.count() {
                texts.push(format_args!("{}{text}", sign(negated)))?;
            }
            Ok(index as i64)
        };
        let mut nodes = Buffer::default();
        let mut todo: Buffer<&Term> = terms.iter().rev().collect();
        while let Some(term) = todo.pop() {
            let value = match term.view() {
                TermView::Infimum | TermView::Supremum => 0,
                TermView::Integer(value) => value,
                TermView::String(text) => index_of(false, text)?,
                TermView::Function { name, negated, .. } => index_of(negated, name)?,
            };
            todo.extend(term.arguments().iter().rev());
            if nodes.len() + todo.len() >= MOST_BYTES / size_of::<hunch_node>() {
                return Err(too_large());
            }
            nodes.push(hunch_node { kind: kind_of(term), arity: term.arguments().len() as u32, value });
        }
        Ok(Self { nodes, texts })
    }

    pub fn view(&self) -> hunch_packed {
        hunch_packed {
            nodes: self.nodes.as_ptr(),
            node_count: self.nodes.len(),
            text: self.texts.text(),
            offsets: self.texts.offsets(),
            text_count: self.texts.count(),
        }
    }
}

/// One of the host's texts, and what has been made of it, for all the nodes that name it to share.
struct Text<'a> {
    text: &'a str,
    name: Option<Name>,
    string: Option<Term>,
}

impl Text<'_> {
    fn string(&mut self, room: &mut Headroom) -> Term {
        if self.string.is_none() {
            room.make_term(self.text.len());
        }
        self.string.get_or_insert_with(|| Term::string(self.text)).clone()
    }

    fn name(&mut self) -> Result<&Name> {
        let name = self.name.take().map_or_else(|| Name::new(self.text), Ok)?;
        Ok(self.name.insert(name))
    }
}

unsafe fn read_texts<'a>(packed: &hunch_packed) -> Result<Buffer<Text<'a>>> {
    if packed.text_count == 0 {
        return Ok(Buffer::default());
    }
    let offsets = array(packed.offsets, packed.text_count.saturating_add(1), "the array of offsets")?;
    let position = |offset: u64| usize::try_from(offset).unwrap_or(usize::MAX);
    let bytes = array(packed.text.cast::<u8>(), position(offsets[packed.text_count]), "the text")?;
    let read = |bounds: &[u64]| match bytes.get(position(bounds[0])..position(bounds[1])) {
        Some([text @ .., 0]) => Ok(Text { text: utf8(text, "a text")?, name: None, string: None }),
        _ => Err(Failure::invalid(format!("offsets {} and {} enclose no text with a NUL", bounds[0], bounds[1]))),
    };
    offsets.windows(2).map(read).collect()
}

pub unsafe fn unpack(packed: *const hunch_packed) -> Result<Vec<Term>> {
    let packed = &array(packed, 1, "the packed struct")?[0];
    let mut texts = read_texts(packed)?;
    let (mut stack, mut room) = (Buffer::default(), Headroom::default());
    for (index, node) in array(packed.nodes, packed.node_count, "the array of nodes")?.iter().enumerate().rev() {
        let fault = |what| Failure::invalid(format!("node {index} {what}"));
        let text = usize::try_from(node.value).ok().and_then(|text| texts.get_mut(text));
        let text = text.ok_or("names a text that is not there");
        let term = match (node.kind, node.arity as usize) {
            (HUNCH_TERM_INFIMUM, 0) => Term::infimum(),
            (HUNCH_TERM_SUPREMUM, 0) => Term::supremum(),
            (HUNCH_TERM_INTEGER, 0) => Term::integer(node.value),
            (HUNCH_TERM_STRING, 0) => text.map_err(fault)?.string(&mut room),
            (HUNCH_TERM_FUNCTION, arity) => {
                let first = stack.len().checked_sub(arity).ok_or_else(|| fault("lacks some of its arguments"))?;
                room.make_term(arity * size_of::<Term>());
                text.map_err(fault)?.name()?.apply(stack.drain(first..).rev())
            }
            _ => return Err(fault("has an unknown kind, or arguments that its kind cannot have")),
        };
        stack.push(term);
    }
    stack.reverse();
    Ok(stack.into())
}
