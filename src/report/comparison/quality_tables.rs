//! The tables on the quality of plans.

use super::quality::{Gaps, Measure, Standing, TaskPlans};
use super::score::is_complete;
use super::tables::domains;
use super::{Comparison, Row, Section};
use crate::bench::Kind;
use crate::report::counted;
use crate::report::table::{Cell, Table};

const SIZE_HEADER: [&str; 8] =
    ["plans", "common", "steps", "actions", "cost", "step score", "action score", "cost score"];
const GAP_HEADER: [&str; 6] =
    ["with bound", "shortest", "own proof", "mean gap", "largest gap", "steps/bound"];

/// The figures of all solvers on some tasks.
struct Figures {
    /// In the order of [`Measure::ALL`].
    standings: [Standing; 3],
    gaps: Vec<Gaps>,
}

impl Figures {
    fn of(comparison: &Comparison, rows: &[Row]) -> Self {
        let tasks = Vec::from_iter(rows.iter().map(|row| TaskPlans::of(row, comparison.results)));
        Self {
            standings: Measure::ALL.map(|it| Standing::of(&tasks, it, &comparison.measures)),
            gaps: (0..comparison.solvers.len()).map(|solver| Gaps::of(&tasks, solver)).collect(),
        }
    }

    fn common(&self, measure: Measure) -> usize {
        self.standings[measure as usize].common
    }

    /// The cells under [`SIZE_HEADER`].
    fn size_cells(&self, solver: usize) -> Vec<Cell> {
        let counts = [self.gaps[solver].plans, self.common(Measure::Actions)].map(Cell::number);
        let sums = self.standings.iter().map(|it| ranked(&it.sums, solver, f64::min, sum));
        let scores = self.standings.iter().map(|it| ranked(&it.scores, solver, f64::max, decimal));
        counts.into_iter().chain(sums).chain(scores).collect()
    }

    /// The cells under [`GAP_HEADER`].
    fn gap_cells(&self, solver: usize) -> [Cell; 6] {
        let gaps = &self.gaps[solver];
        [
            Cell::number(gaps.bounded),
            Cell::number(gaps.shortest),
            Cell::number(gaps.proven),
            Cell::optional(gaps.mean.map(decimal)),
            Cell::optional(gaps.largest),
            Cell::optional(gaps.ratio.map(decimal)),
        ]
    }
}

/// The totals, if there is a plan, and the gaps, if there is a bound.
pub(super) fn totals(comparison: &Comparison) -> Vec<Section> {
    let figures = Figures::of(comparison, &comparison.rows);
    let table = |header: &[&str], cells: &dyn Fn(usize) -> Vec<Cell>| {
        let line = |solver| [vec![Cell::text(comparison.name(solver))], cells(solver)].concat();
        let lines = (0..comparison.solvers.len()).map(line).collect();
        Table::new(["solver"].iter().chain(header), lines)
    };
    let sizes = figures.gaps.iter().any(|gaps| gaps.plans > 0).then(|| Section {
        id: "quality",
        title: "Plan quality",
        table: table(&SIZE_HEADER, &|solver| figures.size_cells(solver)),
        note: Some(explanation_of_sizes(comparison, &figures)),
    });
    let gaps = figures.gaps.iter().any(|gaps| gaps.bounded > 0).then(|| Section {
        id: "gaps",
        title: "Gap to the lower bound",
        table: table(&GAP_HEADER, &|solver| figures.gap_cells(solver).into()),
        note: Some(
            "The gap is a plan's steps less the best lower bound that any run gave for the task.\n\
             A plan without a gap is proven shortest. Each row is over that solver's own plans."
                .into(),
        ),
    });
    sizes.into_iter().chain(gaps).collect()
}

/// A row for each solver and each domain that has a plan, if there are several domains.
pub(super) fn by_domain(comparison: &Comparison) -> Option<Section> {
    domains(comparison).nth(1)?;
    let mut lines = Vec::new();
    for (domain, rows) in domains(comparison) {
        let figures = Figures::of(comparison, rows);
        if figures.gaps.iter().all(|gaps| gaps.plans == 0) {
            continue;
        }
        for solver in 0..comparison.solvers.len() {
            let names = [domain, comparison.name(solver)].map(Cell::text).into();
            let [_, shortest, _, mean, ..] = figures.gap_cells(solver);
            lines.push([names, figures.size_cells(solver), vec![shortest, mean]].concat());
        }
    }
    let header =
        ["domain", "solver"].into_iter().chain(SIZE_HEADER).chain(["shortest", "mean gap"]);
    (!lines.is_empty()).then(|| Section {
        id: "quality-by-domain",
        title: "Plan quality by domain",
        table: Table::new(header, lines),
        note: None,
    })
}

pub(super) fn csv_header() -> impl Iterator<Item = &'static str> {
    SIZE_HEADER.into_iter().chain(["common with steps"]).chain(GAP_HEADER)
}

/// For each solver, the cells under [`csv_header`]. They are empty for formulas.
pub(super) fn csv_cells(comparison: &Comparison, rows: &[Row]) -> Vec<Vec<Cell>> {
    let solvers = comparison.solvers.len();
    if comparison.solvers[0].kind != Kind::Planning {
        return vec![vec![Cell::Empty; csv_header().count()]; solvers];
    }
    let figures = Figures::of(comparison, rows);
    let cells = |solver| {
        let with_steps = vec![Cell::number(figures.common(Measure::Steps))];
        [figures.size_cells(solver), with_steps, figures.gap_cells(solver).into()].concat()
    };
    (0..solvers).map(cells).collect()
}

fn explanation_of_sizes(comparison: &Comparison, figures: &Figures) -> String {
    let (common, with_steps) = (figures.common(Measure::Actions), figures.common(Measure::Steps));
    let all = match comparison.measures.iter().any(Vec::is_empty) {
        true => "all solvers with any plan",
        false => "all solvers",
    };
    let mut note = format!(
        "Steps, actions and cost are sums over the {} that {all} solved.\n",
        counted(common, "task")
    );
    if with_steps != common {
        let tasks = counted(with_steps, "task");
        note += &format!("Some plans have no step count, so the steps are over {tasks}.\n");
    }
    note +=
        "A score adds, for each task, the best plan's size over the solver's, or 0 without a plan.";
    let complete = comparison.rows.iter().filter(|row| is_complete(row)).count();
    if complete < comparison.rows.len() {
        note += &format!("\nIt is over the {} that all solvers ran.", counted(complete, "task"));
    }
    note
}

/// The figure of `solver`, marked if it reads as the `best` one and not all do.
fn ranked(
    figures: &[Option<f64>],
    solver: usize,
    best: fn(f64, f64) -> f64,
    write: fn(f64) -> String,
) -> Cell {
    let Some(own) = figures[solver].map(write) else { return Cell::Empty };
    let all = || figures.iter().flatten().copied();
    let is_best = all().reduce(best).is_some_and(|best| write(best) == own);
    Cell::ranked(&own, is_best && all().any(|other| write(other) != own))
}

/// Decimal costs add up with noise in the last digits, which twelve digits leave out.
fn sum(sum: f64) -> String {
    let rounded = format!("{sum:.11e}").parse().ok().filter(|_| sum.fract() != 0.0);
    rounded.unwrap_or(sum).to_string()
}

fn decimal(figure: f64) -> String {
    format!("{figure:.2}")
}
