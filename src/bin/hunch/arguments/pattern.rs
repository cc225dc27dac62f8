//! An atom with `_` for some of its terms.

use hunch::{Result, Solver, Term, TermView};

use super::values::parse_atom;

/// What `_` is read as. It is a name that the parser takes, and that no person writes.
const WILDCARD: &str = "_'any'_";
/// The possible atoms are read in pages of this size, and no more than so many.
const PAGE: usize = 1 << 14;
const MOST_PAGES: usize = 1 << 10;

#[derive(Clone)]
pub struct Pattern {
    pub text: String,
    term: Term,
}

impl Pattern {
    pub fn parse(text: &str) -> std::result::Result<Self, String> {
        let term = parse_atom(&name_wildcards(text))?;
        if term.name() == Some(WILDCARD) {
            return Err("`_` stands for an argument, and not for a whole atom".to_owned());
        }
        Ok(Self { text: text.to_owned(), term })
    }

    /// The atom, if it has no `_`.
    pub fn ground(&self) -> Option<&Term> {
        let mut todo = vec![&self.term];
        while let Some(term) = todo.pop() {
            if term.name() == Some(WILDCARD) {
                return None;
            }
            todo.extend(term.arguments());
        }
        Some(&self.term)
    }

    /// The first possible atoms that match, and whether those are all.
    pub fn atoms(&self, solver: &mut Solver, most: usize) -> Result<(Vec<Term>, bool)> {
        let TermView::Function { name, arguments, negated } = self.term.view() else { return Ok((Vec::new(), true)) };
        let (name, mut found) = (if negated { format!("-{name}") } else { name.to_owned() }, Vec::new());
        for page in 0..MOST_PAGES {
            let atoms = solver.possible_atoms(&name, arguments.len(), page * PAGE, PAGE)?;
            let is_last = atoms.len() < PAGE;
            found.extend(atoms.into_iter().filter(|atom| self.matches(atom)));
            if found.len() > most {
                break;
            } else if is_last {
                return Ok((found, true));
            }
        }
        found.truncate(most);
        Ok((found, false))
    }

    fn matches(&self, atom: &Term) -> bool {
        let outside = |term: &Term| match term.view() {
            TermView::Function { name, arguments, negated } => Some((name.to_owned(), arguments.len(), negated)),
            _ => None,
        };
        let mut todo = vec![(&self.term, atom)];
        while let Some((own, other)) = todo.pop() {
            if own.name() == Some(WILDCARD) || own == other {
                continue;
            } else if own.arguments().is_empty() || outside(own) != outside(other) {
                return false;
            }
            todo.extend(own.arguments().iter().zip(other.arguments()));
        }
        true
    }
}

/// Replaces each `_` that is no part of a name or a string.
fn name_wildcards(text: &str) -> String {
    let letters: Vec<char> = text.chars().collect();
    let is_in_name =
        |place: usize| letters.get(place).is_some_and(|&letter| letter.is_alphanumeric() || "_'".contains(letter));
    let (mut named, mut is_in_string, mut is_escaped) = (String::new(), false, false);
    for (place, &letter) in letters.iter().enumerate() {
        if letter == '_' && !is_in_string && !is_in_name(place.wrapping_sub(1)) && !is_in_name(place + 1) {
            named += WILDCARD;
        } else {
            named.push(letter);
        }
        is_in_string ^= letter == '"' && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
    }
    named
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_lone_underscore_matches_anything() {
        let matches = |pattern, atom: &str| Pattern::parse(pattern).unwrap().matches(&atom.parse().unwrap());
        assert!(matches(r#"p(_,f(_,1),"\"_")"#, r#"p((1,2),f(a,1),"\"_")"#));
        assert!(!matches(r#"p(_,"_")"#, r#"p(1,"a")"#) && !matches("p(f(_))", "p(-f(1))") && !matches("p(_a)", "p(b)"));
        assert!(Pattern::parse("p(a_b,\"_\")").unwrap().ground().is_some() && Pattern::parse("_").is_err());
    }
}
