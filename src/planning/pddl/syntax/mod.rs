//! A source to the syntax tree of `grammar/pddl.pest`.

mod parentheses;
mod tokens;

use pest::Parser;

use self::grammar::Grammar;
pub(super) use self::grammar::Rule;
pub(crate) use self::tokens::{Tokens, head, operands_of, words};
use super::ErrorKind;
use super::limits;
use super::source::Source;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/pddl.pest"]
    pub struct Grammar;
}

/// A node of the tree. Its `as_str` is a slice of the source's text, and so tells its place.
pub(super) type Node<'a> = pest::iterators::Pair<'a, Rule>;

/// The forms at the top of a file, or `None` once the reason is reported.
pub(super) fn parse(source: &Source) -> Option<Vec<Node<'_>>> {
    if source.failure().is_some() || !is_within_token_limit(source) || !is_fit_for_grammar(source) {
        return None;
    }
    match Grammar::parse(Rule::file, source.text()) {
        Ok(mut file) => {
            Some(file.next()?.into_inner().filter(|node| node.as_rule() != Rule::EOI).collect())
        }
        // The grammar accepts all balanced text, so only pest's own limits lead here.
        Err(error) => {
            let message = format!("the parser gave up: {}", error.variant.message());
            source.report(Some(ErrorKind::OverLimit), None, message, || None);
            None
        }
    }
}

/// Reports a file with more words and lists than a reader should hold in memory.
pub(crate) fn is_within_token_limit(source: &Source) -> bool {
    if source.text().len() <= limits::TOKENS {
        return true;
    }
    // Commas part the words of JSON plans and of Madagascar's.
    let tokens = Tokens(source.text()).filter(|&token| token != ")");
    let excess = tokens.flat_map(|token| token.split(',')).nth(limits::TOKENS);
    excess
        .inspect(|at| source.over_limit(at, limits::TOKENS, "words and lists in a file"))
        .is_none()
}

/// Checks what the grammar takes for granted: text, balance, and a bounded depth.
fn is_fit_for_grammar(source: &Source) -> bool {
    let (mut depth, mut is_balanced) = (0_usize, true);
    let mut too_deep = None;
    for token in Tokens(source.text()) {
        match token {
            "(" => depth += 1,
            ")" if depth == 0 => is_balanced = false,
            ")" => depth -= 1,
            _ if token.bytes().any(|byte| byte.is_ascii_control()) => {
                let help = || Some("is this a plain text file?".to_owned());
                source.error_with(token, "found a control character", help);
                return false;
            }
            _ => {}
        }
        if depth > limits::DEPTH {
            too_deep.get_or_insert(token);
        }
    }
    if !is_balanced || depth > 0 {
        parentheses::locate_imbalance(source);
    } else if let Some(token) = too_deep {
        source.over_limit(token, limits::DEPTH, "levels of nesting");
    }
    source.failure().is_none()
}
