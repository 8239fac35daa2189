//! Takes the needless actions out of a plan (Nakhost and Müller 2010), and moves each of the others
//! into an earlier step for as long as it can share the steps that it passes.
//!
//! Both replay the plan, since what an action reads through a rule depends on the state. The plan
//! stays valid wherever the budget ends them.

use crate::planning::ground::CallId;
use crate::planning::ground::extended::{CallSteps, Evaluator, ExtendedTask, Outcome, State};
use crate::planning::pddl::number::Overflow;
use crate::planning::tuning::ExplicitTuning;

/// A step and an action in it.
type Place = (usize, CallId);

pub(super) fn tighten(task: &ExtendedTask, plan: &mut CallSteps, tuning: ExplicitTuning) {
    let replayer =
        || Replayer { evaluator: Evaluator::new(task), budget: tuning.max_tightening_ticks };
    // A number may overflow in a plan that is only tried. That ends the attempt.
    _ = replayer().eliminate(plan);
    if let Ok(parallel) = replayer().parallelise(plan)
        && parallel.len() < plan.len()
    {
        *plan = parallel;
        _ = replayer().eliminate(plan);
    }
    plan.retain(|step| !step.is_empty());
}

struct Replayer<'a> {
    evaluator: Evaluator<'a>,
    budget: u64,
}

impl Replayer<'_> {
    fn has_budget(&self) -> bool {
        self.evaluator.work < self.budget
    }

    /// The outcomes of those of `calls` that can run.
    fn outcomes(&mut self, calls: impl Iterator<Item = CallId>) -> Result<Vec<Outcome>, Overflow> {
        calls.filter_map(|call| self.evaluator.outcome(call).transpose()).collect()
    }

    /// Leaves out single actions, and then pairs, since two changes of a number may cancel out.
    fn eliminate(&mut self, plan: &mut CallSteps) -> Result<(), Overflow> {
        while self.leave_out_some(plan, false)? || self.leave_out_some(plan, true)? {}
        plan.retain(|step| !step.is_empty());
        Ok(())
    }

    fn leave_out_some(&mut self, plan: &mut CallSteps, in_pairs: bool) -> Result<bool, Overflow> {
        let places = plan
            .iter()
            .enumerate()
            .flat_map(|(step, calls)| calls.iter().map(move |&it| (step, it)));
        let (places, mut has_changed) = (Vec::from_iter(places), false);
        let (mut before, mut replayed) = (self.evaluator.task.initial_state(), 0);
        for (position, &first) in places.iter().enumerate() {
            self.evaluator.load(before)?;
            for step in &plan[std::mem::replace(&mut replayed, first.0)..first.0] {
                let outcomes = self.outcomes(step.iter().copied())?;
                self.evaluator.advance(&outcomes)?;
            }
            before = self.evaluator.state().clone();
            for &second in
                if in_pairs { &places[position + 1..] } else { &places[position..=position] }
            {
                if !self.has_budget() {
                    return Ok(false);
                }
                if plan[first.0].contains(&first.1)
                    && let Some(rest) = self.rest_without(plan, &before, [first, second])?
                {
                    plan.splice(first.0.., rest);
                    has_changed = true;
                }
            }
        }
        Ok(has_changed)
    }

    /// The plan from the step of the first of `left_out` on, without them and all that then cannot
    /// run, if that reaches the goal from `before`.
    fn rest_without(
        &mut self,
        plan: &CallSteps,
        before: &State,
        left_out: [Place; 2],
    ) -> Result<Option<CallSteps>, Overflow> {
        self.evaluator.load(before.clone())?;
        let mut rest = CallSteps::new();
        for (step, calls) in plan.iter().enumerate().skip(left_out[0].0) {
            let outcomes =
                self.outcomes(calls.iter().copied().filter(|&it| !left_out.contains(&(step, it))))?;
            if !self.evaluator.can_share(&outcomes) {
                return Ok(None);
            }
            self.evaluator.advance(&outcomes)?;
            rest.push(outcomes.iter().map(|outcome| outcome.call).collect());
        }
        Ok(self.evaluator.is_at_goal().then_some(rest))
    }

    /// An action that can share a step does the same before it as after it, and so does the step.
    fn parallelise(&mut self, plan: &CallSteps) -> Result<CallSteps, Overflow> {
        // Each step with the state before it.
        let mut steps: Vec<(State, Vec<CallId>)> = Vec::new();
        let mut end = self.evaluator.task.initial_state();
        for &call in plan.iter().flatten() {
            let mut earliest = steps.len();
            while earliest > 0
                && (earliest == steps.len() || self.has_budget())
                && self.can_join(&steps[earliest - 1], call)?
            {
                earliest -= 1;
            }
            if earliest == steps.len() {
                steps.push((end.clone(), Vec::new()));
            }
            self.evaluator.load(steps[earliest].0.clone())?;
            let outcome = self.evaluator.outcome(call)?.expect("the plan is valid");
            steps[earliest].1.push(call);
            let later = steps[earliest + 1..].iter_mut().map(|(state, _)| state);
            later.chain([&mut end]).for_each(|state| state.apply(&outcome));
        }
        Ok(steps.into_iter().map(|(_, calls)| calls).collect())
    }

    fn can_join(
        &mut self,
        (before, calls): &(State, Vec<CallId>),
        call: CallId,
    ) -> Result<bool, Overflow> {
        self.evaluator.load(before.clone())?;
        let outcomes = self.outcomes(calls.iter().copied().chain([call]))?;
        Ok(outcomes.len() > calls.len()
            && !calls.contains(&call)
            && self.evaluator.can_share(&outcomes))
    }
}
