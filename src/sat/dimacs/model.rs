//! Reads the model that a SAT solver printed.

use super::ReadError;
use crate::files::Input;

const MAX_TEXT_BYTES: u64 = 2 << 30;

/// The literals of a model: in the `v` lines of the SAT competition's format, after the `SAT` of
/// MiniSat's result file, or bare. Once there is a `v` line, lines of other text are skipped.
///
/// ```
/// use cliqueplan::{files::Input, sat::read_model};
///
/// let text = "c a log\ns SATISFIABLE\nv 1 -2\nv 3 0\n";
/// assert_eq!(read_model(Input::new("answer", text.as_bytes())?)?, [1, -2, 3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the input cannot be read, is malformed, or has no model or several.
pub fn read_model(input: Input) -> Result<Vec<i32>, ReadError> {
    let file = input.name().to_owned();
    match input.limited_to(MAX_TEXT_BYTES).into_text() {
        Ok(text) => {
            literals(&text).map_err(|(line, message)| ReadError::Invalid { file, line, message })
        }
        Err(source) => Err(ReadError::Io { file, source }),
    }
}

fn literals(text: &str) -> Result<Vec<i32>, super::Remark> {
    let has_value_lines = text.lines().any(|line| line.split_whitespace().next() == Some("v"));
    let (mut model, mut is_closed) = (Vec::new(), false);
    for (line, number) in text.lines().zip(1..) {
        let mut words = line.split_whitespace().peekable();
        let mark = words.next_if(|word| matches!(*word, "s" | "v" | "c"));
        let fail = |message: String| Err((number, message));
        let first = words.peek().map(|word| word.to_ascii_uppercase());
        match (mark, first.as_deref()) {
            (Some("c"), _) => continue,
            (Some("v"), _) => {}
            (None, _) if has_value_lines => continue,
            (_, Some("UNSAT" | "UNSATISFIABLE")) => {
                return fail("the solver answered that there is no model".into());
            }
            (_, Some("UNKNOWN" | "INDET" | "INDETERMINATE")) => {
                return fail("the solver gave up without a model".into());
            }
            (_, Some("SAT" | "SATISFIABLE")) => _ = words.next(),
            _ => {}
        }
        for word in words {
            match word.parse() {
                Ok(_) if is_closed => return fail("more follows the 0 that ends the model".into()),
                Ok(0) => is_closed = true,
                Ok(literal) if literal != i32::MIN => model.push(literal),
                _ => {
                    let word = String::from_iter(word.escape_debug().take(40));
                    return fail(format!("expected a literal, found `{word}`"));
                }
            }
        }
    }
    if model.is_empty() && !is_closed {
        let last_line = text.lines().count().max(1) as u64;
        return Err((last_line, "there is no model here; the solver must print one".into()));
    }
    Ok(model)
}
