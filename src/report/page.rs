//! The frame of every HTML page: one file, with its styles and scripts inside.

use super::escape;

const BASE_STYLE: &str = include_str!("assets/page.css");
const BASE_SCRIPT: &str = include_str!("assets/page.js");
/// The browser itself then sees to it that the page loads nothing.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

pub(super) struct Page<'a> {
    /// Plain text.
    pub title: &'a str,
    /// Markup.
    pub body: &'a str,
    pub styles: &'a [&'a str],
    pub scripts: &'a [&'a str],
}

/// The markup that hands `data` to a page's script.
pub(super) fn data_element(data: &serde_json::Value) -> String {
    format!(r#"<script type="application/json" id="data">{}</script>"#, escape::script_data(data))
}

impl Page<'_> {
    pub fn render(&self) -> String {
        let Self { body, .. } = self;
        let title = escape::html(self.title);
        let (style, script) = (self.styles.concat(), self.scripts.concat());
        let version = env!("CARGO_PKG_VERSION");
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{BASE_STYLE}{style}</style>
</head>
<body>
<main>
{body}
<footer>Made by cliqueplan {version}.</footer>
</main>
<script>
{BASE_SCRIPT}{script}</script>
</body>
</html>
"#
        )
    }
}
