//! What the engines have posted: the lower bound, the best plan, and short nogoods.
//!
//! The lock covers only the comparison with what is known. A plan loses its needless actions before
//! the lock is taken, and the caller is told after it is released.

use std::ops::RangeInclusive;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::control::Control;
use crate::planning::Accept;
use crate::planning::analysis::Analyses;
use crate::planning::engine::improve::tighten;
use crate::planning::engine::{Evidence, Exchange, SharedNogood};
use crate::planning::ground::{GroundTask, Level, NEVER, Steps};
use crate::planning::limits::Halt;
use crate::planning::tuning::Tuning;

/// Hears of the lower bound whenever it rises, and of each plan that is the shortest yet.
pub(crate) type Report<'a> = &'a (dyn Fn(Level, Option<&Steps>) + Sync);

#[derive(Default)]
pub(crate) struct Findings {
    pub lower_bound: Level,
    /// For the lower bound, once one has been posted.
    pub evidence: Option<Evidence>,
    /// The shortest plan so far.
    pub plan: Option<Steps>,
    pub unsolvable: Option<Evidence>,
    /// The first reason for which a worker gave up.
    pub halt: Option<Halt>,
}

impl Findings {
    /// Whether they answer the caller, who wants a plan of at most `last_level` steps.
    fn are_final(&self, accept: Accept, last_level: Level) -> bool {
        let short_enough = if accept == Accept::First { last_level } else { self.lower_bound };
        self.plan.as_ref().is_some_and(|plan| plan.len() <= short_enough as usize)
            || self.unsolvable.is_some()
            || self.lower_bound > last_level
            || self.halt.is_some()
    }
}

pub(crate) struct SharedBounds<'a> {
    task: &'a GroundTask,
    tuning: &'a Tuning,
    control: &'a Control,
    accept: Accept,
    last_level: Level,
    report: Report<'a>,
    findings: Mutex<Findings>,
    lost_proof: OnceLock<Halt>,
    other_loss: OnceLock<Halt>,
    /// The engines that may still find a first plan.
    searchers: AtomicU32,
    summary: Arc<Summary>,
    nogoods: Mutex<Vec<SharedNogood>>,
}

/// What the engines poll of the findings, without the lock.
struct Summary {
    lower_bound: AtomicU32,
    /// [`NEVER`] without a plan.
    upper_bound: AtomicU32,
    is_over: AtomicBool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> SharedBounds<'a> {
    /// For a search of `horizons`: the first is taken as the lower bound.
    pub fn new(
        analyses: &'a Analyses,
        horizons: RangeInclusive<Level>,
        report: Report<'a>,
    ) -> Self {
        let (lower_bound, last_level) = horizons.into_inner();
        Self {
            task: analyses.task,
            tuning: &analyses.options.tuning,
            control: analyses.control,
            accept: analyses.options.accept,
            last_level,
            report,
            findings: Mutex::new(Findings { lower_bound, ..Findings::default() }),
            summary: Arc::new(Summary {
                lower_bound: lower_bound.into(),
                upper_bound: NEVER.into(),
                is_over: false.into(),
            }),
            lost_proof: OnceLock::new(),
            other_loss: OnceLock::new(),
            searchers: AtomicU32::new(0),
            nogoods: Mutex::default(),
        }
    }

    /// The engine whose search proved the lower bound, if one did.
    pub fn leader(&self) -> Option<&'static str> {
        match lock(&self.findings).evidence {
            Some(Evidence::Search { engine, .. }) => Some(engine),
            Some(Evidence::Graph | Evidence::Bound) | None => None,
        }
    }

    pub fn halt(&self, halt: Halt) {
        self.update_if(|known| known.halt.is_none(), |known| known.halt = Some(halt));
    }

    /// An engine has given up. That is the result only if the others do too.
    pub fn note_loss(&self, halt: Halt, ends_proof: bool) {
        let first = if ends_proof { &self.lost_proof } else { &self.other_loss };
        first.get_or_init(|| halt);
    }

    pub fn is_proof_lost(&self) -> bool {
        self.lost_proof.get().is_some()
    }

    pub fn add_searcher(&self) {
        self.searchers.fetch_add(1, SeqCst);
    }

    pub fn remove_searcher(&self) {
        self.searchers.fetch_sub(1, SeqCst);
    }

    pub fn is_anyone_searching(&self) -> bool {
        self.searchers.load(SeqCst) > 0
    }

    /// Ends the search without a finding.
    pub fn close(&self) {
        self.summary.is_over.store(true, Relaxed);
        // A first plan may come while another thread is deep in an analysis.
        if self.accept == Accept::First {
            self.control.end_part();
        }
    }

    pub fn into_findings(self) -> Findings {
        let mut findings = self.findings.into_inner().unwrap_or_else(PoisonError::into_inner);
        if !findings.are_final(self.accept, self.last_level) {
            findings.halt = self.lost_proof.into_inner().or(self.other_loss.into_inner());
        }
        findings
    }

    /// Makes the `change` if it `is_news`, and returns whether it was.
    fn update_if(
        &self,
        is_news: impl FnOnce(&Findings) -> bool,
        change: impl FnOnce(&mut Findings),
    ) -> bool {
        let known = &mut *lock(&self.findings);
        if !is_news(known) {
            return false;
        }
        change(known);
        self.summary.lower_bound.store(known.lower_bound, Relaxed);
        let steps = known.plan.as_ref().map_or(NEVER, |plan| plan.len() as Level);
        self.summary.upper_bound.store(steps, Relaxed);
        if known.are_final(self.accept, self.last_level) {
            self.close();
        }
        true
    }
}

impl Exchange for SharedBounds<'_> {
    fn lower_bound(&self) -> Level {
        self.summary.lower_bound.load(Relaxed)
    }

    fn upper_bound(&self) -> Option<Level> {
        Some(self.summary.upper_bound.load(Relaxed)).filter(|&steps| steps != NEVER)
    }

    fn best_plan(&self) -> Option<Steps> {
        lock(&self.findings).plan.clone()
    }

    fn is_open(&self) -> Result<bool, Halt> {
        if self.summary.is_over.load(Relaxed) {
            return Ok(false);
        }
        self.control.check()?;
        Ok(true)
    }

    #[cfg(feature = "cadical")]
    fn stop_test(&self) -> Box<dyn Fn(Level) -> bool> {
        let (summary, control) = (Arc::clone(&self.summary), self.control.clone());
        Box::new(move |horizon| {
            summary.is_over.load(Relaxed)
                || summary.lower_bound.load(Relaxed) > horizon
                || control.check().is_err()
        })
    }

    fn post_plan(&self, mut plan: Steps) {
        // After a stop it may still have needless actions, so it is not handed out.
        if let Err(stop) = tighten(self.task, &mut plan, self.tuning.elimination, self.control) {
            return self.halt(stop.into());
        }
        let is_shorter =
            |known: &Findings| known.plan.as_ref().is_none_or(|it| plan.len() < it.len());
        let copy = plan.clone();
        if self.update_if(is_shorter, |known| known.plan = Some(copy)) {
            (self.report)(self.lower_bound(), Some(&plan));
        }
    }

    fn post_lower_bound(&self, level: Level, evidence: Evidence) {
        let raise =
            |known: &mut Findings| (known.lower_bound, known.evidence) = (level, Some(evidence));
        if self.update_if(|known| level > known.lower_bound, raise) {
            (self.report)(level, None);
        }
    }

    fn post_unsolvable(&self, evidence: Evidence) {
        self.update_if(
            |known| known.unsolvable.is_none(),
            |known| known.unsolvable = Some(evidence),
        );
    }

    fn post_nogoods(&self, nogoods: &mut Vec<SharedNogood>) {
        let mut waiting = lock(&self.nogoods);
        let room = self.tuning.portfolio.max_waiting_nogoods - waiting.len();
        waiting.extend(nogoods.drain(..).take(room));
    }

    fn take_nogoods(&self) -> Vec<SharedNogood> {
        std::mem::take(&mut lock(&self.nogoods))
    }
}
