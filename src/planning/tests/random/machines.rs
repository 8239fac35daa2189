//! Tasks in which a few machines share jobs, and tasks in which vehicles can go anywhere at once.
//!
//! Each has its pattern, and then some actions that may spoil it.

use fastrand::Rng;

use super::{Random, Schema, plain};
use crate::planning::tests::oracle::Formula;

/// Two flags, of which one is true, and which an action may wait for or switch.
const SHIFTS: [usize; 2] = [0, 1];
const WAITING: usize = 2;
const STARTED: usize = 3;
const DONE: usize = 4;
/// The states of a machine, or where each of two vehicles is.
const READY: usize = 5;
const USED: usize = 6;
const PREDICATES: usize = 7;

fn of_other(predicate: usize) -> usize {
    predicate + PREDICATES
}

pub(super) fn workshop(rng: &mut Rng) -> Random {
    let (machines, jobs) = [(1, 3), (2, 3), (2, 3), (2, 4)][rng.usize(..4)];
    let is_staged = rng.u8(..3) == 0;
    let mut schemas = vec![work(rng, WAITING, if is_staged { STARTED } else { DONE }, READY)];
    if is_staged || rng.u8(..3) == 0 {
        let [from, state] =
            [[STARTED, WAITING], [READY, USED]].map(|it| it[usize::from(rng.u8(..3) == 0)]);
        schemas.push(work(rng, from, DONE, state));
    }
    if rng.u8(..4) > 0 {
        schemas.push(schema(rng, &[USED], &[READY], &[USED]));
    }
    let state = |_| vec![if rng.u8(..4) == 0 { USED } else { READY }];
    let mut init = Vec::from_iter((0..machines).map(state));
    init.extend(vec![vec![WAITING]; jobs]);
    finish(rng, schemas, init)
}

pub(super) fn travel(rng: &mut Rng) -> Random {
    let vehicles = &[READY, USED][..rng.usize(1..=2)];
    let (mut schemas, mut init) = (Vec::new(), vec![vec![WAITING]; rng.usize(3..=4)]);
    for &at in vehicles {
        schemas.push(schema(rng, &[at], &[of_other(at)], &[at]));
        schemas.push(schema(rng, &[at, WAITING], &[DONE], &[WAITING]));
        init[rng.usize(..2)].push(at);
    }
    finish(rng, schemas, init)
}

/// A machine in `state` takes a job from one stage to another.
fn work(rng: &mut Rng, from: usize, to: usize, state: usize) -> Schema {
    let (mut adds, mut deletes) = (vec![to], vec![of_other(state)]);
    adds.extend((rng.u8(..8) > 0).then_some(of_other(READY + USED - state)));
    deletes.extend((rng.u8(..4) > 0).then_some(from));
    deletes.extend((from == STARTED).then_some(WAITING));
    schema(rng, &[from, of_other(state)], &adds, &deletes)
}

/// Now and then it also waits for a shift, or switches it.
fn schema(rng: &mut Rng, needs: &[usize], adds: &[usize], deletes: &[usize]) -> Schema {
    let (shift, kind) = (rng.usize(..2), rng.u8(..8));
    let needs = needs.iter().chain((kind < 2).then_some(&SHIFTS[shift]));
    let adds = adds.iter().chain((kind == 0).then_some(&SHIFTS[1 - shift]));
    let deletes = deletes.iter().chain((kind == 0).then_some(&SHIFTS[shift]));
    Schema {
        is_binary: needs.clone().chain(adds.clone()).any(|&atom| atom >= PREDICATES),
        precondition: Formula::All(needs.map(|&atom| Formula::Literal(atom, true)).collect()),
        effects: adds
            .map(|&it| plain(it, true))
            .chain(deletes.map(|&it| plain(it, false)))
            .collect(),
    }
}

/// Adds the shifts, the spoilers and the goal.
fn finish(rng: &mut Rng, mut schemas: Vec<Schema>, mut init: Vec<Vec<usize>>) -> Random {
    for [from, to] in [SHIFTS, [SHIFTS[1], SHIFTS[0]]] {
        schemas.push(schema(rng, &[from, READY], &[to], &[from]));
    }
    for _ in 0..rng.usize(..4).saturating_sub(1) {
        let [need, add, other] = [(); 3].map(|()| rng.usize(WAITING..PREDICATES));
        let deleted = if rng.bool() { need } else { other };
        schemas.push(schema(rng, &[need], &[add], &[deleted]));
    }
    let goal = |atoms: &Vec<usize>| {
        let done = atoms.contains(&WAITING).then_some(DONE);
        let ready = (atoms.contains(&READY) && rng.u8(..3) == 0).then_some(READY);
        Formula::All(done.into_iter().chain(ready).map(|it| Formula::Literal(it, true)).collect())
    };
    let goals = init.iter().map(goal).collect();
    init[0].push(SHIFTS[0]);
    let task = Random {
        objects: init.len(),
        flags: SHIFTS.len(),
        predicates: PREDICATES,
        schemas: Vec::new(),
        init,
        goals,
    };
    if rng.u8(..5) == 0 {
        task.complicate(rng, &mut schemas[0]);
    }
    Random { schemas, ..task }
}
