//! The page of a comparison.

use super::links::links;
use super::lists::{self, Item};
use super::{Comparison, Plot, Section, plot, quality_tables, tables};
use crate::report::page::Page;
use crate::report::table::{Cell, Link, Table};
use crate::report::{counted, escape};

pub(super) fn page(comparison: &Comparison) -> String {
    let names: Vec<_> = comparison.solvers.iter().map(|run| run.solver.as_str()).collect();
    let tasks = counted(comparison.rows.len(), "task");
    let title = format!("{} on {tasks}", names.join(", "));
    let [coverage, scores] = comparison.sections().map(section);
    let totals: String = quality_tables::totals(comparison).into_iter().map(section).collect();
    let by_domain = quality_tables::by_domain(comparison).map(section).unwrap_or_default();
    let faults = list(comparison, "faults", "Faults", &lists::faults(comparison));
    let gaps = list(comparison, "missing", "Missing", &lists::missing(comparison));
    let setup = list(comparison, "setup", "Setup", &lists::setup(comparison));
    let figure = |plot: &Plot| format!("<figure>{}</figure>\n", plot.svg());
    let plots = comparison.plots();
    let (wide, narrow) = (figure(&plots[0]), figure(&plot::cactus(comparison, plot::SQUARE)));
    let scatters: String = plots[1..].iter().map(figure).collect();
    let scatters = if scatters.is_empty() { scatters } else { scatter_section(&scatters) };
    let runs = runs(comparison).html("runs");
    let body = format!(
        r#"<header><p class="kicker">Benchmark</p><h1>{heading}</h1></header>
{gaps}{faults}{scores}{totals}<section><h2>Time for each solved task</h2>
<p class="note">Each solver's tasks, fastest first. Lower and further right is better.</p>
<div class="wide">{wide}</div><div class="narrow">{narrow}</div></section>
{scatters}{coverage}{by_domain}<section><h2>Runs</h2>
<p class="note">Times are in seconds. Choose a heading to sort, or a point of a plot to find its task.</p>
<input id="filter" type="search" placeholder="Filter by task, solver or outcome" aria-label="Filter the runs">
{runs}</section>
{setup}"#,
        heading = escape::html(&title),
    );
    let styles = &[include_str!("../assets/comparison.css")];
    let scripts = &[include_str!("../assets/comparison.js")];
    Page { title: &title, body: &body, styles, scripts }.render()
}

/// The logs follow the outcome, and the bound and the gap the steps, to be seen without scrolling.
fn runs(comparison: &Comparison) -> Table {
    let table = tables::runs(comparison, |run| match links(comparison, run) {
        links if links.is_empty() => Cell::Empty,
        links => Cell::Links(links),
    });
    table.with_last_columns_at(1, 3).with_last_columns_at(2, 5).without_empty_columns()
}

fn scatter_section(figures: &str) -> String {
    format!(
        r#"<section><h2>Task by task</h2>
<p class="note">Below the diagonal, the solver on the vertical axis is faster.</p>
<div class="scatters">{figures}</div></section>
"#
    )
}

fn section(Section { id, title, table, note }: Section) -> String {
    let note = note
        .map(|note| format!(r#"<p class="note">{}</p>"#, escape::html(&note.replace('\n', " "))));
    format!("<section><h2>{title}</h2>\n{}{}</section>\n", table.html(id), note.unwrap_or_default())
}

fn list(comparison: &Comparison, id: &str, title: &str, items: &[Item]) -> String {
    if items.is_empty() {
        return String::new();
    }
    let item = |item: &Item| {
        let (text, more) = match item {
            Item::Plain(text) => (text, String::new()),
            Item::Command(text, line) => (text, format!("<code>{}</code>", escape::html(line))),
            Item::Run(text, run) => (text, format!(" {}", Link::html(&links(comparison, run)))),
        };
        format!("<li>{}{}</li>\n", escape::html(text), more.trim_end())
    };
    let items: String = items.iter().map(item).collect();
    format!("<section id=\"{id}\"><h2>{title}</h2>\n<ul>{items}</ul></section>\n")
}
