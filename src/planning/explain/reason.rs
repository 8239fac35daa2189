//! Finds the simplest argument that the goal is out of reach at a level that the planner refuted.

use indexmap::IndexSet;
use serde::Serialize;

use super::excerpt::op_name;
use super::unsolvable::{Chain, Clash, Nearest, StateTree};
use crate::contribution::{Problem, Refutation};
use crate::index::Idx;
use crate::planning::analysis::graph::{Graph, Supporter};
use crate::planning::bound::{Argument, LowerBounds, MachineRoom};
use crate::planning::engine::{Context, Evidence, backward};
use crate::planning::ground::{AtomId, Level, NEVER};
use crate::planning::obstacle::plain_goals;
use crate::planning::pddl::model::Model;
use crate::planning::portfolio::SharedBounds;

/// All pairs of supporters are compared, and all are named on the page.
const MAX_SUPPORTERS: usize = 1_000;

/// Of the atoms of one job, and the actions of one machine.
const MAX_NAMED: usize = 4;

/// Atoms and actions are given by name, since they need not be in the excerpt.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Reason {
    /// These goals are not in the level.
    Absent { goals: Vec<String> },
    /// These two goals are mutex there.
    Mutex { goals: Vec<String> },
    /// Each of these needs a step of its own, and none can come before step `earliest`.
    Events { events: Vec<Event>, earliest: Level },
    /// These jobs outnumber what the machines can do, at one job in `gap` steps, or one in all.
    Jobs { jobs: Vec<Names>, gap: Option<Level>, machines: Vec<Machine> },
    /// In the last step, the cliques of supporters together give too few of these goals.
    Count { goals: Vec<String>, cliques: Vec<Clique> },
    /// A search showed it, for these goals together, or for all if there are none.
    Search { goals: Vec<String> },
    /// A goal is never reached.
    Chain(Chain),
    /// Two atoms are mutex at every level.
    Clash(Clash),
    /// The reachable states that have the most of some goals.
    Nearest(Nearest),
    /// The reachable states, none of which meets the goal.
    States(StateTree),
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Event {
    atom: String,
    /// Whether the atom has to become true again, rather than for the first time.
    is_return: bool,
}

/// The first few of some atoms or actions.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Names {
    first: Vec<String>,
    count: usize,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Machine {
    name: Option<String>,
    actions: Names,
    steps: [Level; 2],
    capacity: usize,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Clique {
    actions: Vec<String>,
    /// The goals that would be kept from the level before.
    kept: Vec<String>,
    /// The most goals that one member gives.
    contribution: usize,
}

/// Why no plan ends at `level`, which `graph` must reach. If that took a search, there follows the
/// reason for the highest level that needs none.
pub(super) fn find(graph: &Graph, context: &Context, level: Level) -> Vec<(Level, Reason)> {
    let model = context.analyses.model;
    let at = |level| Finder { model, graph, goals: plain_goals(graph.task), level };
    let mut bounds = context.lower_bounds().unwrap_or_default();
    let mut without_search = |level| {
        let finder = at(level);
        let reason = finder.in_graph().or_else(|| finder.count_in_step());
        Some((level, reason.or_else(|| finder.by_bound(&mut bounds))?))
    };
    if let Some(reason) = without_search(level) {
        return vec![reason];
    }
    let goals = unreachable_goals(context, level);
    let search = Reason::Search { goals: at(level).names(goals.unwrap_or_default()) };
    [(level, search)].into_iter().chain((0..level).rev().find_map(without_search)).collect()
}

/// Why no number of steps is enough, if that is a count.
pub(super) fn find_for_all_levels(graph: &Graph, context: &Context) -> Option<Reason> {
    let (model, goals) = (context.analyses.model, plain_goals(graph.task));
    Finder { model, graph, goals, level: NEVER - 1 }.by_bound(&mut context.lower_bounds().ok()?)
}

/// A small set of goals that `level` cannot reach together, if a short backward search finds one.
fn unreachable_goals(context: &Context, level: Level) -> Option<Vec<AtomId>> {
    let analyses = &context.analyses;
    if analyses.task.has_goal_test || level < analyses.graph().ok()?.goal_level()? {
        return None;
    }
    let bounds = SharedBounds::new(analyses, level..=level, &|_, _| ());
    let ticks = analyses.options.tuning.backward.ticks_per_explanation;
    backward::start(context, &bounds).ok()??.run(&bounds, ticks).ok()?;
    let Evidence::Search { goals, .. } = bounds.into_findings().evidence? else { return None };
    Some(goals)
}

impl Names {
    fn of<T: Copy>(items: &[T], name: impl Fn(T) -> String) -> Self {
        Self {
            first: items.iter().copied().take(MAX_NAMED).map(name).collect(),
            count: items.len(),
        }
    }
}

struct Finder<'a> {
    model: &'a Model,
    graph: &'a Graph<'a>,
    goals: &'a [AtomId],
    level: Level,
}

impl Finder<'_> {
    fn names(&self, atoms: impl IntoIterator<Item = AtomId>) -> Vec<String> {
        atoms.into_iter().map(|atom| self.graph.task.atom_name(self.model, atom)).collect()
    }

    fn in_graph(&self) -> Option<Reason> {
        let is_absent = |&goal: &AtomId| self.graph.atom_level(goal) > self.level;
        let goals = self.names(self.goals.iter().copied().filter(is_absent));
        if !goals.is_empty() {
            return Some(Reason::Absent { goals });
        }
        let pair = self.graph.layer(self.level).mutex_pair(self.goals)?;
        Some(Reason::Mutex { goals: self.names(pair) })
    }

    fn by_bound(&self, bounds: &mut LowerBounds) -> Option<Reason> {
        let name = |atom| self.graph.task.atom_name(self.model, atom);
        Some(match bounds.argument(self.goals, self.level)? {
            Argument::DistinctSteps { events, earliest } => {
                let named = |(atom, is_return)| Event { atom: name(atom), is_return };
                Reason::Events { events: events.into_iter().map(named).collect(), earliest }
            }
            Argument::SharedJobs { jobs, gap, machines } => Reason::Jobs {
                jobs: jobs.iter().map(|atoms| Names::of(atoms, name)).collect(),
                gap: (gap != NEVER).then_some(gap),
                machines: machines.iter().map(|room| self.machine(room)).collect(),
            },
        })
    }

    fn machine(&self, room: &MachineRoom) -> Machine {
        Machine {
            name: room.object.map(|object| self.model.objects[object].clone()),
            actions: Names::of(&room.ops, |op| op_name(self.model, self.graph.task, op)),
            steps: [*room.steps.start(), *room.steps.end()],
            capacity: room.capacity,
        }
    }

    /// Every goal is added in the last step or kept through it, by supporters without a conflict:
    /// a contribution problem.
    fn count_in_step(&self) -> Option<Reason> {
        let supporters = self.supporters()?;
        let mut problem = Problem::new();
        let symbols: Vec<_> = self.goals.iter().map(|&goal| (goal, problem.add_symbol())).collect();
        let mut vertices = Vec::new();
        for &supporter in &supporters {
            let given = symbols.iter().filter(|(goal, _)| self.gives(supporter, *goal));
            let vertex = problem.add_vertex(given.map(|&(_, symbol)| symbol));
            for (&earlier, &other) in vertices.iter().zip(&supporters) {
                if self.graph.op_mutex(supporter, other, self.level).is_some() {
                    problem.add_conflicts(&[earlier, vertex]);
                }
            }
            vertices.push(vertex);
        }
        Some(self.describe(&problem.refute_by_counting()?, &supporters))
    }

    fn supporters(&self) -> Option<IndexSet<Supporter>> {
        // Past the fixed point every step is the same, and a count there would refute them all.
        let before = self.level.checked_sub(1).filter(|&before| before <= self.graph.top())?;
        let mut supporters = IndexSet::new();
        for &goal in self.goals {
            supporters.extend(
                (self.graph.atom_level(goal) <= before).then_some(Supporter::Persist(goal)),
            );
            supporters
                .extend(self.graph.achievers(goal, self.level).iter().copied().map(Supporter::Op));
        }
        (supporters.len() <= MAX_SUPPORTERS).then_some(supporters)
    }

    fn gives(&self, supporter: Supporter, goal: AtomId) -> bool {
        match supporter {
            Supporter::Op(op) => self.graph.task.ops.adds[op].contains(&goal),
            Supporter::Persist(atom) => atom == goal,
        }
    }

    fn describe(&self, refutation: &Refutation, supporters: &IndexSet<Supporter>) -> Reason {
        let goals: Vec<_> = refutation.symbols().iter().map(|s| self.goals[s.index()]).collect();
        let cliques = refutation.cliques().iter().map(|vertices| {
            let mut clique = Clique { actions: Vec::new(), kept: Vec::new(), contribution: 0 };
            for member in vertices.iter().map(|vertex| supporters[vertex.index()]) {
                let given = goals.iter().filter(|&&goal| self.gives(member, goal)).count();
                clique.contribution = clique.contribution.max(given);
                match member {
                    _ if given == 0 => {}
                    Supporter::Op(op) => {
                        clique.actions.push(op_name(self.model, self.graph.task, op))
                    }
                    Supporter::Persist(atom) => clique.kept.extend(self.names([atom])),
                }
            }
            clique
        });
        Reason::Count { cliques: cliques.collect(), goals: self.names(goals.iter().copied()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Control;
    use crate::planning::Options;
    use crate::planning::pddl::Task;
    use crate::planning::solve::solve_and_inspect;

    /// Actions that each give a goal or two, and compete for a few resources.
    fn random_task(random: &mut fastrand::Rng) -> Task {
        let mut domain =
            "(define (domain d) (:predicates (g0) (g1) (g2) (g3) (r0) (r1) (r2))".to_owned();
        for action in 0..random.usize(6..14) {
            let [goal, other] = [(); 2].map(|()| random.usize(..4));
            let [need, resource] = [(); 2].map(|()| random.usize(..3));
            let extra = match random.usize(..8) {
                0 => format!("(g{other})"),
                1 => format!("(not (g{other}))"),
                2 => format!("(when (r{resource}) (g{other}))"),
                3 | 4 => format!("(r{resource})"),
                _ => String::new(),
            };
            domain += &format!(
                "(:action a{action} :precondition (r{need}) :effect (and (g{goal}) (not (r{need})) {extra}))"
            );
        }
        domain += "(:action refill :effect (and (r0) (r1) (r2))))";
        let problem =
            "(define (problem p) (:domain d) (:init (r0) (r1)) (:goal (and (g0) (g1) (g2) (g3))))";
        Task::parse(&domain, problem).unwrap()
    }

    #[test]
    fn no_argument_refutes_the_level_of_a_valid_plan() {
        let (mut random, control, mut counts) = (fastrand::Rng::with_seed(7), Control::new(), 0);
        let options = Options::new().with_engine(crate::planning::Engine::Backward);
        for _ in 0..400 {
            let task = random_task(&mut random);
            let solved = solve_and_inspect(
                &task,
                &options,
                &control,
                Some(&mut |context, findings| {
                    let Some(plan) = &findings.plan else { return };
                    let (mut graph, level) =
                        (context.analyses.graph().unwrap().clone(), plan.len() as Level);
                    graph.expand_to(level, &control).unwrap();
                    let reasons = find(&graph, context, level);
                    assert!(matches!(reasons[0].1, Reason::Search { .. }), "{reasons:?}");
                    counts += usize::from(matches!(reasons[1].1, Reason::Count { .. }));
                }),
            );
            solved.unwrap();
        }
        assert!(counts >= 20, "only {counts} tasks came to a count");
    }
}
