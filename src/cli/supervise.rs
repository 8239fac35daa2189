//! Holds a job to its limits, and to Ctrl-C, even in a phase that cannot look up from its work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use cliqueplan::{Control, Stop};
use signal_hook::consts::{SIGINT, SIGTERM};

/// The exit status after Ctrl-C, as shells report it.
pub const INTERRUPTED: u8 = 130;

const POLL: Duration = Duration::from_millis(5);
/// How long a job that was told to stop may take to hand in what it has.
const GRACE: Duration = Duration::from_millis(150);
const STACK_BYTES: usize = 64 << 20;

/// Why a job handed in nothing.
pub enum Abandoned {
    /// It had to stop, and did not do so in time.
    Stopped(Stop),
    /// It panicked, or its thread could not start.
    Crashed,
}

/// Runs `job` on a thread of its own. SIGINT and SIGTERM cancel `control`.
///
/// An abandoned job keeps running, so the caller should report and exit.
pub fn supervise<T: Send + 'static>(
    control: &Control,
    job: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Abandoned> {
    let signalled = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // Without a handler the signal still ends the process, only without a report.
        let _ = signal_hook::flag::register(signal, Arc::clone(&signalled));
    }
    let (sender, receiver) = mpsc::channel();
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES);
    worker.spawn(move || drop(sender.send(job()))).map_err(|_| Abandoned::Crashed)?;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Disconnected) => return Err(Abandoned::Crashed),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if signalled.load(Ordering::Relaxed) {
            control.cancel();
        }
        if let Err(stop) = control.check() {
            // A job that is eating memory must not be given time to eat more.
            let grace = if stop == Stop::OutOfMemory { 4 * POLL } else { GRACE };
            return receiver.recv_timeout(grace).map_err(|_| Abandoned::Stopped(stop));
        }
    }
}

/// Reads a `--time-limit`.
pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected a positive number of seconds, such as 10 or 0.5".to_owned())
}
