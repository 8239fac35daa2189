//! Sets the solvers of a benchmark side by side: scores, tables, plots and a page.

mod html;
mod links;
mod lists;
mod plot;
mod quality;
mod quality_tables;
mod score;
mod shell;
mod tables;

use std::path::{Path, PathBuf};

use indexmap::IndexSet;

pub use self::plot::Plot;
use self::quality::{Measure, TaskPlans};
use super::table::{Cell, Table};
use super::{Format, escape};
use crate::bench::{Error, Record, Results};

/// The runs on one task: a place for each solver.
type Row<'a> = Vec<Option<&'a Record>>;

/// A report on [`Results`].
///
/// ```no_run
/// use cliqueplan::bench::Results;
/// use cliqueplan::report::{Comparison, Format};
///
/// let results = Results::read(&["ipc-1-of-2.jsonl", "ipc-2-of-2.jsonl"])?;
/// print!("{}", Comparison::new(&results, Some("madagascar"))?.summary(Format::Markdown));
/// # Ok::<(), cliqueplan::bench::Error>(())
/// ```
#[derive(Debug)]
pub struct Comparison<'a> {
    results: &'a Results,
    /// One run of each solver, for its name and setup.
    solvers: Vec<&'a Record>,
    baseline: usize,
    rows: Vec<Row<'a>>,
    /// For each solver, the measures that it has for some plan.
    measures: Vec<Vec<Measure>>,
    /// Where the page's links start, if the runs are to lead to their logs.
    page_folder: Option<PathBuf>,
}

/// A titled part of the summary.
struct Section {
    id: &'static str,
    title: &'static str,
    table: Table,
    note: Option<String>,
}

impl<'a> Comparison<'a> {
    /// Speeds are relative to the solver `baseline`, or else to the experiment's first.
    ///
    /// # Errors
    ///
    /// If there are no runs, or none of `baseline`.
    pub fn new(results: &'a Results, baseline: Option<&str>) -> Result<Self, Error> {
        let mut solvers: Vec<_> = results.records().iter().collect();
        solvers.sort_by_key(|run| (run.position, &run.solver));
        let mut names = IndexSet::new();
        solvers.retain(|run| names.insert(run.solver.as_str()));
        if solvers.is_empty() {
            return Err(Error::Unusable("there are no runs to report".into()));
        }
        let baseline = baseline.map_or(Ok(0), |name| {
            let known = Vec::from_iter(names.iter().copied()).join("`, `");
            let unknown =
                || Error::Unusable(format!("no solver is named `{name}`, only `{known}`"));
            names.get_index_of(name).ok_or_else(unknown)
        })?;
        let row = |runs: &'a [Record]| {
            names.iter().map(|&name| runs.iter().find(|run| run.solver == name)).collect()
        };
        let rows = Vec::from_iter(results.records().chunk_by(Record::shares_task_with).map(row));
        let tasks = Vec::from_iter(rows.iter().map(|row| TaskPlans::of(row, results)));
        let measures = (0..solvers.len()).map(|solver| Measure::known(&tasks, solver)).collect();
        Ok(Self { results, solvers, baseline, rows, measures, page_folder: None })
    }

    /// Makes [`Self::runs`] name each run's [folder](Record::folder), and [`Self::html`] link to
    /// the files in it. The links are relative, and work from a page that is put in `page_folder`.
    #[must_use]
    pub fn with_logs(self, page_folder: impl AsRef<Path>) -> Self {
        Self { page_folder: Some(links::real_folder(page_folder.as_ref())), ..self }
    }

    /// Coverage by domain, PAR-2, the geometric mean of the speed ratios, the quality of the plans,
    /// all faults, and each solver's command.
    /// As CSV it is one table, with a row for each domain and solver, and totals with no domain.
    pub fn summary(&self, format: Format) -> String {
        let (heading, escape): (_, fn(&str) -> String) = match format {
            Format::Csv => return tables::by_domain_and_solver(self).render(format),
            Format::Markdown => ("## ", escape::markdown),
            Format::Text => ("", |text| escape::plain(text).into_owned()),
        };
        let gap = if format == Format::Markdown { "\n\n" } else { "\n" };
        let mut parts = Vec::new();
        let quality =
            quality_tables::totals(self).into_iter().chain(quality_tables::by_domain(self));
        for Section { title, table, note, .. } in self.sections().into_iter().chain(quality) {
            parts.push(format!("{heading}{title}{gap}{}", table.render(format)));
            parts.extend(note.map(|note| note.lines().map(|line| escape(line) + "\n").collect()));
        }
        for (title, items) in [
            ("Missing", lists::missing(self)),
            ("Faults", lists::faults(self)),
            ("Setup", lists::setup(self)),
        ] {
            let lines: String = items.iter().map(|item| item.render(format)).collect();
            parts.extend((!items.is_empty()).then(|| format!("{heading}{title}{gap}{lines}")));
        }
        parts.join("\n")
    }

    /// A row for each run: its plan's steps and actions, where its time went, and its gap to the
    /// lower bound.
    pub fn runs(&self, format: Format) -> String {
        let table = tables::runs(self, |run| {
            let folder = self.page_folder.as_ref().and_then(|_| run.folder());
            folder.map_or(Cell::Empty, |folder| Cell::text(folder.display()))
        });
        match format {
            // Scripts written for the release find an apostrophe before a negative cost.
            Format::Csv => table.with_column_as_text(tables::COST_COLUMN).render(format),
            _ => table.without_empty_columns().render(format),
        }
    }

    /// The summary, the plots and the runs as one page.
    pub fn html(&self) -> String {
        html::page(self)
    }

    /// The cactus plot, then a scatter plot of each other solver against the baseline.
    pub fn plots(&self) -> Vec<Plot> {
        let others = (0..self.solvers.len()).filter(|&solver| solver != self.baseline);
        let scatters = others.map(|solver| plot::scatter(self, solver));
        [plot::cactus(self, plot::WIDE)].into_iter().chain(scatters).collect()
    }

    fn name(&self, solver: usize) -> &str {
        &self.solvers[solver].solver
    }

    fn sections(&self) -> [Section; 2] {
        let (coverage, scores) = (tables::coverage(self), tables::scores(self));
        let note = Some(tables::explanation_of_scores(self));
        [
            Section { id: "coverage", title: "Coverage", table: coverage, note: None },
            Section { id: "scores", title: "Scores", table: scores, note },
        ]
    }
}
