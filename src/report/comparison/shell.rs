//! Writes a solver's commands as one line that a shell reads back word for word.

use crate::bench::Setup;
use crate::report::escape;

pub(super) fn command_line(setup: &Setup) -> String {
    let line = |words: &Vec<String>| {
        let words = words.iter().enumerate().map(|(place, word)| escape::shell(word, place == 0));
        Vec::from_iter(words).join(" ")
    };
    // Not `&&`: a preprocessor that finds the answer exits with 10 or 20.
    Vec::from_iter(setup.typed_commands().iter().map(line)).join("; ")
}
