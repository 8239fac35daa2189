//! Folded text to parentheses and words, for the places where a tree would cost too much or
//! cannot be had. The words are those of `grammar/pddl.pest`.

/// The tokens of a text, each a slice of it.
#[derive(Clone)]
pub(crate) struct Tokens<'a>(pub &'a str);

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let bytes = self.0.as_bytes();
        let mut start = 0;
        loop {
            match bytes.get(start)? {
                b' ' | b'\n' => start += 1,
                b';' => start += self.0[start..].find('\n')?,
                _ => break,
            }
        }
        let mut end = start + 1;
        if !matches!(bytes[start], b'(' | b')') {
            let ends_word = |byte| matches!(byte, b' ' | b'\n' | b'(' | b')' | b';' | b'?');
            while end < bytes.len() && !ends_word(bytes[end]) {
                end += 1;
            }
        }
        let token = &self.0[start..end];
        self.0 = &self.0[end..];
        Some(token)
    }
}

/// The words of `text`, without its parentheses.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    Tokens(text).filter(|&token| token != "(" && token != ")")
}

/// The words and lists that follow the first word of the list `text`.
pub(crate) fn operands_of(text: &str) -> Vec<&str> {
    let offset = |token: &str| token.as_ptr().addr() - text.as_ptr().addr();
    let (mut operands, mut depth, mut start) = (Vec::new(), 0, 0);
    for token in Tokens(text).skip(2) {
        if depth == 0 {
            start = offset(token);
        }
        depth += i32::from(token == "(") - i32::from(token == ")");
        if depth == 0 {
            operands.push(&text[start..offset(token) + token.len()]);
        }
    }
    operands
}

/// The first word of `text`, or all of it if it has none.
pub(crate) fn head(text: &str) -> &str {
    words(text).next().unwrap_or(text)
}
