//! The progress bar of a batch. It shows on a terminal; a log can get a line for each run.

use std::time::Duration;

use cliqueplan::bench::Record;
use indicatif::{ProgressBar, ProgressStyle};

use crate::cli::console;

const TEMPLATE: &str = "{bar:24} {pos}/{len} runs, {elapsed} {wide_msg}";

#[derive(Clone)]
pub struct RunsBar {
    bar: ProgressBar,
    lists_runs: bool,
}

impl RunsBar {
    pub fn start(total: usize, remaining: usize, lists_runs: bool) -> Self {
        let done = total - remaining;
        if done > 0 {
            console::note(format_args!("Resuming: {done} of {total} runs are done."));
        }
        let style = ProgressStyle::with_template(TEMPLATE).expect("the template is valid");
        let bar = ProgressBar::new(total as u64).with_style(style).with_position(done as u64);
        bar.enable_steady_tick(Duration::from_millis(500));
        Self { bar, lists_runs }
    }

    pub fn advance(&self, finished: &Record) {
        let run = finished.to_string().replace(char::is_control, " ");
        self.bar.inc(1);
        if self.lists_runs {
            let (done, total) = (self.bar.position(), self.bar.length().unwrap_or_default());
            let line = format!("{done}/{total} {run}, {:.2} s", finished.wall_seconds);
            self.bar.suspend(|| console::note(line));
        }
        self.bar.set_message(run);
    }

    pub fn finish(&self) {
        self.bar.finish_and_clear();
    }
}
