//! Writes a solver's commands as one line that a shell reads back word for word.

use crate::bench::Setup;

pub(super) fn command_line(setup: &Setup) -> String {
    let line = |words: &Vec<String>| {
        let words = words.iter().enumerate().map(|(place, word)| quoted(word, place == 0));
        Vec::from_iter(words).join(" ")
    };
    // Not `&&`: a preprocessor that finds the answer exits with 10 or 20.
    Vec::from_iter(setup.typed_commands().iter().map(line)).join("; ")
}

fn quoted(word: &str, is_program: bool) -> String {
    let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "-_./:+@,={}".contains(c));
    let is_expanded = word.starts_with('=')
        || (word.contains('{') && (word.contains(',') || word.contains("..")));
    let is_assignment = is_program && word.contains('=');
    if is_plain && !word.is_empty() && !is_expanded && !is_assignment {
        word.to_owned()
    } else if word.contains(char::is_control) {
        format!("$'{}'", word.chars().map(spelled).collect::<String>())
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// `c` inside `$'…'`, the only quotes in which a line break needs no second line.
fn spelled(c: char) -> String {
    match c {
        '\n' | '\t' | '\\' | '\'' => c.escape_default().collect(),
        _ if c.is_control() => c.to_string().bytes().map(|byte| format!(r"\{byte:03o}")).collect(),
        _ => c.to_string(),
    }
}
