//! Derived predicates (Thiébaux, Hoffmann and Nebel 2005): their rules, and the strata that give
//! negation a meaning (Apt, Blair and Walker 1988).

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Reader, requirements};
use crate::index::{IdVec, Idx};
use crate::planning::pddl::model::{self, Atom, Formula, PredicateId, Term};
use crate::planning::pddl::syntax::{Node, head};
use crate::planning::pddl::wording::counted;

impl<'a> Reader<'a> {
    pub(super) fn read_rules(&mut self, sections: impl Iterator<Item = Node<'a>>) {
        for section in sections {
            self.need(requirements::RULES, section.as_str());
            let rule = self.rule(section);
            self.model.rules.extend(rule);
            self.scope.clear();
            self.variables.clear();
        }
        self.stratify();
    }

    fn rule(&mut self, section: Node<'a>) -> Option<model::Rule> {
        let text = section.as_str();
        let mut parts = section.into_inner();
        let signature = parts.next()?;
        let span = self.source.span_of(signature.as_str());
        let name = head(signature.as_str());
        self.bind(signature.into_inner().skip(1));
        let terms = Vec::from_iter(self.scope.iter().copied().map(Term::Variable));
        let predicate = self.head_predicate(name, terms.len());
        let [body] = self.operands(text, parts)?;
        let body = self.condition(body)?;
        let head = Atom { predicate: predicate?, terms, span };
        Some(model::Rule { head, variables: self.variables.clone(), body })
    }

    fn head_predicate(&self, name: &str, given: usize) -> Option<PredicateId> {
        let Some(predicate) = self.predicates.nearest(name, || given) else {
            self.report_unknown_predicate(name);
            return None;
        };
        let arity = self.model.predicates[predicate].parameters.len();
        if arity != given {
            let wanted = counted(arity, "argument");
            self.source.error(name, format!("`{name}` takes {wanted}, but its rule has {given}"));
        }
        (arity == given).then_some(predicate)
    }

    /// Predicates that depend on each other form a stratum, above all others that they read.
    fn stratify(&mut self) {
        let model = &mut self.model;
        model.strata = IdVec::filled(None, model.predicates.len());
        model.rules.iter().for_each(|rule| model.strata[rule.head.predicate] = Some(0));
        let node = |predicate: PredicateId| NodeIndex::new(predicate.index());
        let mut reads = DiGraph::<(), ()>::new();
        model.predicates.ids().for_each(|_| _ = reads.add_node(()));
        let mut negations = Vec::new();
        for rule in &model.rules {
            rule.body.visit_leaves(true, &mut |leaf, is_positive| {
                if let Formula::Atom(atom) = leaf {
                    reads.add_edge(node(rule.head.predicate), node(atom.predicate), ());
                    negations.extend((!is_positive).then_some((rule.head.predicate, atom)));
                }
            });
        }
        for (component, stratum) in kosaraju_scc(&reads).into_iter().zip(0..) {
            for member in component.into_iter().map(|it| PredicateId::new(it.index())) {
                model.strata[member] = model.strata[member].and(Some(stratum));
            }
        }
        for (head, negated) in negations {
            if model.strata[head] == model.strata[negated.predicate] {
                let [head, other] = [head, negated.predicate].map(|it| &model.predicates[it].name);
                let which = if head == other {
                    "itself".to_owned()
                } else {
                    format!("`{other}`, which depends on `{head}`")
                };
                let message = format!("the rules cannot be stratified: `{head}` negates {which}");
                self.source.error(self.source.slice(negated.span), message);
            }
        }
    }

    /// `atom`, unless it is derived and so cannot be set by `setter`.
    pub(super) fn basic(&self, atom: Atom, setter: &str) -> Option<Atom> {
        if !self.model.is_derived(atom.predicate) {
            return Some(atom);
        }
        let name = &self.model.predicates[atom.predicate].name;
        let message = format!("`{name}` is a derived predicate, so {setter} cannot set it");
        let help = || Some("its rules alone say where it holds".to_owned());
        self.source.error_with(self.source.slice(atom.span), message, help);
        None
    }
}
