//! A file's forms to the definition that is wanted from it, with its name and its sections.

use super::unsupported;
use crate::planning::pddl::ErrorKind;
use crate::planning::pddl::source::Source;
use crate::planning::pddl::syntax::{self, Node, Rule, head};
use crate::planning::pddl::wording::suggestion;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Domain,
    Problem,
}

impl Role {
    fn noun(self) -> &'static str {
        match self {
            Self::Domain => "domain",
            Self::Problem => "problem",
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Domain => Self::Problem,
            Self::Problem => Self::Domain,
        }
    }

    fn section_keywords(self) -> &'static [&'static str] {
        match self {
            Self::Domain => &[
                ":requirements",
                ":types",
                ":constants",
                ":predicates",
                ":functions",
                ":action",
                ":derived",
            ],
            Self::Problem => &[":requirements", ":domain", ":objects", ":init", ":goal", ":metric"],
        }
    }
}

/// One `(define …)`.
pub(super) struct Outline<'a> {
    pub source: &'a Source,
    role: Role,
    pub name: &'a str,
    sections: Vec<Node<'a>>,
}

impl<'a> Outline<'a> {
    pub fn sections(&self, rule: Rule) -> impl Iterator<Item = Node<'a>> {
        self.sections.iter().filter(move |section| section.as_rule() == rule).cloned()
    }

    fn new(source: &'a Source, definition: Node<'a>) -> Option<Self> {
        let keyword = head(definition.as_str());
        let mut parts = definition.into_inner();
        let header = parts.next();
        let role = match header.as_ref().map(Node::as_rule) {
            Some(Rule::domain_name) => Role::Domain,
            Some(Rule::problem_name) => Role::Problem,
            _ => {
                let at = header.map_or(keyword, |header| header.as_str());
                source.error(at, "expected `(domain NAME)` or `(problem NAME)` after `define`");
                return None;
            }
        };
        let name = header?.into_inner().next()?.as_str();
        Some(Self { source, role, name, sections: parts.collect() })
    }

    fn report_foreign_sections(&self) {
        for section in &self.sections {
            let (text, keyword) = (section.as_str(), head(section.as_str()));
            let is_known = self.role.section_keywords().contains(&keyword);
            let is_read = !matches!(section.as_rule(), Rule::list | Rule::keyword);
            // `:length` is a hint to the planners of 1998, and empty constraints say nothing.
            let is_void = keyword == ":length"
                || (keyword == ":constraints" && syntax::words(text).skip(1).all(|w| w == "and"));
            if !(is_void || is_known && is_read) {
                self.report_foreign_section(text, keyword);
            }
        }
    }

    fn report_foreign_section(&self, text: &str, keyword: &str) {
        let (source, role) = (self.source, self.role);
        if let Some(features) = unsupported::section(keyword) {
            source.unsupported(keyword, features);
        } else if keyword == ":domain" && role == Role::Problem {
            source.error(text, "expected `(:domain NAME)`");
        } else if keyword == ":derived" && role == Role::Domain {
            source.error(text, "expected `(:derived (PREDICATE ?x …) CONDITION)`");
        } else if role.other().section_keywords().contains(&keyword) && text != keyword {
            let (here, there) = (role.noun(), role.other().noun());
            source.error(keyword, format!("`{keyword}` belongs in the {there}, not in the {here}"));
        } else {
            let message = format!("expected a section of the {}, found `{keyword}`", role.noun());
            source.error_with(keyword, message, || {
                suggestion(keyword, role.section_keywords().iter().copied())
            });
        }
    }
}

/// The domain and the problem, each unless its file is beyond reading.
pub(super) fn outlines<'a>(
    domain: &'a Source,
    problem: Option<&'a Source>,
) -> (Option<Outline<'a>>, Option<Outline<'a>>) {
    let (in_domain, in_problem) = (definitions(domain), problem.map(definitions));
    let in_problem = in_problem.unwrap_or_default();
    if let ([first], [second]) = (&in_domain[..], &in_problem[..])
        && (first.role, second.role) == (Role::Problem, Role::Domain)
    {
        let message = "the files are swapped: this is the problem, and the other is the domain";
        let help = || Some("give the domain first, then the problem".to_owned());
        domain.error_with(first.name, message, help);
        return (None, None);
    }
    (select(in_domain, Role::Domain), select(in_problem, Role::Problem))
}

fn definitions(source: &Source) -> Vec<Outline<'_>> {
    let Some(forms) = syntax::parse(source) else { return Vec::new() };
    let mut outlines = Vec::new();
    let mut follows_stray = false;
    for form in forms {
        let word = head(form.as_str());
        if form.as_rule() == Rule::definition {
            outlines.extend(Outline::new(source, form));
        // Files from the time of Lisp planners open with `(in-package …)`.
        } else if word != "in-package" && !std::mem::replace(&mut follows_stray, true) {
            source.error_with(word, format!("expected `(define`, found `{word}`"), || {
                let comment = || "a comment starts with `;`".to_owned();
                suggestion(word, ["define"]).or((form.as_rule() == Rule::name).then(comment))
            });
        }
    }
    if outlines.is_empty() && source.failure().is_none() {
        let message = "the file is empty: expected `(define …)`".to_owned();
        source.report(Some(ErrorKind::Input), None, message, || None);
    }
    outlines
}

/// One file may hold both the domain and the problem, and be given twice.
fn select(outlines: Vec<Outline>, role: Role) -> Option<Outline> {
    let (wanted, others): (Vec<_>, Vec<_>) = outlines.into_iter().partition(|o| o.role == role);
    let mut wanted = wanted.into_iter();
    let (noun, other_noun) = (role.noun(), role.other().noun());
    let Some(outline) = wanted.next() else {
        let other = others.first()?;
        other.source.error(other.name, format!("expected a {noun}, but this is a {other_noun}"));
        return None;
    };
    if let Some(second) = wanted.next() {
        second.source.error(second.name, format!("the file holds a second {noun}"));
    }
    outline.report_foreign_sections();
    Some(outline)
}
