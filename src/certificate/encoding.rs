//! A task as a formula with named variables, and the formula's models as plans.

use rustc_hash::FxHashSet;

use super::Error;
use super::clauses::{Variables, unroll};
use crate::control::Control;
use crate::planning::analysis::graph::Graph;
use crate::planning::ground::{GroundTask, Grounding, Level, Steps, extended, ground};
use crate::planning::limits::{Halt, Limit};
use crate::planning::pddl::Task;
use crate::planning::pddl::model::Model;
use crate::planning::plan::{Plan, validate};
use crate::planning::solve::lifted_plan;
use crate::planning::tuning::EncodingTuning;
use crate::sat::Formula;

/// Rises whenever some task gets another formula.
const VERSION: u32 = 1;

/// A formula that has a model exactly if a task has a plan of at most so many steps.
///
/// ```
/// use cliqueplan::Control;
/// use cliqueplan::certificate::Encoding;
/// use cliqueplan::planning::pddl::Task;
///
/// let domain = "(define (domain lamp) (:predicates (lit)) (:action press :effect (lit)))";
/// let problem = "(define (problem evening) (:domain lamp) (:init) (:goal (lit)))";
/// let task = Task::parse(domain, problem)?;
/// let encoding = Encoding::new(&task, 1, &Control::new())?;
/// assert_eq!(encoding.formula().variable_count(), 2);
/// assert_eq!(encoding.decode(&[1, 2])?.steps()[0][0].name(), "press");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Encoding<'a> {
    pub(super) task: &'a Task,
    pub(super) formula: Formula,
    /// `None` if grounding shows that the goal is never reached.
    pub(super) ground: Option<GroundTask>,
    pub(super) levels: Vec<Variables>,
    lower_bound: usize,
}

impl<'a> Encoding<'a> {
    /// Encodes the plans of at most `steps` steps. The formula is the same on every call.
    ///
    /// # Errors
    ///
    /// [`Error::Stopped`] or [`Error::TooLarge`].
    pub fn new(task: &'a Task, steps: usize, control: &Control) -> Result<Self, Error> {
        // Each step takes a clause at least, unless nothing can change.
        Limit::Clauses.check(steps)?;
        let ground = ground_for(task.model(), steps, control)?;
        let ((formula, levels), lower_bound) = match &ground {
            Some(ground) => {
                let mut graph = Graph::new(ground, Default::default());
                let unrolled = unroll(&mut graph, steps as Level, control)?;
                (unrolled, graph.goal_level().map_or(steps + 1, |it| ground.plan_steps(it)))
            }
            None => ((unsatisfiable(), Vec::new()), steps + 1),
        };
        let mut encoding = Self { task, formula, ground, levels, lower_bound };
        encoding.add_comments(steps, control)?;
        Ok(encoding)
    }

    /// The formula. Its comments name the variables of the actions and the atoms.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// The steps that the planning graph shows to be necessary, up to one more than are encoded.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// The validated plan in a model, without its empty steps. Variables that `model` leaves out
    /// are false. Needless actions stay.
    ///
    /// # Errors
    ///
    /// [`Error::NoModel`] or [`Error::ForeignVariable`] if it is no model of this formula, or
    /// [`Error::TooLarge`] from the validator.
    pub fn decode(&self, model: &[i32]) -> Result<Plan, Error> {
        let highest = model.iter().map(|it| it.unsigned_abs()).max().unwrap_or(0);
        if highest > self.formula.variable_count() {
            return Err(Error::ForeignVariable(highest));
        }
        let true_variables = FxHashSet::from_iter(model.iter().copied().filter(|&it| it > 0));
        let variables = 1..=self.formula.variable_count().cast_signed();
        let false_ones = variables.filter(|it| !true_variables.contains(it)).map(|it| -it);
        self.formula.check_model(&Vec::from_iter(model.iter().copied().chain(false_ones)))?;

        let ground = self.ground.as_ref().expect("the empty clause has no model");
        let actions = |level: &Variables| {
            let variable = |action| level.ops[ground.ops.main_of(action)];
            let runs =
                |&action: &_| variable(action).is_some_and(|it| true_variables.contains(&it));
            ground.ops.actions.ids().filter(runs).collect()
        };
        let steps: Steps = self.levels[1..].iter().map(actions).collect();
        let plan = lifted_plan(self.task.model(), &ground.calls, &ground.calls_of(&steps));
        let is_wrong = |why| Error::Internal(format!("the plan in a model is invalid: {why}"));
        validate(self.task, &plan).map_err(|why| Error::of_validator(why, is_wrong))?;
        Ok(plan)
    }

    fn add_comments(&mut self, steps: usize, control: &Control) -> Result<(), Halt> {
        let (model, formula) = (self.task.model(), &mut self.formula);
        formula.add_comment(format_args!("cliqueplan encoding, version {VERSION}"));
        let Model { domain_name, problem_name, .. } = model;
        formula.add_comment(format_args!(
            "domain {domain_name}, problem {problem_name}, steps {steps}"
        ));
        let Some(ground) = &self.ground else { return Ok(()) };
        let actions = ground.ops.actions.ids().filter(|&it| !ground.is_goal_test(it));
        let actions = Vec::from_iter(actions.map(|it| (it, ground.action_name(model, it))));
        let atoms = ground.literals.ids().filter(|&it| ground.literals[it].is_some());
        let atoms = Vec::from_iter(atoms.map(|it| (it, ground.atom_name(model, it))));
        for (number, level) in self.levels.iter().enumerate() {
            control.check()?;
            for (action, name) in &actions {
                if let Some(variable) = level.ops[ground.ops.main_of(*action)] {
                    formula.add_comment(format_args!("action {variable} {number} {name}"));
                }
            }
            for (atom, name) in &atoms {
                if let Some(variable) = level.atoms[*atom] {
                    formula.add_comment(format_args!("atom {variable} {number} {name}"));
                }
            }
        }
        Ok(())
    }
}

/// A task over atoms alone, with all plans of up to `steps` steps.
fn ground_for(model: &Model, steps: usize, control: &Control) -> Result<Option<GroundTask>, Halt> {
    Ok(match ground(model, control)? {
        Grounding::Task(task) => Some(*task),
        Grounding::Extended(task) => {
            let tuning = EncodingTuning { spare_horizon: 0, ..EncodingTuning::default() };
            Some(extended::encode(&task, steps, tuning, control)?.task)
        }
        Grounding::NeverReached(_) => None,
    })
}

fn unsatisfiable() -> Formula {
    let mut formula = Formula::default();
    formula.add_clause([]);
    formula
}
