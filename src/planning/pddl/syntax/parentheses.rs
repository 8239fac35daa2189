//! Unbalanced text to the places where a parenthesis is most likely missing or in excess.
//!
//! Some tokens have a known depth: `(define` 0, `(:action` 1, `:effect` 2, the end of the file 0.
//! A fault lies in the stretch before such a landmark that is met at another depth. Within the
//! stretch, operand counts and then indentation say which list is to blame.

use super::tokens::Tokens;
use crate::planning::pddl::limits;
use crate::planning::pddl::source::Source;

#[derive(Clone, Copy)]
struct OpenList<'a> {
    /// The parenthesis and the word after it.
    opening: &'a str,
    head: &'a str,
    inner_lists: usize,
    /// The indentation of the line on which it opens.
    indent: usize,
}

/// A list that seems to lack its `)`, and the token before which that belongs.
type Unclosed<'a> = (OpenList<'a>, &'a str);

/// A `)`, and the list that it closed if one was open.
type Close<'a> = (&'a str, Option<OpenList<'a>>);

/// What was seen since the last landmark.
#[derive(Default)]
struct Stretch<'a> {
    /// The depth at which the stretch's own lists open.
    floor: usize,
    overfull: Option<Unclosed<'a>>,
    outdented: Option<Unclosed<'a>>,
    /// The first `)` that left the floor or ended the stretch's one formula, and what it closed.
    early_close: Option<Close<'a>>,
    /// The `)` that ended the one formula, as long as nothing but `)` has followed.
    formula_end: Option<Close<'a>>,
    holds_one_formula: bool,
    /// The first `)` that left the floor, and the two after it: one for each depth of a landmark.
    surplus: Vec<Close<'a>>,
    /// The first `)` that had nothing to close.
    unmatched: Option<Close<'a>>,
}

struct Scan<'a> {
    source: &'a Source,
    open: Vec<OpenList<'a>>,
    stretch: Stretch<'a>,
}

pub(super) fn locate_imbalance(source: &Source) {
    let text = source.text();
    let mut scan = Scan { source, open: Vec::new(), stretch: Stretch::default() };
    let mut tokens = Tokens(text);
    let (mut offset, mut indent, mut previous) = (0, 0, "");
    while let Some(token) = tokens.next() {
        let start = source.span_of(token).start as usize;
        let line_start = text[offset..start].rfind('\n').map(|newline| offset + newline + 1);
        indent = line_start.map_or(indent, |line_start| start - line_start);
        offset = start;
        match token {
            "(" => {
                let word = tokens.clone().next().filter(|&next| next != "(" && next != ")");
                let end = source.span_of(word.unwrap_or(token)).end as usize;
                let (opening, head) = (&text[start..end], word.unwrap_or(""));
                scan.enter(
                    OpenList { opening, head, inner_lists: 0, indent },
                    line_start.is_some(),
                );
            }
            ")" => scan.leave(token),
            ":parameters" | ":precondition" | ":effect" | ":duration" | ":condition" => {
                scan.landmark(token, 2);
                scan.stretch.holds_one_formula = true;
            }
            ":requirements" | ":types" | ":constants" | ":predicates" | ":functions"
            | ":action" | ":domain" | ":objects" | ":init" | ":goal" | ":metric" | "define"
                if previous != "(" =>
            {
                scan.report_unopened(token);
                scan.enter(OpenList { opening: token, head: token, inner_lists: 0, indent }, false);
            }
            _ => scan.continue_stretch(),
        }
        previous = token;
        if scan.open.len() > limits::DEPTH && scan.stretch.overfull.is_none() {
            return source.over_limit(token, limits::DEPTH, "levels of nesting");
        }
    }
    scan.landmark(&text[text.len()..], 0);
}

impl<'a> Scan<'a> {
    fn enter(&mut self, list: OpenList<'a>, starts_line: bool) {
        if list.head == "define" {
            self.landmark(list.opening, 0);
            self.stretch.floor = 1;
        } else if list.head.starts_with(':') {
            self.landmark(list.opening, 1);
            self.stretch.floor = 2;
            self.stretch.holds_one_formula = list.head == ":goal";
        } else {
            self.continue_stretch();
            let is_above_floor = self.open.len() > self.stretch.floor;
            if let Some(parent) = self.open.last_mut().filter(|_| is_above_floor) {
                parent.inner_lists += usize::from(list.head != "either");
                if parent.inner_lists > room_for_lists(parent.head) {
                    self.stretch.overfull.get_or_insert((*parent, list.opening));
                } else if starts_line && list.indent <= parent.indent {
                    self.stretch.outdented.get_or_insert((*parent, list.opening));
                }
            }
        }
        if self.open.len() <= limits::DEPTH {
            self.open.push(list);
        }
    }

    fn leave(&mut self, token: &'a str) {
        let closed = (token, self.open.pop());
        let stretch = &mut self.stretch;
        if closed.1.is_none() {
            stretch.unmatched.get_or_insert(closed);
        } else if self.open.len() < stretch.floor {
            if stretch.surplus.len() < 3 {
                stretch.surplus.push(closed);
            }
        } else if self.open.len() == stretch.floor && stretch.holds_one_formula {
            stretch.formula_end = Some(closed);
        }
    }

    /// More of the stretch follows, so whatever seemed to end it came too early.
    fn continue_stretch(&mut self) {
        let stretch = &mut self.stretch;
        let ending = stretch.formula_end.or(stretch.surplus.first().copied()).or(stretch.unmatched);
        stretch.early_close = stretch.early_close.or(ending);
    }

    /// Reports the stretch that ends at `token` if `depth` is not the present one, and goes on as
    /// if it were.
    fn landmark(&mut self, token: &'a str, depth: usize) {
        let stretch = std::mem::take(&mut self.stretch);
        let unmatched = stretch.unmatched;
        if let Some(&innermost) = self.open.get(depth..).and_then(<[_]>::last) {
            // A list that outlasts the stretch's formula needs no guess.
            let is_inside = self.open.len() > stretch.floor || stretch.overfull.is_some();
            let outdented = stretch.outdented.filter(|_| is_inside);
            self.report_unclosed(stretch.overfull.or(outdented).unwrap_or((innermost, token)));
        } else if self.open.len() < depth || unmatched.is_some() {
            let first_too_many = stretch.surplus.get(stretch.floor.saturating_sub(depth)).copied();
            match stretch.early_close.or(first_too_many).or(unmatched) {
                Some(close) => self.report_surplus(close),
                None => self.report_unopened(token),
            }
        }
        let stand_in = OpenList { opening: token, head: ":", inner_lists: 0, indent: 0 };
        self.open.resize(depth, stand_in);
        self.stretch.floor = depth;
    }

    fn report_unopened(&self, token: &str) {
        self.source
            .error(token, format!("unbalanced parentheses: a `(` is missing before `{token}`"));
    }

    fn report_unclosed(&self, (list, next): Unclosed) {
        let message = format!("unbalanced parentheses: `{}` is not closed", list.opening);
        self.source.error_with(list.opening, message, || {
            let place = match next {
                "" => "at the end of the file".to_owned(),
                _ => format!("before `{next}` on line {}", self.source.line_of(next)),
            };
            Some(format!("a `)` is probably missing {place}"))
        });
    }

    fn report_surplus(&self, (token, closed): Close) {
        self.source.error_with(token, "unbalanced parentheses: one `)` too many", || {
            let opening = closed?.opening;
            let line = self.source.line_of(opening);
            Some(format!(
                "it ends `{opening}` of line {line} early; remove it, or add the `(` that it lacks"
            ))
        });
    }
}

/// How many lists may stand directly inside a list that starts with `head`.
fn room_for_lists(head: &str) -> usize {
    match head {
        "and" | "or" | "" => usize::MAX,
        "not" => 1,
        "imply" | "when" | "forall" | "exists" | "increase" | "decrease" | "assign" => 2,
        "=" | "<" | ">" | "<=" | ">=" | "+" | "-" | "*" | "/" => 2,
        _ => 0,
    }
}
