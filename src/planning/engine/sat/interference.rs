//! The step rule as clauses, in a number that is linear in the operators, not quadratic.
//!
//! Most of the rule costs no clause of its own. An operator implies its effects at the next level,
//! so an add and a delete of one atom contradict each other there. A need that its own action does
//! not delete implies the atom at the next level too, which contradicts every deleter. What is left
//! are the accesses of actions that may delete the atom themselves. They are kept apart atom by
//! atom, in groups, as in the linear encoding of Rintanen, Heljanko and Niemelä (2006).

use super::clauses::{Clauses, Lit};
use crate::bits::Bits;
use crate::index::IdVec;
use crate::planning::analysis::graph::Layer;
use crate::planning::ground::{Access, AtomId, GroundTask, OpId};

/// What an operator does with an atom that its action may delete.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Needer,
    Deleter,
    /// It needs and deletes the atom.
    Consumer,
    /// A consumer with an effect that is mutex with one of each other mover, as when a vehicle
    /// leaves for one of many places. The level's mutexes already keep the movers apart.
    Mover,
}

impl Role {
    const ALL: [Self; 4] = [Self::Needer, Self::Deleter, Self::Consumer, Self::Mover];

    fn accesses(self) -> &'static [Access] {
        match self {
            Self::Needer => &[Access::Need],
            Self::Deleter => &[Access::Delete],
            Self::Consumer | Self::Mover => &[Access::Need, Access::Delete],
        }
    }

    fn needs_clauses_against(self, other: Self) -> bool {
        let conflicts = |own: &Access| other.accesses().iter().any(|&it| own.conflicts_with(it));
        (self, other) != (Self::Mover, Self::Mover) && self.accesses().iter().any(conflicts)
    }
}

/// The operators of one step that access one atom.
#[derive(Clone, Default)]
struct Accessors {
    by_role: [Vec<Lit>; Role::ALL.len()],
    /// The atoms that are mutex with this one and with the effect of each mover.
    destinations: Option<Bits<AtomId>>,
}

impl Accessors {
    /// `layer` is the level after the step, and `adds` are the consumer's effects.
    fn role_of_consumer(&mut self, atom: AtomId, adds: &[AtomId], layer: &Layer) -> Role {
        let destinations = self
            .destinations
            .get_or_insert_with(|| Bits::from_words(layer.mutexes(atom).trimmed_words().to_vec()));
        let Some(&effect) = adds.iter().find(|&&effect| destinations.contains(effect)) else {
            return Role::Consumer;
        };
        destinations.intersect(layer.mutexes(effect));
        Role::Mover
    }
}

/// The actions that one step has been given so far.
#[derive(Default)]
pub(super) struct StepInterference(IdVec<AtomId, Accessors>);

impl StepInterference {
    pub fn new(task: &GroundTask) -> Self {
        Self(IdVec::filled(Accessors::default(), task.atom_count()))
    }

    /// Keeps the operators of one action, given with their literals, apart from those of the
    /// earlier actions. `layer` is the level after the step, and `after` has the literals of its
    /// atoms. If the action stands for a move, its `source` is left to [`Self::add_departure`].
    pub fn add_action(
        &mut self,
        task: &GroundTask,
        layer: &Layer,
        after: &IdVec<AtomId, Lit>,
        members: impl Iterator<Item = (OpId, Lit)> + Clone,
        source: Option<AtomId>,
        clauses: &mut Clauses,
    ) {
        let ops = &task.ops;
        let deleted = members.clone().flat_map(|(op, _)| &ops.deletes[op]);
        let mut deleted = Vec::from_iter(deleted.copied());
        deleted.sort_unstable();
        let mut joining = Vec::new();
        for (op, literal) in members {
            for &atom in ops.needs[op].iter().filter(|atom| !ops.deletes[op].contains(atom)) {
                if deleted.binary_search(&atom).is_ok() {
                    joining.push((atom, literal, Role::Needer));
                } else {
                    clauses.add([-literal, after[atom]]);
                }
            }
            for &atom in ops.deletes[op].iter().filter(|&&atom| Some(atom) != source) {
                let role = match ops.needs[op].contains(&atom) {
                    true => self.0[atom].role_of_consumer(atom, &ops.adds[op], layer),
                    false => Role::Deleter,
                };
                joining.push((atom, literal, role));
            }
        }
        self.join(joining, clauses);
    }

    /// Keeps `literal`, which consumes whichever of `values` is true, apart from earlier actions.
    pub fn add_departure(&mut self, values: &[AtomId], literal: Lit, clauses: &mut Clauses) {
        self.join(values.iter().map(|&atom| (atom, literal, Role::Consumer)).collect(), clauses);
    }

    fn join(&mut self, joining: Vec<(AtomId, Lit, Role)>, clauses: &mut Clauses) {
        for &(atom, literal, role) in &joining {
            for rivals in Role::ALL.into_iter().filter(|&it| role.needs_clauses_against(it)) {
                clauses.exclude(literal, &mut self.0[atom].by_role[rivals as usize]);
            }
        }
        // Only now, since operators of one action do not exclude each other.
        for (atom, literal, role) in joining {
            self.0[atom].by_role[role as usize].push(literal);
        }
    }
}
