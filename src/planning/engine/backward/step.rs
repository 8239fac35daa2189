//! The search for one step: supporters whose needs hold no nogood of the level below.
//!
//! The core's backjumping search picks the supporters. This module adds the nogoods to it as a
//! propagator, and turns the needs of a refused solution into the decisions to blame.

use super::activity::Activity;
use super::nogoods::{Needs, Nogoods};
use super::supports::{Supports, Workspace};
use super::symmetric_supporters::SymmetricSupporters;
use crate::bits::{Bits, Row};
use crate::contribution::incidence::Incidence;
use crate::contribution::instance::{Effort, Instance};
use crate::contribution::search::{Search, SearchStatus};
use crate::contribution::trail::{Conflict, Depth, Trail};
use crate::contribution::{Consistency, Symbol, Vertex};
use crate::index::{IdVec, Idx};
use crate::planning::analysis::graph::Graph;
use crate::planning::analysis::symmetry::Symmetry;
use crate::planning::ground::{ActionId, AtomId, Level, StepMember};
use crate::planning::tuning::BackwardTuning;

/// What the searches of all steps share.
pub(super) struct Shared<'a> {
    pub graph: Graph<'a>,
    pub symmetry: Option<&'a Symmetry>,
    pub consistency: Consistency,
    pub tuning: BackwardTuning,
    pub nogoods: Nogoods,
    pub activity: Activity,
    pub effort: Effort,
    /// Operators and goal atoms looked at while setting up steps.
    pub setup_items: u64,
    pub workspace: Workspace,
}

/// The atoms that the picked supporters need, in the order of the decisions.
#[derive(Default)]
struct NeedTrail {
    set: Bits<AtomId>,
    atoms: Vec<AtomId>,
    first_needed_at: IdVec<AtomId, Depth>,
    /// How many decisions have had their needs added.
    decisions: usize,
    /// How many of `atoms` have been propagated through the nogoods.
    propagated: usize,
}

impl NeedTrail {
    #[inline(always)]
    fn blame(&self, atoms: &[AtomId], trail: &mut Trail) {
        trail.reason.clear();
        atoms.iter().for_each(|&atom| trail.blame_decision(self.first_needed_at[atom]));
    }
}

#[derive(Default)]
pub(super) struct Step {
    supports: Supports,
    search: Search,
    needs: NeedTrail,
    images: SymmetricSupporters,
}

impl Step {
    /// Starts on the sorted `goal`, which `level` must admit.
    pub fn start(&mut self, shared: &mut Shared, goal: &[AtomId], level: Level) {
        let setup_items = self.supports.rebuild(&shared.graph, goal, level, &mut shared.workspace);
        shared.setup_items += (setup_items + goal.len()) as u64;
        let (needs, atoms) = (&mut self.needs, shared.graph.task.atom_count());
        needs.set.reset(atoms);
        needs.atoms.clear();
        needs.first_needed_at.grow(Depth::new(0), atoms);
        (needs.decisions, needs.propagated) = (0, 0);
        self.images.forget();
        self.search.start(
            &self.supports.incidence,
            goal.len(),
            shared.consistency,
            shared.tuning.projection,
        );
    }

    pub fn level(&self) -> Level {
        self.supports.level
    }

    pub fn run(&mut self, shared: &mut Shared, node_limit: u64) -> SearchStatus {
        let mut effort = shared.effort;
        let Self { supports, search, needs, images } = self;
        let mut instance = StepInstance { supports, needs, images, shared };
        let status = search.run(&mut instance, &mut effort, node_limit);
        shared.effort = effort;
        status
    }

    /// What the solution needs a level lower, in rising order.
    pub fn sub_goal(&self, atoms: &mut Vec<AtomId>) {
        atoms.clear();
        atoms.extend(self.needs.set.iter());
    }

    /// Whether the solution needs the whole of this step's goal a level lower.
    pub fn needs_whole_goal(&self) -> bool {
        self.supports.goal.iter().all(|&atom| self.needs.set.contains(atom))
    }

    /// Refuses the solution, because it needs all of `nogood`.
    pub fn reject(&mut self, nogood: &[AtomId]) {
        self.needs.blame(nogood, &mut self.search.trail);
        // A deeper step may have moved the watches, and the new nogood has not been propagated.
        self.needs.propagated = 0;
        self.search.reject();
    }

    /// After a failure, the atoms of the goal that caused it, in rising order.
    pub fn nogood(&self, graph: &Graph, nogood: &mut Vec<AtomId>) {
        self.supports.nogood(graph, self.search.trail.blamed_symbols(), nogood);
    }

    /// The actions of the solution.
    pub fn actions(&self, graph: &Graph) -> Vec<ActionId> {
        self.supports.actions(graph.task, self.search.trail.picked())
    }
}

/// A step together with the shared state, as the core's search sees it.
struct StepInstance<'s, 'a> {
    supports: &'s mut Supports,
    needs: &'s mut NeedTrail,
    images: &'s mut SymmetricSupporters,
    shared: &'s mut Shared<'a>,
}

impl Instance for StepInstance<'_, '_> {
    #[inline(always)]
    fn incidence(&self) -> &Incidence {
        &self.supports.incidence
    }

    #[inline(always)]
    fn conflicts(&mut self, vertex: Vertex) -> Row<'_, Vertex> {
        self.supports.conflicts_of(&self.shared.graph, vertex)
    }

    #[inline(always)]
    fn demands(&self, vertex: Vertex) -> &[Symbol] {
        &self.supports.demands[vertex]
    }

    /// The choices that supporters demand come after all atoms.
    #[inline(always)]
    fn weight(&self, symbol: Symbol) -> f32 {
        let atom = self.supports.goal.get(symbol.index());
        atom.map_or(f32::MIN_POSITIVE, |&atom| self.shared.activity.of(atom))
    }

    /// Adds the needs of the new decisions, and then propagates each new need through the nogoods.
    #[inline(always)]
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        let (supports, needs) = (&*self.supports, &mut *self.needs);
        for depth in (needs.decisions..trail.decision_count()).map(Depth::new) {
            for &atom in supports.supporters[trail.decision(depth)].needs(self.shared.graph.task) {
                if needs.set.insert(atom) {
                    needs.atoms.push(atom);
                    needs.first_needed_at[atom] = depth;
                }
            }
        }
        needs.decisions = trail.decision_count();
        while let Some(&atom) = needs.atoms.get(needs.propagated) {
            let (certain, possible) = (needs.set.row(), supports.conflicts.possible_needs.row());
            let view = Needs { level: supports.level - 1, certain, possible };
            self.shared.nogoods.propagate(atom, view, |nogood| {
                if certain.contains(nogood[0]) {
                    needs.blame(nogood, trail);
                    return Err(Conflict);
                }
                // One atom is missing, so the supporters that need it are out.
                let completing = supports.conflicts.needers(nogood[0]);
                if trail.alive().intersects(completing) {
                    needs.blame(&nogood[1..], trail);
                    trail.remove_all(completing);
                }
                Ok(())
            })?;
            needs.propagated += 1;
        }
        Ok(())
    }

    #[inline(always)]
    fn undone(&mut self, depth: Depth) {
        let needs = &mut *self.needs;
        while let Some(atom) = needs.atoms.pop_if(|atom| needs.first_needed_at[*atom] >= depth) {
            needs.set.remove(atom);
        }
        needs.decisions = needs.decisions.min(depth.index());
        needs.propagated = needs.propagated.min(needs.atoms.len());
    }

    #[inline(always)]
    fn wiped_out(&mut self, symbol: Symbol) {
        if let Some(&atom) = self.supports.goal.get(symbol.index()) {
            self.shared.activity.bump(atom);
        }
    }

    #[inline(always)]
    fn refuted(&mut self, vertex: Vertex, trail: &mut Trail) {
        if let Some(symmetry) = self.shared.symmetry {
            self.images.remove_images(
                self.shared.graph.task,
                symmetry,
                self.supports,
                vertex,
                trail,
            );
        }
    }
}
