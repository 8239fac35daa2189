//! Cactus and scatter plots of wall times, as SVG that stands alone or inside a page.

mod axis;
mod canvas;

use self::axis::Axis;
use self::canvas::{Canvas, Point};
use super::Comparison;
use super::score::answer_seconds;
use crate::bench::Record;

pub(super) const WIDE: Point = (720.0, 340.0);
pub(super) const SQUARE: Point = (340.0, 340.0);

/// A plot as an SVG document. It follows the viewer's light or dark theme.
#[derive(Clone, Debug)]
pub struct Plot {
    file_name: String,
    svg: String,
}

impl Plot {
    /// `cactus.svg`, or `scatter-N.svg` for the experiment's Nth solver.
    pub fn file_name(&self) -> &str {
        &self.file_name
    }

    /// The document.
    pub fn svg(&self) -> &str {
        &self.svg
    }
}

pub(super) fn cactus(comparison: &Comparison, size: Point) -> Plot {
    let solved_by = |solver: usize| {
        let runs = comparison.rows.iter().filter_map(|row| row[solver]);
        let mut solved: Vec<_> = runs.filter(|run| run.outcome.is_answer()).collect();
        solved.sort_by(|a, b| a.wall_seconds.total_cmp(&b.wall_seconds));
        solved
    };
    let curves: Vec<_> = (0..comparison.solvers.len()).map(solved_by).collect();
    let longest = curves.iter().map(Vec::len).max().unwrap_or(0);
    let x = Axis::count(format!("tasks solved, of {}", comparison.rows.len()), longest);
    let mut canvas = Canvas::new(size, x, time_axis(comparison, "wall time (s)".into()));
    for (solver, curve) in curves.iter().enumerate() {
        let point = |(rank, run): (u32, &&Record)| (f64::from(rank), run.wall_seconds);
        let points: Vec<_> = (1..).zip(curve).map(point).collect();
        canvas.curve(solver, &points);
        for (&point, run) in points.iter().zip(curve) {
            canvas.marker(solver, point, &run.task_name(), &describe(run));
        }
        canvas.legend(solver, comparison.name(solver), curve.len());
    }
    Plot { file_name: "cactus.svg".into(), svg: canvas.finish("Cactus plot") }
}

pub(super) fn scatter(comparison: &Comparison, solver: usize) -> Plot {
    let pair = [comparison.baseline, solver];
    let [x, y] = pair.map(|solver| {
        let title = format!("{} (s)", canvas::shortened(comparison.name(solver)));
        time_axis(comparison, title).with_unsolved()
    });
    let mut canvas = Canvas::new(SQUARE, x, y);
    canvas.diagonal();
    for row in &comparison.rows {
        if let [Some(base), Some(run)] = pair.map(|solver| row[solver]) {
            let point = [base, run].map(|run| answer_seconds(run).unwrap_or(f64::INFINITY));
            let times = format!("{}, {}", describe(base), describe(run));
            canvas.marker(solver, point.into(), &run.task_name(), &times);
        }
    }
    let [base, other] = pair.map(|solver| comparison.name(solver));
    let svg = canvas.finish(&format!("Scatter plot of {other} against {base}"));
    Plot { file_name: format!("scatter-{}.svg", solver + 1), svg }
}

/// From the fastest answer to the time limit. All plots share it, so that they can be compared.
fn time_axis(comparison: &Comparison, title: String) -> Axis {
    let runs = comparison.results.records();
    let limit = runs.iter().map(|run| run.setup.time_limit_seconds).fold(0.0, f64::max);
    let fastest = runs.iter().filter_map(answer_seconds).fold(limit / 10.0, f64::min);
    Axis::logarithmic(title, fastest, limit)
}

fn describe(run: &Record) -> String {
    match answer_seconds(run) {
        Some(seconds) => format!("{} {seconds:.3} s", run.solver),
        None => format!("{} {}", run.solver, run.outcome),
    }
}
