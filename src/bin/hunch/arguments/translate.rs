//! From a command line as clingo reads it to one that has only implemented options, each under its full name.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};

use clap::Command;

use super::clingo::{self, Form, Treatment};

/// A prefix of just one of these means that one, whatever else it begins. Scripts rely on this, so the list is closed.
const FIRST_CLAIM: &str = "\
    all-atoms at-step best conflict-limit const directives enum-mode grounding help heuristic memory-limit models \
    no-include opt-mode outf parallel-mode project quiet random-ties restart-interval restarts seed solve-limit stats \
    threads time-limit trace verbose version warn why-not";

#[derive(Default)]
pub struct Translation {
    pub words: Vec<OsString>,
    /// The options, and parts of values, that were dropped as tuning.
    pub tuning: Vec<String>,
}

/// The words begin with the name of the program. What is not understood is left for `command` to refuse.
pub fn translate(words: impl IntoIterator<Item = OsString>, command: &Command) -> Result<Translation, String> {
    let mut words = words.into_iter().peekable();
    let mut translation = Translation { words: words.next().into_iter().collect(), ..Translation::default() };
    while let Some(word) = words.next_if(|word| word != "--") {
        let option = match word.to_str() {
            Some(text) if text.starts_with("--") => long_option(&text[2..], words.peek(), command)?,
            Some(text) => short_option(text),
            None => None,
        };
        let Some((name, mut value)) = option else {
            translation.words.push(word);
            continue;
        };
        if value.is_none() && needs_value(&name, command) {
            value = words.next_if(|next| !next.as_encoded_bytes().starts_with(b"--"));
        }
        translation.add(&name, value.as_deref())?;
    }
    translation.words.extend(words);
    Ok(translation)
}

impl Translation {
    fn add(&mut self, name: &str, value: Option<&OsStr>) -> Result<(), String> {
        let (form, usual) = clingo::main_row(name).unwrap_or((Form::Alone, Treatment::Implemented));
        let text = value.map(OsStr::to_string_lossy).unwrap_or_default();
        let exception = clingo::exception(name, &text);
        let mention = if exception.is_some() { format!("`--{name}={text}`") } else { format!("`--{name}`") };
        match exception.unwrap_or(usual) {
            // There is one level of help.
            Treatment::Implemented if name == "help" => self.keep(name, None),
            Treatment::Implemented => self.keep(name, value),
            Treatment::FirstField => {
                let (first, rest) = text.split_once(',').unwrap_or((&text, ""));
                self.keep(name, Some(first.as_ref()));
                self.tuning.push(format!("`{rest}` in {mention}"));
            }
            Treatment::Tuning if form == Form::Valued && text.is_empty() => {
                return Err(format!("{mention} needs a value"));
            }
            Treatment::Tuning => self.tuning.push(mention),
            Treatment::Refused(reason) => return Err(format!("{mention} is not supported: {reason}")),
        }
        Ok(())
    }

    fn keep(&mut self, name: &str, value: Option<&OsStr>) {
        let mut word = OsString::from(format!("--{name}"));
        if let Some(value) = value {
            word.push("=");
            word.push(value);
        }
        self.words.push(word);
    }
}

/// The full name of an option, and the value in the same word.
type Named = (String, Option<OsString>);

/// Reads `-n`, `-n0`, `-n=0` and `-n 0` as one word. Letters that are run together, as in `-qs`, give `None`.
fn short_option(word: &str) -> Option<Named> {
    let mut characters = word.strip_prefix('-')?.chars();
    let letter = characters.next()?;
    let &(_, name) = clingo::LETTERS.iter().find(|(known, _)| *known == letter)?;
    let rest = characters.as_str();
    let value = rest.strip_prefix('=').unwrap_or(rest).trim_start();
    let is_value = clingo::main_row(name)?.0 == Form::Valued || value.starts_with(|first: char| first.is_ascii_digit());
    (is_value || rest.is_empty()).then(|| (name.to_owned(), (!rest.is_empty()).then(|| value.into())))
}

fn long_option(word: &str, next: Option<&OsString>, command: &Command) -> Result<Option<Named>, String> {
    let (prefix, value) = word.split_once('=').map_or((word, None), |(prefix, value)| (prefix, Some(value)));
    let has_number = value.or_else(|| next?.to_str()).is_some_and(|value| value.parse::<u64>().is_ok());
    // Scripts for Hunch and scripts for clingo mean different options by these two, and the value tells which.
    let prefix = match (prefix, has_number) {
        ("mode", true) => "models",
        ("conf", false) => "configuration",
        _ => prefix,
    };
    Ok(complete(prefix, command)?.map(|name| (name, value.map(OsString::from))))
}

fn complete(prefix: &str, command: &Command) -> Result<Option<String>, String> {
    let own = command.get_arguments().filter_map(|argument| argument.get_long()).map(str::to_owned);
    let names: BTreeSet<String> = own.chain(clingo::names()).filter(|name| name.starts_with(prefix)).collect();
    if names.contains(prefix) {
        return Ok(Some(prefix.to_owned()));
    }
    let claims: Vec<&str> = FIRST_CLAIM.split(' ').filter(|name| name.starts_with(prefix)).collect();
    if let [name] = claims[..] {
        return Ok(Some(name.to_owned()));
    }
    if names.len() > 1 && !prefix.is_empty() {
        return Err(format!("`--{prefix}` is ambiguous: it could be --{}", Vec::from_iter(names).join(", --")));
    }
    Ok(names.into_iter().next().filter(|_| !prefix.is_empty()))
}

fn needs_value(name: &str, command: &Command) -> bool {
    match clingo::main_row(name) {
        Some((form, _)) => form == Form::Valued,
        None => command.get_arguments().any(|own| own.get_long() == Some(name) && own.get_action().takes_values()),
    }
}
