//! From the bytes of a file, as some editor saved it, to text.

use super::source::Source;
use crate::error::Result;

/// Windows-1252 from 0x80 to 0x9F. Elsewhere it agrees with Unicode.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// Reads UTF-8 and UTF-16, and takes bytes that are neither for Windows-1252.
pub(super) fn decode(name: String, bytes: Vec<u8>) -> Result<Source> {
    let mut guessed = false;
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..0x80, 0, 1..=0xff, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..=0xff, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            guessed = true;
            mend(error.as_bytes())
        }),
    };
    // The lexer lets a string hold a carriage return, so it has to be told where that is the file's line end.
    let text = if !text.contains('\n') && text.contains('\r') { text.replace('\r', "\n") } else { text };
    let mut source = Source::new(name, text)?;
    source.guessed_encoding = guessed;
    Ok(source)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xfffd, unit));
    char::decode_utf16(units).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn mend(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| match byte {
            0x80..0xa0 => WINDOWS_1252[usize::from(byte - 0x80)],
            _ => char::from(byte),
        }));
    }
    text
}

/// Whether a text that does not parse has more control characters than a person would put into strings.
pub(super) fn looks_binary(text: &str) -> bool {
    let sample = || text.chars().take(4096);
    let controls = sample().filter(|character| character.is_control() && !character.is_whitespace()).count();
    controls >= 3 && controls * 32 > sample().count()
}
