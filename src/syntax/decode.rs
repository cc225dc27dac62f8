//! From the bytes of a file, as some editor saved it, to text.

use std::borrow::Cow;

use super::source::Source;
use crate::error::Result;

/// Reads UTF-8, or UTF-16 after a byte-order mark. No other encoding can be told for sure, so none is guessed: bytes
/// that make no character become U+FFFD, which the parser refuses outside comments.
pub(super) fn decode(name: String, bytes: Vec<u8>) -> Result<Source> {
    let (text, _, has_bad_bytes) = encoding_rs::UTF_8.decode(&bytes);
    let text = match text {
        Cow::Owned(text) => text,
        Cow::Borrowed(_) => String::from_utf8(bytes).expect("only UTF-8 is decoded without a copy"),
    };
    // The lexer lets a string hold a carriage return, so it has to be told where that is the file's line end.
    let text = if !text.contains('\n') && text.contains('\r') { text.replace('\r', "\n") } else { text };
    let mut source = Source::new(name, text)?;
    source.has_bad_bytes = has_bad_bytes;
    Ok(source)
}

/// Whether a text that does not parse has more control characters than a person would put into strings.
pub(super) fn looks_binary(text: &str) -> bool {
    let sample = || text.chars().take(4096);
    let controls = sample().filter(|character| character.is_control() && !character.is_whitespace()).count();
    controls >= 2 && controls * 32 > sample().count()
}
