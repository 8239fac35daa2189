//! The conflict graph of a formula by clique, and the count that refutes it, as HTML or DOT.

mod excerpt;
mod sum;

use std::path::Path;

use serde_json::json;

use self::excerpt::{Excerpt, Room};
use self::sum::Sum;
use super::page::{Page, data_element};
use super::{counted, escape};
use crate::sat::{Explanation, Verdict};

/// Clauses times their length is what takes bytes: at most 400 × 400 literals, of 12 bytes each.
const PAGE_ROOM: Room =
    Room { literals: 1500, literals_per_clique: 20, conflicts: 20_000, clauses: 400 };
/// What Graphviz lays out within seconds. The graph has no clauses, so none are reported missing.
const DOT_ROOM: Room =
    Room { literals: 300, literals_per_clique: 16, conflicts: 600, clauses: usize::MAX };

const PAGE_SUM_LITERALS: usize = 20_000;
const DOT_SUM_LITERALS: usize = 600;

/// One HTML page that works offline, with the count and the conflict graph, or with the sum that
/// refutes. It is under 5 MB, and says what it left out for that.
pub fn formula_html(explanation: &Explanation) -> String {
    html(explanation, None)
}

/// [`formula_html`] with the name of the `file` that the formula came from, where `-` is standard
/// input. The file is not read.
pub fn formula_file_html(explanation: &Explanation, file: &Path) -> String {
    html(explanation, Some(file))
}

fn html(explanation: &Explanation, file: Option<&Path>) -> String {
    let (answer, why) = conclusion(explanation);
    let data = json!({
        "file": file.map(file_name),
        "command": solve_command(explanation, file),
        "answer": answer,
        "why": why,
        "size": size(explanation),
        "needed": explanation.objective.len(),
        "given": explanation.cliques.iter().map(|clique| clique.contribution).sum::<usize>(),
        "cliqueCount": explanation.cliques.len(),
        "excerpt": Excerpt::new(explanation, &PAGE_ROOM),
        "sum": Sum::new(explanation, PAGE_SUM_LITERALS),
    });
    Page {
        title: &format!("{}{answer}: {}", file_prefix(file), size(explanation)),
        body: &(include_str!("../assets/formula.html").to_owned() + data_element(&data).as_str()),
        styles: &[include_str!("../assets/explain.css"), include_str!("../assets/formula.css")],
        scripts: &[
            include_str!("../assets/explain.js"),
            include_str!("../assets/formula-sum.js"),
            include_str!("../assets/formula.js"),
        ],
    }
    .render()
}

/// The conflict graph for Graphviz, with a cluster for each clique; or the constraints of the sum
/// that refutes, joined by their variables. The label says what was left out of a large one.
pub fn formula_dot(explanation: &Explanation) -> String {
    dot(explanation, None)
}

/// [`formula_dot`] with the name of the formula's `file`, as in [`formula_file_html`].
pub fn formula_file_dot(explanation: &Explanation, file: &Path) -> String {
    dot(explanation, Some(file))
}

fn dot(explanation: &Explanation, file: Option<&Path>) -> String {
    let (body, left_out) = match Sum::new(explanation, DOT_SUM_LITERALS) {
        Some(sum) => (sum.dot_lines(), sum.left_out),
        None => {
            let excerpt = Excerpt::new(explanation, &DOT_ROOM);
            (conflict_lines(&excerpt), excerpt.left_out)
        }
    };
    let (answer, why) = conclusion(explanation);
    let mut caption = vec![format!("{}{answer}. {why}", file_prefix(file))];
    caption.extend(solve_command(explanation, file).map(|it| format!("To decide it: {it}")));
    caption.extend((!left_out.is_empty()).then(|| format!("Left out: {}.", left_out.join(", "))));
    let caption: Vec<_> = caption.iter().map(|line| escape::dot(line)).collect();
    let mut lines = vec![
        format!(
            r#"graph [layout=fdp, labelloc=t, fontname=Helvetica, label="{}"]"#,
            caption.join(r"\n")
        ),
        "graph [outputorder=edgesfirst]".to_owned(),
    ];
    lines.extend(body);
    format!("graph conflicts {{\n  {}\n}}\n", lines.join("\n  "))
}

fn conflict_lines(Excerpt { cliques, conflicts, .. }: &Excerpt) -> Vec<String> {
    let mut lines = vec![
        "node [shape=circle, style=filled, fillcolor=white, fontname=Helvetica, margin=0]"
            .to_owned(),
        r##"edge [color="#2f7de1"]"##.to_owned(),
    ];
    for (number, clique) in (1..).zip(cliques) {
        lines.push(cluster(number, clique));
    }
    lines.push(r##"edge [color="#c22f3d80", style=dashed]"##.to_owned());
    lines.extend(conflicts.iter().map(|(a, b)| format!("{a} -- {b}")));
    lines
}

fn cluster(number: usize, clique: &excerpt::Clique) -> String {
    let literals = clique.literals.shown;
    let mut label = format!("clique {number}: {}", counted(clique.literals.size, "literal"));
    if clique.contribution > 0 {
        label += &format!(", gives {}", clique.contribution);
    }
    let mut lines = vec![format!(r##"label="{label}"; style=rounded; color="#8792a2""##)];
    for (place, literal) in literals.iter().enumerate() {
        let later: Vec<_> = literals[place + 1..].iter().map(i32::to_string).collect();
        lines.push(format!("{literal} -- {{{}}}", later.join(" ")));
    }
    format!("subgraph cluster_{number} {{\n    {}\n  }}", lines.join("\n    "))
}

/// The answer in a word, and a sentence on how it was reached.
fn conclusion(explanation: &Explanation) -> (&'static str, String) {
    match &explanation.verdict {
        Verdict::Satisfiable(_) => ("Satisfiable", "The passes found a model.".into()),
        Verdict::Unsatisfiable(why) => ("Unsatisfiable", format!("The reason: {why}.")),
        Verdict::Unknown(Some(stop)) => ("Undecided", format!("The passes stopped early: {stop}.")),
        Verdict::Unknown(None) => {
            ("Undecided", "The passes found no refutation; deciding it takes a search.".into())
        }
    }
}

fn file_name(file: &Path) -> String {
    match file.to_string_lossy() {
        name if name == "-" => "standard input".into(),
        name => escape::plain(&name).into_owned(),
    }
}

fn file_prefix(file: Option<&Path>) -> String {
    file.map(|file| file_name(file) + ": ").unwrap_or_default()
}

/// What to run if the formula is undecided. `FILE` stands for a name that cannot be typed.
fn solve_command(explanation: &Explanation, file: Option<&Path>) -> Option<String> {
    let argument = match file.and_then(Path::to_str).filter(|it| !it.contains(char::is_control)) {
        None | Some("-") => "FILE".to_owned(),
        Some(name) if name.starts_with('-') => escape::shell(&format!("./{name}"), false),
        Some(name) => escape::shell(name, false),
    };
    let is_undecided = matches!(explanation.verdict, Verdict::Unknown(_));
    is_undecided.then(|| format!("cliqueplan sat solve {argument}"))
}

fn size(explanation: &Explanation) -> String {
    let variables = counted(explanation.variable_count as usize, "variable");
    format!("{variables}, {}", counted(explanation.clause_count, "clause"))
}
