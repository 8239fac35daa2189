//! The states that a search has met, and the step that first led to each.
//!
//! A state is stored as its *features*: a number for the value of each fluent, and one for each
//! true fact that some action changes.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::bits::Bits;
use crate::index::{IdVec, Idx, Lists, index_type};
use crate::planning::ground::extended::{CallSteps, ExtendedTask, State};
use crate::planning::ground::{CallId, FactId, FluentId};
use crate::planning::pddl::number::Value;

/// What a state or a value takes in its table, besides its features.
const BYTES_PER_ENTRY: usize = 80;

index_type!(pub(super) struct StateId);
index_type!(
    /// A fact, or past the facts a value of a fluent.
    pub(super) struct Feature
);

pub(super) struct StateTable {
    fact_count: usize,
    changing: Bits<FactId>,
    /// The initial facts that never change.
    lasting: Bits<FactId>,
    values: IndexSet<(FluentId, Value), FxBuildHasher>,
    states: IndexSet<Box<[Feature]>, FxBuildHasher>,
    parent: IdVec<StateId, Option<StateId>>,
    step: Lists<StateId, CallId>,
    features: Vec<Feature>,
    stored_features: usize,
}

impl StateTable {
    pub fn new(task: &ExtendedTask) -> Self {
        let literals = task.actions.iter().flat_map(|it| &it.effects).flat_map(|it| &it.literals);
        let changing = Bits::of(task.fact_count(), literals.map(|literal| literal.fact));
        let mut lasting = task.initial_state().facts;
        lasting.subtract(changing.row());
        Self {
            fact_count: task.fact_count(),
            changing,
            lasting,
            values: IndexSet::default(),
            states: IndexSet::default(),
            parent: IdVec::default(),
            step: Lists::default(),
            features: Vec::new(),
            stored_features: 0,
        }
    }

    /// `None` if `state` has been met before.
    pub fn insert(
        &mut self,
        state: &State,
        parent: Option<StateId>,
        step: impl IntoIterator<Item = CallId>,
    ) -> Option<StateId> {
        self.features.clear();
        for (fluent, value) in state.values.entries() {
            let (number, _) = self.values.insert_full((fluent, value.clone()));
            self.features.push(Feature::new(self.fact_count + number));
        }
        let facts = state.facts.row().common(self.changing.row());
        self.features.extend(facts.map(|fact| Feature::new(fact.index())));
        if self.states.contains(&self.features[..]) {
            return None;
        }
        self.states.insert(self.features[..].into());
        self.stored_features += self.features.len();
        self.step.push(step);
        Some(self.parent.push(parent))
    }

    pub fn features(&self, id: StateId) -> &[Feature] {
        &self.states[id.index()]
    }

    pub fn get(&self, id: StateId) -> State {
        let mut state = State { facts: self.lasting.clone(), values: IdVec::default() };
        for feature in self.features(id) {
            match feature.index().checked_sub(self.fact_count) {
                Some(number) => _ = state.values.push(self.values[number].1.clone()),
                None => _ = state.facts.insert(FactId::new(feature.index())),
            }
        }
        state
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn plan_to(&self, end: StateId) -> CallSteps {
        let states = Vec::from_iter(std::iter::successors(Some(end), |&it| self.parent[it]));
        states.into_iter().rev().skip(1).map(|state| self.step[state].to_vec()).collect()
    }

    pub fn bytes(&self) -> usize {
        BYTES_PER_ENTRY * (self.states.len() + self.values.len())
            + self.stored_features * size_of::<Feature>()
            + self.step.bytes()
    }
}
