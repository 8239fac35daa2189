//! Stopping a long call: by cancellation, by a deadline or by a memory limit.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::system::resident_memory_bytes;

/// Reading the resident size is a system call, so it is done at most this often.
const MEMORY_POLL_MILLIS: u64 = 5;

/// Why a call ended before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// [`Control::cancel`] was called.
    #[error("interrupted")]
    Cancelled,
    /// The time limit passed.
    #[error("out of time")]
    OutOfTime,
    /// The process holds more memory than the limit allows, or was about to.
    #[error("out of memory")]
    OutOfMemory,
}

/// The limits of a call, and the means to cancel it. Clones share the cancellation.
///
/// ```
/// use cliqueplan::{Control, Stop};
/// use std::time::Duration;
///
/// let control = Control::new().with_time_limit(Duration::from_secs(60));
/// control.clone().cancel();
/// assert_eq!(control.check(), Err(Stop::Cancelled));
/// ```
#[derive(Clone, Debug)]
pub struct Control {
    started: Instant,
    deadline: Option<Instant>,
    memory_limit: Option<u64>,
    shared: Arc<Shared>,
    /// Set to end one part of the work, while the caller's control goes on.
    part_is_over: Option<Arc<AtomicBool>>,
}

#[derive(Debug, Default)]
struct Shared {
    stopped: OnceLock<Stop>,
    resident_bytes: AtomicU64,
    next_poll_millis: AtomicU64,
}

impl Default for Control {
    fn default() -> Self {
        Self::new()
    }
}

impl Control {
    /// No limits.
    pub fn new() -> Self {
        Self {
            started: Instant::now(),
            deadline: None,
            memory_limit: None,
            shared: Arc::default(),
            part_is_over: None,
        }
    }

    /// Stops calls once `limit` has passed, counted from now.
    #[must_use]
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        self.deadline = Instant::now().checked_add(limit);
        self
    }

    /// Stops calls once the whole process holds more than `bytes` of resident memory.
    #[must_use]
    pub fn with_memory_limit(mut self, bytes: u64) -> Self {
        self.memory_limit = Some(bytes);
        self
    }

    /// Asks every call that holds this control, or a clone of it, to stop.
    pub fn cancel(&self) {
        self.stop(Stop::Cancelled);
    }

    /// Like [`Self::cancel`], for a limit that the caller watches itself. The first reason stays.
    pub fn stop(&self, reason: Stop) {
        self.shared.stopped.get_or_init(|| reason);
    }

    /// Tells whether work may go on. It reads the clock, so keep it out of the innermost loops.
    ///
    /// # Errors
    ///
    /// The reason to stop. A limit that was passed comes before a cancellation.
    pub fn check(&self) -> Result<(), Stop> {
        self.check_room_for(0)
    }

    /// A control that also stops, as if cancelled, after [`Self::end_part`].
    pub(crate) fn for_part(&self) -> Self {
        Self { part_is_over: Some(Arc::default()), ..self.clone() }
    }

    pub(crate) fn end_part(&self) {
        self.part_is_over.iter().for_each(|is_over| is_over.store(true, Relaxed));
    }

    /// Ends the part after `work`, also if that panics.
    #[cfg(feature = "cadical")]
    pub(crate) fn run_part<T>(&self, work: impl FnOnce(&Self) -> T) -> T {
        struct EndsOnDrop<'a>(&'a Control);
        impl Drop for EndsOnDrop<'_> {
            fn drop(&mut self) {
                self.0.end_part();
            }
        }
        let _ending = EndsOnDrop(self);
        work(self)
    }

    pub(crate) fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    pub(crate) fn memory_limit(&self) -> Option<u64> {
        self.memory_limit
    }

    /// Like [`Self::check`], as if `bytes` more were already held.
    pub(crate) fn check_room_for(&self, bytes: u64) -> Result<(), Stop> {
        let over = |limit| self.recent_resident_bytes().saturating_add(bytes) > limit;
        if self.deadline.is_some_and(|end| Instant::now() >= end) {
            Err(Stop::OutOfTime)
        } else if self.memory_limit.is_some_and(over) {
            Err(Stop::OutOfMemory)
        } else if let Some(&stop) = self.shared.stopped.get() {
            Err(stop)
        } else if self.part_is_over.as_ref().is_some_and(|is_over| is_over.load(Relaxed)) {
            Err(Stop::Cancelled)
        } else {
            Ok(())
        }
    }

    fn recent_resident_bytes(&self) -> u64 {
        let now = self.started.elapsed().as_millis() as u64;
        let shared = &self.shared;
        if now >= shared.next_poll_millis.load(Relaxed) {
            shared.next_poll_millis.store(now + MEMORY_POLL_MILLIS, Relaxed);
            let resident = resident_memory_bytes().unwrap_or(0);
            shared.resident_bytes.store(resident, Relaxed);
        }
        shared.resident_bytes.load(Relaxed)
    }
}
