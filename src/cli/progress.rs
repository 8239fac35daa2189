//! Following a planner run from the thread that supervises it: the latest bounds, and the line
//! that shows them on a terminal.
//!
//! The planner's listener only stores what it hears. Whatever is drawn or written is the work of
//! the supervising thread, so a job that was abandoned cannot disturb the report that follows.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use cliqueplan::planning::Progress;
use cliqueplan::resident_memory_bytes;

use super::console;

/// A run this short shows no progress line.
const QUIET_START: Duration = Duration::from_millis(500);
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

/// What the planner reported last. Clones share it.
#[derive(Clone, Default)]
pub struct LatestProgress(Arc<Mutex<Arc<Progress>>>);

impl LatestProgress {
    /// For `Options::on_progress`.
    pub fn listener(&self) -> impl Fn(&Progress) + Send + Sync + 'static {
        let latest = Arc::clone(&self.0);
        move |progress| {
            // Copied first: a thread that runs out of memory stops for good, with its locks.
            let progress = Arc::new(progress.clone());
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = progress;
        }
    }

    pub fn get(&self) -> Arc<Progress> {
        Arc::clone(&self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// The bounds, the time and the memory of a run. The line is erased when this is dropped.
pub struct ProgressLine {
    started: Instant,
    /// `None` if the line is never shown.
    next_draw: Option<Instant>,
}

impl ProgressLine {
    pub fn new(started: Instant, quiet: bool) -> Self {
        let is_wanted = !quiet && console::can_show_transient_line();
        Self { started, next_draw: is_wanted.then_some(started + QUIET_START) }
    }

    /// Draws the line if it is due.
    pub fn tick(&mut self, progress: &Progress) {
        self.draw_if_due("", progress);
    }

    pub fn tick_certifying(&mut self, progress: &Progress) {
        self.draw_if_due("writing the certificate: ", progress);
    }

    fn draw_if_due(&mut self, phase: &str, progress: &Progress) {
        let now = Instant::now();
        if self.next_draw.is_some_and(|due| now >= due) {
            self.next_draw = Some(now + REDRAW_INTERVAL);
            console::show_transient_line(
                phase.to_owned() + &describe(progress, now - self.started),
            );
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        console::erase_transient_line();
    }
}

fn describe(progress: &Progress, elapsed: Duration) -> String {
    let mut parts = vec![
        format!("lower bound {}", progress.lower_bound()),
        match progress.plan().map(|plan| plan.step_count()) {
            None => "no plan yet".to_owned(),
            Some(1) => "best plan 1 step".to_owned(),
            Some(steps) => format!("best plan {steps} steps"),
        },
        format!("{:.1} s", elapsed.as_secs_f64()),
    ];
    parts.extend(resident_memory_bytes().map(|bytes| format!("{} MiB", bytes >> 20)));
    parts.join(", ")
}
