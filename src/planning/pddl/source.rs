//! A file's text, and the findings about it until they become diagnostics.

use std::cell::RefCell;
use std::io;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::diagnostic::{Diagnostic, Error, ErrorKind, Place};
use super::limits;
use super::model::Span;
use super::syntax::words;
use crate::files::{Input, plain_spacing};

/// How many errors of one kind, or warnings, are kept for a file.
const MAX_FINDINGS: usize = 100;
/// How often one message is repeated, so that a misspelt declaration does not bury the rest.
const MAX_REPEATS: usize = 5;
/// Characters shown on each side of a fault.
const CONTEXT: usize = 80;
const LONGEST_MESSAGE: usize = 600;

/// A file under reading.
pub(crate) struct Source {
    name: String,
    written: String,
    folded: String,
    findings: RefCell<Findings>,
    /// Whether a slip is a warning, and not an error.
    is_lenient: bool,
}

#[derive(Clone, Default)]
struct Findings {
    kept: Vec<Diagnostic>,
    per_kind: FxHashMap<Option<ErrorKind>, usize>,
    per_message: FxHashMap<String, usize>,
    omitted: usize,
    has_slip: bool,
}

impl Source {
    pub fn from_text(name: &str, text: &str) -> Self {
        if text.len() as u64 > limits::FILE_BYTES {
            let mebibytes = limits::FILE_BYTES >> 20;
            let message = format!("the text is over the size limit of {mebibytes} MiB");
            return Self::refused(name, ErrorKind::OverLimit, message);
        }
        Self::new(name, plain_spacing(text.trim_start_matches('\u{feff}').to_owned()))
    }

    /// A file that cannot be read is an empty source with that error.
    pub fn from_file(path: &Path) -> Self {
        let read = |input: Input| {
            let name = input.name().to_owned();
            Ok(Self::new(&name, input.limited_to(limits::FILE_BYTES).into_text()?))
        };
        Input::open(path).and_then(read).unwrap_or_else(|error: io::Error| {
            let name = path.display().to_string();
            if error.kind() == io::ErrorKind::FileTooLarge {
                Self::refused(&name, ErrorKind::OverLimit, error.to_string())
            } else {
                Self::refused(&name, ErrorKind::Input, format!("cannot read the file: {error}"))
            }
        })
    }

    fn new(name: &str, written: String) -> Self {
        let folded = fold(&written);
        Self {
            name: printable(name),
            written,
            folded,
            findings: RefCell::default(),
            is_lenient: false,
        }
    }

    /// Makes slips warnings from here on. One of them, a comma after a word, becomes a blank.
    pub fn forgive_slips(&mut self) {
        self.is_lenient = true;
        let commas = words(&self.folded)
            .filter_map(|word| word.strip_suffix(',').map(|it| &word[it.len()..]));
        let mut offsets = Vec::new();
        for comma in commas {
            self.slip(comma, "PDDL has no commas: blanks separate the items of a list", || None);
            offsets.push(self.span_of(comma).start as usize);
        }
        offsets.into_iter().for_each(|offset| self.folded.replace_range(offset..=offset, " "));
    }

    pub fn is_lenient(&self) -> bool {
        self.is_lenient
    }

    pub fn has_slip(&self) -> bool {
        self.findings.borrow().has_slip
    }

    fn refused(name: &str, kind: ErrorKind, message: String) -> Self {
        let source = Self::new(name, String::new());
        source.report(Some(kind), None, message, || None);
        source
    }

    /// The text in lower case, with no blank but the space and the line feed. Each character has
    /// the offset that it has as written.
    pub fn text(&self) -> &str {
        &self.folded
    }

    /// Where `part`, a slice of [`Self::text`], lies.
    pub fn span_of(&self, part: &str) -> Span {
        let start = part.as_ptr().addr() - self.folded.as_ptr().addr();
        Span { start: start as u32, end: (start + part.len()) as u32 }
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.folded[span.start as usize..span.end as usize]
    }

    /// The line on which `part`, a slice of [`Self::text`], starts.
    pub fn line_of(&self, part: &str) -> usize {
        let before = &self.folded.as_bytes()[..self.span_of(part).start as usize];
        1 + before.iter().filter(|&&byte| byte == b'\n').count()
    }

    pub fn error(&self, at: &str, message: impl Into<String>) {
        self.error_with(at, message, || None);
    }

    pub fn error_with(
        &self,
        at: &str,
        message: impl Into<String>,
        help: impl FnOnce() -> Option<String>,
    ) {
        self.report(Some(ErrorKind::Input), Some(at), message.into(), help);
    }

    /// Reports a fault that has one clear meaning.
    pub fn slip(
        &self,
        at: &str,
        message: impl Into<String>,
        help: impl FnOnce() -> Option<String>,
    ) {
        self.findings.borrow_mut().has_slip = true;
        let kind = (!self.is_lenient).then_some(ErrorKind::Input);
        self.report(kind, Some(at), message.into(), help);
    }

    pub fn warning(&self, at: &str, message: impl Into<String>) {
        self.report(None, Some(at), message.into(), || None);
    }

    /// Refuses `features`, a noun in the plural.
    pub fn unsupported(&self, at: &str, features: &str) {
        let message = format!("{features} are not supported");
        self.report(Some(ErrorKind::Unsupported), Some(at), message, || None);
    }

    pub fn over_limit(&self, at: &str, limit: usize, things: &str) {
        let message = format!("this is over the limit of {limit} {things}");
        self.report(Some(ErrorKind::OverLimit), Some(at), message, || None);
    }

    /// Records a finding at a slice of [`Self::text`]. `help` runs only if the finding is kept.
    pub fn report(
        &self,
        kind: Option<ErrorKind>,
        at: Option<&str>,
        message: String,
        help: impl FnOnce() -> Option<String>,
    ) {
        if self.findings.borrow_mut().admit(kind, &message) {
            let diagnostic = Diagnostic {
                kind,
                message: printable(&message),
                help: help().as_deref().map(printable),
                file: self.name.clone(),
                place: at.map(|at| self.place(at)),
            };
            self.findings.borrow_mut().kept.push(diagnostic);
        }
    }

    /// Runs `read`, and takes back all that it has reported if that holds an error.
    pub fn attempt<T>(&self, read: impl FnOnce() -> Option<T>) -> Option<T> {
        let before = self.findings.borrow().clone();
        let errors = |it: &Findings| {
            it.per_kind.iter().filter(|(kind, _)| kind.is_some()).map(|it| it.1).sum::<usize>()
        };
        let result = read().filter(|_| errors(&self.findings.borrow()) == errors(&before));
        if result.is_none() {
            self.findings.replace(before);
        }
        result
    }

    /// The gravest error so far.
    pub fn failure(&self) -> Option<ErrorKind> {
        self.findings.borrow().per_kind.keys().copied().max().flatten()
    }

    fn place(&self, at: &str) -> Place {
        let Span { start, end } = self.span_of(at);
        // A wide blank was folded to several spaces, and `at` may begin or end among them.
        let start = self.written.floor_char_boundary(start as usize);
        let (before, rest) = self.written.split_at(start);
        let before = &before[before.rfind('\n').map_or(0, |newline| newline + 1)..];
        let rest = rest[..rest.find('\n').unwrap_or(rest.len())].trim_end();
        let (marked, after) = rest.split_at(rest.floor_char_boundary(end as usize - start));
        let column = 1 + before.chars().count();
        let before = match before.char_indices().nth_back(CONTEXT) {
            Some((cut, _)) => format!("…{}", &before[cut..]),
            None => before.to_owned(),
        };
        let is_whole = marked.chars().nth(CONTEXT).is_none();
        Place {
            line: self.line_of(at),
            column,
            end_column: column + marked.chars().count(),
            before: printable(&before),
            marked: printable(&shortened(marked, CONTEXT)),
            after: if is_whole { printable(&shortened(after, CONTEXT)) } else { String::new() },
        }
    }

    fn take_diagnostics(&self) -> Vec<Diagnostic> {
        let Findings { mut kept, omitted, .. } = self.findings.take();
        kept.sort_by_key(|diagnostic| (diagnostic.line(), diagnostic.column()));
        if omitted > 0 {
            let message = format!("messages like those above are left out: {omitted} more");
            let file = self.name.clone();
            kept.push(Diagnostic { kind: None, message, help: None, file, place: None });
        }
        kept
    }
}

impl Findings {
    fn admit(&mut self, kind: Option<ErrorKind>, message: &str) -> bool {
        let of_kind = self.per_kind.entry(kind).or_default();
        let repeats = self.per_message.get(message).copied().unwrap_or(0);
        if *of_kind == MAX_FINDINGS || repeats == MAX_REPEATS {
            self.omitted += 1;
            return false;
        }
        *of_kind += 1;
        self.per_message.insert(message.to_owned(), repeats + 1);
        true
    }
}

/// Ends the reading of `sources`: their warnings, or everything if there is an error.
pub(crate) fn conclude(sources: &[&Source]) -> Result<Vec<Diagnostic>, Error> {
    let diagnostics: Vec<_> = sources.iter().flat_map(|it| it.take_diagnostics()).collect();
    match diagnostics.iter().filter_map(Diagnostic::kind).max() {
        Some(kind) => Err(Error { kind, diagnostics }),
        None => Ok(diagnostics),
    }
}

/// Lower case and plain blanks, with every character left at its offset.
fn fold(written: &str) -> String {
    // 0x1a is the end-of-file mark of DOS editors.
    let plain = |byte: u8| match byte {
        b'\t' | 0x0b | 0x0c | 0x1a => b' ',
        _ => byte.to_ascii_lowercase(),
    };
    let folded = String::from_utf8(written.bytes().map(plain).collect())
        .expect("replacing ASCII by ASCII keeps UTF-8 valid");
    if folded.is_ascii() {
        return folded;
    }
    let mut wide = String::with_capacity(folded.len());
    for letter in folded.chars() {
        let is_invisible = matches!(letter, '\u{200b}' | '\u{feff}');
        if is_invisible || (letter.is_whitespace() && letter != '\n') {
            wide.extend(std::iter::repeat_n(' ', letter.len_utf8()));
        } else {
            let lower = letter.to_lowercase().next();
            wide.push(
                lower.filter(|lower| lower.len_utf8() == letter.len_utf8()).unwrap_or(letter),
            );
        }
    }
    wide
}

fn shortened(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// Users' text must not steer the terminal, or flood it.
pub(crate) fn printable(text: &str) -> String {
    let harmless = |letter: char| match letter {
        '\t' | '\n' => ' ',
        _ if letter.is_control() => char::REPLACEMENT_CHARACTER,
        _ => letter,
    };
    shortened(text, LONGEST_MESSAGE).chars().map(harmless).collect()
}
