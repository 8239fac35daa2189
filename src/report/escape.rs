//! Makes a name safe for each output format.

use std::borrow::Cow;

/// For a terminal: control characters are spelled out, so that none moves the cursor.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    let spell = |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(spell).collect::<String>().into()
}

/// For HTML and SVG, in content or in a quoted attribute.
pub(super) fn html(text: &str) -> String {
    html_escape::encode_quoted_attribute(&plain(text)).into_owned()
}

pub(super) fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for c in plain(text).chars() {
        if "\\`*_[]<>|&~$#".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// For a CSV cell, which the writer still has to quote: a spreadsheet would run one that starts
/// like a formula, unless an apostrophe comes first.
pub(super) fn csv(text: &str) -> String {
    let text = plain(text);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.into_owned() }
}

/// For a quoted DOT string. Graphviz gives backslashes and entities a meaning in labels.
pub(super) fn dot(text: &str) -> String {
    plain(text).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// For one word of a command that a reader may paste into a shell.
pub(super) fn shell(word: &str, is_program: bool) -> String {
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

/// For JSON inside a `<script>` element, which no `<` in a name may close.
pub(super) fn script_data(data: &serde_json::Value) -> String {
    data.to_string().replace('<', r"\u003c")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_cannot_leave_a_script_element_or_a_dot_string() {
        let name = "</script><!-- \" \\N &lt;\n";
        let data = script_data(&name.into());
        assert!(!data.contains('<'));
        assert_eq!(serde_json::from_str::<String>(&data).unwrap(), name);
        assert_eq!(dot(name), r#"</script><!-- \" \\N &amp;lt;\\n"#);
    }
}
