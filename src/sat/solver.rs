//! The door to the passes and the search: a formula and settings in, a checked result out.

use std::io::Write;

use super::aim::Aim;
use super::budget::{Flow, Halt};
use super::database::Database;
use super::literal::Numbering;
use super::proof::Proof;
use super::schedule::Schedule;
use super::{Error, Explanation, Formula, Options, Preprocessed, Progress, Solution, Verdict};
use crate::Control;

/// One run on one formula.
///
/// ```
/// use cliqueplan::generate::formulas::pigeonhole;
/// use cliqueplan::sat::{Solver, Verdict};
///
/// let formula = pigeonhole(30)?;
/// let mut proof = Vec::new();
/// let solution = Solver::new(&formula).proof(&mut proof).solve()?;
/// let Verdict::Unsatisfiable(why) = solution.verdict else { panic!("31 pigeons do not fit") };
/// assert_eq!(why.to_string(), "31 clauses need 31 true literals from 30 cliques");
/// assert!(proof.starts_with(b"pseudo-Boolean proof"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Solver<'a> {
    formula: &'a Formula,
    options: Options,
    control: Control,
    proof: Option<&'a mut dyn Write>,
    progress: Box<dyn FnMut(Progress) + 'a>,
}

impl<'a> Solver<'a> {
    /// A run with the default options, no limits and no proof.
    pub fn new(formula: &'a Formula) -> Self {
        let (options, control) = (Options::default(), Control::new());
        Self { formula, options, control, proof: None, progress: Box::new(|_| ()) }
    }

    /// Replaces the options.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Lets `control` limit and cancel the run.
    pub fn control(self, control: &Control) -> Self {
        Self { control: control.clone(), ..self }
    }

    /// Writes a VeriPB proof to `out`, and skips the passes that cannot log their steps.
    /// The proof concludes with the verdict, or with nothing if there is none.
    pub fn proof(self, out: &'a mut dyn Write) -> Self {
        Self { proof: Some(out), ..self }
    }

    /// Calls `report` whenever the run turns to another pass or to the search. It does not hear
    /// of the passes on a second thread.
    pub fn progress(self, report: impl FnMut(Progress) + 'a) -> Self {
        Self { progress: Box::new(report), ..self }
    }

    /// Decides the formula: the passes first, and then the search if the options ask for it.
    ///
    /// # Errors
    ///
    /// If the proof cannot be written, or this build cannot search.
    pub fn solve(self) -> Result<Solution, Error> {
        let (formula, searches) = (self.formula, self.options.search);
        if searches && !cfg!(feature = "cadical") {
            return Err(Error::NoSearch);
        }
        let aim = if searches { Aim::Glance } else { Aim::Decide };
        self.after_passes(aim, |schedule, numbering, ending| {
            let halt = match ending {
                #[cfg(feature = "cadical")]
                Ok(()) if searches => Some(super::race::run(schedule)?),
                ending => ending.err(),
            };
            let verdict = conclude(halt, formula, numbering, &mut schedule.database)?;
            Ok(Solution { verdict, stats: std::mem::take(&mut schedule.stats) })
        })
    }

    /// Strengthens the formula by the passes, and keeps its variables and exactly its models.
    /// Neither the search nor the local search runs, as they derive nothing to keep.
    ///
    /// ```
    #[doc = include_str!("../../examples/preprocess.rs")]
    /// ```
    ///
    /// # Errors
    ///
    /// If the proof cannot be written.
    pub fn preprocess(self) -> Result<Preprocessed, Error> {
        let input = self.formula;
        self.after_passes(Aim::Strengthen, |schedule, numbering, ending| {
            let database = &mut schedule.database;
            let (refutation, stop) = match conclude(ending.err(), input, numbering, database)? {
                Verdict::Unsatisfiable(refutation) => (Some(refutation), None),
                Verdict::Unknown(stop) => (None, stop),
                Verdict::Satisfiable(_) => (None, None),
            };
            let mut formula = Formula::new(input.variable_count());
            match refutation {
                Some(_) => formula.add_clause([]),
                None => database.export(&mut formula),
            }
            formula.comments =
                input.comments.still_holding(input.clause_count(), formula.clause_count());
            let stats = std::mem::take(&mut schedule.stats);
            Ok(Preprocessed { formula, refutation, stop, stats })
        })
    }

    /// Runs the passes, and collects what a picture of their conflicts and cliques needs.
    ///
    /// # Errors
    ///
    /// If the proof cannot be written.
    pub fn explain(self) -> Result<Explanation, Error> {
        let formula = self.formula;
        self.after_passes(Aim::Strengthen, |schedule, numbering, ending| {
            let verdict = conclude(ending.err(), formula, numbering, &mut schedule.database)?;
            Ok(Explanation::new(formula, numbering, schedule, verdict))
        })
    }

    fn after_passes<T>(
        mut self,
        aim: Aim,
        finish: impl FnOnce(&mut Schedule, &Numbering, Flow) -> T,
    ) -> T {
        let numbering = Numbering::of(self.formula);
        let proof = self.proof.map(|out| Proof::new(out, &numbering, self.formula));
        let mut database = Database::new(self.formula, &numbering, proof);
        let loaded = database.load();
        let mut schedule =
            Schedule::new(database, &self.options, &self.control, &mut self.progress);
        let ending = loaded.and_then(|()| schedule.round(aim));
        finish(&mut schedule, &numbering, ending)
    }
}

/// Checks a model against the input, and ends the proof.
fn conclude(
    halt: Option<Halt>,
    formula: &Formula,
    numbering: &Numbering,
    database: &mut Database,
) -> Result<Verdict, Error> {
    let verdict = match halt.or_else(|| database.trivial_model().map(Halt::Satisfied)) {
        Some(Halt::Refuted(refutation)) => Verdict::Unsatisfiable(refutation),
        Some(Halt::Satisfied(model)) => {
            let model = numbering.export_all(&model);
            formula.check_model(&model)?;
            Verdict::Satisfiable(model)
        }
        Some(Halt::Stopped(stop)) => Verdict::Unknown(Some(stop)),
        Some(Halt::Spent) | None => Verdict::Unknown(None),
    };
    if let Some(proof) = &mut database.proof {
        match &verdict {
            Verdict::Unsatisfiable(_) => proof.conclude_unsatisfiable(),
            Verdict::Satisfiable(model) => proof.conclude_satisfiable(model),
            Verdict::Unknown(_) => proof.conclude_nothing(),
        }
        proof.flush()?;
    }
    Ok(verdict)
}
