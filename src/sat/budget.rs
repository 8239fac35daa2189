//! Effort counted in ticks, so that a run repeats exactly, and the ways in which a pass ends early.

use super::Refutation;
use super::literal::Lit;
use crate::{Control, Stop};

/// The clock and the memory are looked at once in this many ticks.
const TICKS_PER_CHECK: u64 = 1 << 16;

/// Why a pass ends before it is through.
#[derive(Debug)]
pub(super) enum Halt {
    Refuted(Refutation),
    /// One literal of every variable.
    Satisfied(Vec<Lit>),
    Stopped(Stop),
    /// The budget is gone. What was derived until then stands.
    Spent,
}

pub(super) type Flow<T = ()> = Result<T, Halt>;

/// A tick is about one step through a list.
pub(super) struct Budget<'a> {
    control: &'a Control,
    allowed: u64,
    spent: u64,
    next_check: u64,
}

impl<'a> Budget<'a> {
    pub fn new(allowed: u64, control: &'a Control) -> Self {
        Self { control, allowed, spent: 0, next_check: 0 }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub fn spend(&mut self, ticks: usize) -> Flow {
        self.spent += ticks as u64;
        if self.spent >= self.next_check { self.check() } else { Ok(()) }
    }

    /// Runs `work` on at most `ticks` of this budget. `None` if those are too few.
    pub fn within<T>(
        &mut self,
        ticks: u64,
        work: impl FnOnce(&mut Self) -> Flow<T>,
    ) -> Flow<Option<T>> {
        let left = self.allowed.saturating_sub(self.spent);
        let mut part = Self::new(ticks.min(left), self.control);
        let ending = work(&mut part);
        self.spent += part.spent;
        match ending {
            Err(Halt::Spent) if ticks <= left => Ok(None),
            ending => ending.map(Some),
        }
    }

    /// One that only the control ends.
    pub fn unlimited(&self) -> Self {
        Self::new(u64::MAX, self.control)
    }

    #[cfg(feature = "cadical")]
    pub fn control(&self) -> &'a Control {
        self.control
    }

    /// For work that is seen only at times that the clock sets. The count does not show them.
    pub fn spend_what_is_left_of(&mut self, ticks: u64) -> Flow {
        self.spent += ticks.min(self.allowed.saturating_sub(self.spent));
        self.check()
    }

    /// For work that is not counted, such as writing out the proof of what was found.
    pub fn check_control(&self) -> Flow {
        self.control.check().map_err(Halt::Stopped)
    }

    #[cold]
    fn check(&mut self) -> Flow {
        self.check_control()?;
        self.next_check = (self.spent + TICKS_PER_CHECK).min(self.allowed);
        if self.spent >= self.allowed { Err(Halt::Spent) } else { Ok(()) }
    }
}
