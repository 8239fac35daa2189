//! The truth of derived atoms in a state: the least fixed point of their rules, stratum by stratum.
//!
//! Only the atoms that are asked for, and those that their rules read, are worked out. Each starts
//! false, and is evaluated again whenever an atom that it has read rises. Lower strata go first, so
//! a negated atom is final when it counts. Nothing recurses, however long a chain of rules is.

use std::cell::RefCell;
use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::evaluate::{Evaluator, GroundAtom, View, WRITE_WEIGHT};
use super::verdict::Fault;
use crate::planning::pddl::limits;
use crate::planning::pddl::model::{GroundFluent, Model};
use crate::planning::pddl::number::Value;
use crate::planning::pddl::truth::Truth;

/// A view of basic atoms and fluents, with the derived atoms added.
pub(super) struct WithRules<'a, Basic> {
    model: &'a Model,
    pub basic: Basic,
    table: RefCell<Table>,
}

#[derive(Default)]
struct Table {
    atoms: IndexMap<GroundAtom, Entry, FxBuildHasher>,
    /// The strata and positions of the atoms that are to be evaluated.
    agenda: BTreeSet<(u32, usize)>,
    work: u64,
}

#[derive(Default)]
struct Entry {
    truth: Truth,
    /// The atoms of its stratum that have read it since it last rose.
    readers: Vec<usize>,
}

impl Table {
    /// The position of `atom`.
    fn demand(&mut self, atom: &GroundAtom, stratum: u32) -> usize {
        if let Some(position) = self.atoms.get_index_of(atom) {
            return position;
        }
        let (position, _) = self.atoms.insert_full(atom.clone(), Entry::default());
        self.agenda.insert((stratum, position));
        self.work += WRITE_WEIGHT;
        position
    }
}

impl<'a, Basic: View> WithRules<'a, Basic> {
    pub fn new(model: &'a Model, basic: Basic) -> Self {
        Self { model, basic, table: RefCell::default() }
    }

    fn work_off_agenda(&self) -> Result<(), Fault> {
        let next = || self.table.borrow_mut().agenda.pop_first();
        while let Some((stratum, position)) = next() {
            let truth = self.evaluate(&Reader { whole: self, stratum, position })?;
            let table = &mut *self.table.borrow_mut();
            // Then it has read a lower atom too early, and has put itself back on the agenda.
            let is_void = table.agenda.contains(&(stratum, position));
            let entry = &mut table.atoms[position];
            if !is_void && truth > entry.truth {
                entry.truth = truth;
                table.agenda.extend(entry.readers.drain(..).map(|reader| (stratum, reader)));
            }
            if table.work > limits::EVALUATIONS {
                return Err(Fault::OverLimit);
            }
        }
        Ok(())
    }

    fn evaluate(&self, reader: &Reader<Basic>) -> Result<Truth, Fault> {
        let atom = self.table.borrow().atoms.get_index(reader.position).map(|it| it.0.clone());
        let (predicate, objects) = atom.expect("the agenda holds atoms of the table");
        let mut truth = Truth::False;
        for rule in self.model.rules.iter().filter(|it| it.head.predicate == predicate) {
            if rule.takes(self.model, &objects) {
                let mut evaluator = Evaluator::new(self.model, &rule.variables, &objects, reader);
                truth = truth.max(evaluator.truth(&rule.body)?);
                self.table.borrow_mut().work += evaluator.work;
            }
        }
        Ok(truth)
    }
}

impl<Basic: View> View for WithRules<'_, Basic> {
    fn truth(&self, atom: &GroundAtom) -> Result<Truth, Fault> {
        let Some(stratum) = self.model.strata[atom.0] else { return self.basic.truth(atom) };
        let position = self.table.borrow_mut().demand(atom, stratum);
        self.work_off_agenda()?;
        Ok(self.table.borrow().atoms[position].truth)
    }

    fn value(&self, fluent: &GroundFluent) -> Option<Value> {
        self.basic.value(fluent)
    }
}

/// What the rules of one atom see: the table as it is so far.
struct Reader<'a, Basic> {
    whole: &'a WithRules<'a, Basic>,
    stratum: u32,
    position: usize,
}

impl<Basic: View> View for Reader<'_, Basic> {
    fn truth(&self, atom: &GroundAtom) -> Result<Truth, Fault> {
        let Some(stratum) = self.whole.model.strata[atom.0] else {
            return self.whole.basic.truth(atom);
        };
        let table = &mut *self.whole.table.borrow_mut();
        let position = table.demand(atom, stratum);
        if stratum == self.stratum {
            table.atoms[position].readers.push(self.position);
        } else if table.agenda.contains(&(stratum, position)) {
            table.agenda.insert((self.stratum, self.position));
            // Unknown settles nothing, so one pass finds all the atoms that are missing.
            return Ok(Truth::Unknown);
        }
        Ok(table.atoms[position].truth)
    }

    fn value(&self, fluent: &GroundFluent) -> Option<Value> {
        self.whole.basic.value(fluent)
    }
}
