//! Fills the placeholders in a command's words. A word stays one argument whatever is put into it.

use std::ffi::{OsStr, OsString};

/// Every placeholder there is.
const NAMES: [&str; 8] =
    ["domain", "problem", "plan", "formula", "time_limit", "memory_limit", "here", "cliqueplan"];

enum Piece<'a> {
    Text(&'a str),
    Placeholder(&'a str),
}

/// Splits `word` at each `{name}`. Other braces are text, and so is the `{name}` in `{{name}}`.
fn pieces(word: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    let mut rest = word;
    while let Some(open) = rest.find('{') {
        pieces.push(Piece::Text(&rest[..open]));
        rest = &rest[open..];
        let (piece, length) = match (braced_name(rest), braced_name(&rest[1..])) {
            (Some(name), _) => (Piece::Placeholder(name), name.len() + 2),
            (_, Some(name)) if rest[name.len() + 3..].starts_with('}') => {
                (Piece::Text(&rest[1..name.len() + 3]), name.len() + 4)
            }
            _ => (Piece::Text("{"), 1),
        };
        pieces.push(piece);
        rest = &rest[length..];
    }
    pieces.push(Piece::Text(rest));
    pieces
}

fn braced_name(text: &str) -> Option<&str> {
    let (name, _) = text.strip_prefix('{')?.split_once('}')?;
    let is_name = name.chars().all(|c| c.is_ascii_alphabetic() || c == '_' || c == '-');
    (is_name && !name.is_empty()).then_some(name)
}

/// The placeholders in `word`.
pub(super) fn placeholders(word: &str) -> impl Iterator<Item = &str> {
    pieces(word).into_iter().filter_map(|piece| match piece {
        Piece::Placeholder(name) => Some(name),
        Piece::Text(_) => None,
    })
}

/// Refuses a placeholder that does not exist.
pub(super) fn check(word: &str) -> Result<(), String> {
    match placeholders(word).find(|name| !NAMES.contains(name)) {
        None => Ok(()),
        Some(name) => Err(format!(
            "there is no placeholder {{{name}}}; there are {{{}}}, and {{{{{name}}}}} is plain text",
            NAMES.join("}, {")
        )),
    }
}

/// `word` with its placeholders filled from `values`.
///
/// # Errors
///
/// The name of a placeholder that has no value.
pub(super) fn fill<'a>(word: &'a str, values: &[(&str, OsString)]) -> Result<OsString, &'a str> {
    let part = |piece| match piece {
        Piece::Text(text) => Ok(OsStr::new(text)),
        Piece::Placeholder(name) => {
            values.iter().find(|(key, _)| *key == name).map(|(_, value)| &**value).ok_or(name)
        }
    };
    pieces(word).into_iter().map(part).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fills_names_once_and_keeps_other_braces() {
        let values = [("plan", "{domain} $(x)".into())];
        let filled = |word| fill(word, &values).map(|word| word.into_string().unwrap());
        assert_eq!(filled("--out={plan}").unwrap(), "--out={domain} $(x)");
        assert_eq!(filled("{ print $1 } {} {é {").unwrap(), "{ print $1 } {} {é {");
        assert_eq!(filled("${{HOME}}/{{plan}}").unwrap(), "${HOME}/{plan}");
        assert_eq!(filled("{formula}"), Err("formula"));
    }
}
