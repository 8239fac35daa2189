//! The validator's step rule against brute force, on random actions over a few atoms.

use cliqueplan::planning::pddl::Task;
use fastrand::Rng;

use crate::verdict;

const ATOMS: u8 = 5;

/// One bit for each atom.
type State = u8;
type Literal = (u8, bool);
/// A conjunction of disjunctions.
type Condition = Vec<Vec<Literal>>;

struct Action {
    precondition: Condition,
    effects: Vec<(Condition, Literal)>,
}

fn holds(condition: &Condition, state: State) -> bool {
    let is_true = |&(atom, value): &Literal| (state >> atom & 1 == 1) == value;
    condition.iter().all(|clause| clause.iter().any(is_true))
}

impl Action {
    /// The precondition holds in `state`.
    fn random(random: &mut Rng, state: State, is_strips: bool) -> Self {
        let literal = |random: &mut Rng| (random.u8(..ATOMS), random.bool());
        let condition = |random: &mut Rng, most_clauses: usize| -> Condition {
            let width = if is_strips { 1 } else { random.usize(1..=2) };
            let clauses = 0..random.usize(..=most_clauses);
            clauses.map(|_| (0..width).map(|_| literal(random)).collect()).collect()
        };
        let mut precondition = condition(random, 2);
        precondition.retain(|clause| holds(&vec![clause.clone()], state));
        let effects = 0..random.usize(1..=3);
        let effects =
            effects.map(|_| (condition(random, usize::from(!is_strips)), literal(random)));
        Self { precondition, effects: effects.collect() }
    }

    /// The atoms added, and those deleted and not added.
    fn writes(&self, state: State) -> (State, State) {
        let firing = self.effects.iter().filter(|(condition, _)| holds(condition, state));
        let with = |wanted| {
            firing
                .clone()
                .fold(0, |set, &(_, (atom, value))| set | u8::from(value == wanted) << atom)
        };
        (with(true), with(false) & !with(true))
    }

    fn apply(&self, state: State) -> Option<State> {
        let (adds, deletes) = self.writes(state);
        holds(&self.precondition, state).then_some(state & !deletes | adds)
    }

    /// The STRIPS rule, one way round.
    fn disturbs(&self, other: &Self) -> bool {
        let (adds, deletes) = self.writes(0);
        let breaks =
            |&(atom, value): &Literal| (if value { deletes } else { adds }) >> atom & 1 == 1;
        deletes & other.writes(0).0 != 0 || other.precondition.iter().flatten().any(breaks)
    }
}

fn literal_text(&(atom, value): &Literal) -> String {
    if value { format!("(p{atom})") } else { format!("(not (p{atom}))") }
}

fn condition_text(condition: &Condition) -> String {
    let clause =
        |clause: &Vec<_>| format!("(or {})", clause.iter().map(literal_text).collect::<String>());
    format!("(and {})", condition.iter().map(clause).collect::<String>())
}

/// Whether the validator lets all of `actions` lead from `start` to `end` in one step.
fn is_accepted(actions: &[Action], start: State, end: State) -> bool {
    let state_text = |state: State| -> String {
        (0..ATOMS).map(|atom| literal_text(&(atom, state >> atom & 1 == 1))).collect()
    };
    let mut domain = format!("(define (domain d) (:predicates {})", state_text(State::MAX));
    let mut plan = "; step 1\n".to_owned();
    for (number, Action { precondition, effects }) in actions.iter().enumerate() {
        let effect = |(condition, literal): &_| {
            format!("(when {} {})", condition_text(condition), literal_text(literal))
        };
        let (precondition, effects) =
            (condition_text(precondition), effects.iter().map(effect).collect::<String>());
        domain +=
            &format!("(:action a{number} :precondition {precondition} :effect (and {effects}))");
        plan += &format!("(a{number})\n");
    }
    let (start, end) = (state_text(start), state_text(end));
    let problem = format!("(define (problem p) (:init {start}) (:goal (and {end})))");
    verdict(&Task::parse(&(domain + ")"), &problem).unwrap(), &plan).is_ok()
}

/// Random steps, each with its start and the result of every order of its actions.
fn random_steps(is_strips: bool) -> impl Iterator<Item = (Vec<Action>, State, Vec<Option<State>>)> {
    (0..2000).map(move |seed| {
        let mut random = Rng::with_seed(seed);
        let start = random.u8(..1 << ATOMS);
        let actions: Vec<_> = (0..random.usize(2..=3))
            .map(|_| Action::random(&mut random, start, is_strips))
            .collect();
        let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        let ends = orders.map(|order| {
            order
                .iter()
                .filter_map(|&place| actions.get(place))
                .try_fold(start, |state, action| action.apply(state))
        });
        (actions, start, ends.to_vec())
    })
}

#[test]
fn an_accepted_step_runs_in_every_order_to_the_same_state() {
    let mut accepted = 0;
    for (actions, start, ends) in random_steps(false) {
        let writes = actions.iter().map(|action| action.writes(start));
        let end = writes.fold(start, |state, (adds, deletes)| state & !deletes | adds);
        if is_accepted(&actions, start, end) {
            assert_eq!(ends, [Some(end); 6]);
            accepted += 1;
        }
    }
    assert!(accepted > 400, "only {accepted} steps were accepted");
}

#[test]
fn strips_actions_share_a_step_unless_one_disturbs_another() {
    for (actions, start, ends) in random_steps(true) {
        let is_disturbed = |it: &Action| {
            actions.iter().any(|other| !std::ptr::eq(it, other) && other.disturbs(it))
        };
        let is_accepted = is_accepted(&actions, start, ends[0].unwrap_or(0));
        assert_eq!(is_accepted, !actions.iter().any(is_disturbed));
    }
}

#[test]
fn a_changed_condition_matters_only_if_it_unsettles_a_write() {
    let action = |effects| Action { precondition: Vec::new(), effects };
    let (always, if_0) = (Vec::new, || vec![vec![(0, true)]]);
    let shares =
        |effects, end| is_accepted(&[action(vec![(always(), (0, true))]), action(effects)], 0, end);
    assert!(!shares(vec![(if_0(), (1, true))], 0b01));
    assert!(!shares(vec![(if_0(), (1, false))], 0b01));
    assert!(shares(vec![(if_0(), (1, true)), (always(), (1, true))], 0b11));
    assert!(shares(vec![(if_0(), (1, false)), (always(), (1, true))], 0b11));
}
