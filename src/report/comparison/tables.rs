//! The tables of a comparison.

use super::quality::TaskPlans;
use super::score::{FLOOR_SECONDS, Score, is_complete};
use super::{Comparison, Row, quality_tables, shell};
use crate::bench::{Outcome, Record};
use crate::report::table::{Cell, Table};

/// The ways for a task to go without an answer, with their column headings.
const FAILURES: [(Option<Outcome>, &str); 7] = [
    (Some(Outcome::Timeout), "timeout"),
    (Some(Outcome::MemoryOut), "memory-out"),
    (Some(Outcome::GaveUp), "gave up"),
    (Some(Outcome::Crash), "crash"),
    (Some(Outcome::Wrong), "wrong"),
    (Some(Outcome::Unchecked), "unchecked"),
    (None, "not run"),
];

/// The place of the cost in [`runs`].
pub(super) const COST_COLUMN: usize = 5;

/// Tasks with an answer: a row for each domain, a column for each solver.
pub(super) fn coverage(comparison: &Comparison) -> Table {
    let row = |(domain, rows): (&str, &[Row])| {
        let scores = scores_on(comparison, rows);
        let counts = scores.iter().map(Score::answered);
        let (least, most) = (counts.clone().min(), counts.max());
        let is_ranked = least < most && rows.iter().all(is_complete);
        let cells =
            scores.iter().map(|score| solved(score, is_ranked && Some(score.answered()) == most));
        [Cell::text(domain), Cell::number(rows.len())].into_iter().chain(cells).collect()
    };
    let names = comparison.solvers.iter().map(|run| run.solver.as_str());
    let groups = domains(comparison).chain([("total", &comparison.rows[..])]);
    Table::new(["domain", "tasks"].into_iter().chain(names), groups.map(row).collect())
}

/// The tasks with an answer. One that the solver never ran is not unsolved.
fn solved(score: &Score, is_best: bool) -> Cell {
    match (score.runs(), score.count(None)) {
        (_, 0) => Cell::ranked(score.answered(), is_best),
        (0, _) => Cell::number("not run"),
        (runs, _) => Cell::number(format_args!("{} of {runs} run", score.answered())),
    }
}

/// A row for each solver.
pub(super) fn scores(comparison: &Comparison) -> Table {
    let scores = scores_on(comparison, &comparison.rows);
    let occurs = |(outcome, _): &(_, _)| scores.iter().any(|score| score.count(*outcome) > 0);
    let failures: Vec<_> = FAILURES.into_iter().filter(occurs).collect();
    let row = |(solver, score): (usize, &Score)| {
        let mut cells = vec![Cell::text(comparison.name(solver)), solved(score, false)];
        cells.extend(failures.iter().map(|&(outcome, _)| Cell::number(score.count(outcome))));
        cells.push(Cell::optional(score.par2.map(seconds)));
        cells.push(Cell::optional(score.speed.map(|speed| ratio(speed) + "x")));
        cells.push(Cell::number(score.shared));
        cells
    };
    let header = ["solver", "solved"].into_iter().chain(failures.iter().map(|failure| failure.1));
    let header = header.chain(["PAR-2 (s)", "speed", "on tasks"]);
    Table::new(header, scores.iter().enumerate().map(row).collect())
}

pub(super) fn explanation_of_scores(comparison: &Comparison) -> String {
    let complete = comparison.rows.iter().filter(|row| is_complete(row)).count();
    let scope = if complete < comparison.rows.len() {
        format!(" on the {complete} tasks that all solvers ran")
    } else {
        String::new()
    };
    format!(
        "PAR-2 is the mean wall time{scope}, with twice the limit for an unsolved task.\n\
         Speed is the geometric mean of the time of {} over the solver's,\n\
         on the tasks that both solved. Times under {FLOOR_SECONDS} s count as {FLOOR_SECONDS} s.",
        comparison.name(comparison.baseline)
    )
}

/// Every figure of the summary in one table, whose columns do not depend on the results. Scripts
/// read it, so a further column goes at the end.
pub(super) fn by_domain_and_solver(comparison: &Comparison) -> Table {
    let mut lines = Vec::new();
    for (domain, rows) in domains(comparison).chain([("", &comparison.rows[..])]) {
        let quality = quality_tables::csv_cells(comparison, rows);
        for ((solver, score), quality) in
            scores_on(comparison, rows).iter().enumerate().zip(quality)
        {
            let mut cells = vec![Cell::text(domain), Cell::text(comparison.name(solver))];
            cells.extend([rows.len(), score.answered()].map(Cell::number));
            cells.extend(FAILURES.map(|(outcome, _)| Cell::number(score.count(outcome))));
            cells.extend([score.par2.map(seconds), score.speed.map(ratio)].map(Cell::optional));
            cells.push(Cell::number(score.shared));
            cells.extend(quality);
            cells.push(Cell::text(shell::command_line(&comparison.solvers[solver].setup)));
            lines.push(cells);
        }
    }
    let header = ["domain", "solver", "tasks", "solved"].into_iter();
    let header = header.chain(FAILURES.map(|failure| failure.1));
    let header = header.chain(["PAR-2 (s)", "speed", "on tasks"]);
    Table::new(header.chain(quality_tables::csv_header()).chain(["command"]), lines)
}

/// The columns of Table 1 of the paper on projection consistency, what the run used, the
/// task's lower bound, the plan's gap to it, and the cell that `logs` makes.
pub(super) fn runs(comparison: &Comparison, logs: impl Fn(&Record) -> Cell) -> Table {
    let line = |run: &Record, bound: Option<u64>, gap: Option<u64>| {
        let phase =
            |name| Cell::optional(run.stats.get(name).map(|seconds| format!("{seconds:.4}")));
        vec![
            Cell::text(run.task_name()),
            Cell::text(&run.solver),
            Cell::text(run.outcome),
            Cell::optional(run.steps),
            Cell::optional(run.actions),
            Cell::optional(run.cost),
            phase("graph_seconds"),
            phase("clique_seconds"),
            phase("extraction_seconds"),
            Cell::optional(run.stats.get("search_nodes")),
            Cell::number(seconds(run.wall_seconds)),
            Cell::number(seconds(run.cpu_seconds)),
            Cell::number(run.peak_memory_kib.div_ceil(1024)),
            Cell::optional(bound),
            Cell::optional(gap),
            logs(run),
        ]
    };
    let names = ["task", "solver", "outcome", "steps", "actions", "cost"].into_iter();
    let header = names.chain(["graph", "cliques", "extraction", "nodes", "wall", "cpu", "MiB"]);
    let mut lines = Vec::new();
    for row in &comparison.rows {
        let task = TaskPlans::of(row, comparison.results);
        let runs = row.iter().enumerate().filter_map(|(solver, run)| Some((solver, (*run)?)));
        lines.extend(runs.map(|(solver, run)| line(run, task.bound, task.gap(solver))));
    }
    Table::new(header.chain(["bound", "gap", "logs"]), lines)
}

pub(super) fn domains<'a>(
    comparison: &'a Comparison,
) -> impl Iterator<Item = (&'a str, &'a [Row<'a>])> {
    let domain = |row: &Row<'a>| row.iter().flatten().next().map_or("", |run| run.domain.as_str());
    let groups = comparison.rows.chunk_by(move |a, b| domain(a) == domain(b));
    groups.map(move |rows| (domain(&rows[0]), rows))
}

fn scores_on(comparison: &Comparison, rows: &[Row]) -> Vec<Score> {
    let score = |solver| Score::of(rows, solver, comparison.baseline);
    (0..comparison.solvers.len()).map(score).collect()
}

fn seconds(seconds: f64) -> String {
    format!("{seconds:.3}")
}

/// Two decimals, or two significant digits if that is more.
fn ratio(ratio: f64) -> String {
    let decimals = (1.0 - ratio.log10().floor()).max(2.0) as usize;
    format!("{ratio:.decimals$}")
}
