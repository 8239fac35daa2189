//! Nodes to the initial state and the goal.

use rustc_hash::FxHashMap;

use super::outline::Outline;
use super::{Reader, unsupported};
use crate::planning::pddl::model::{Atom, Fact, FunctionId, ObjectId, PredicateId, Term};
use crate::planning::pddl::number::Number;
use crate::planning::pddl::syntax::{Node, Rule, head, words};

/// What `:init` says besides its true atoms, kept to find contradictions.
#[derive(Default)]
struct Claims<'a> {
    false_atoms: FxHashMap<PredicateId, FxHashMap<Box<[ObjectId]>, &'a str>>,
    values: FxHashMap<(FunctionId, Box<[ObjectId]>), Number>,
}

impl<'a> Reader<'a> {
    pub(super) fn read_problem(&mut self, problem: &Outline<'a>) {
        problem.name.clone_into(&mut self.model.problem_name);
        for reference in problem.sections(Rule::domain_reference).flat_map(Node::into_inner) {
            let (named, actual) = (reference.as_str(), &self.model.domain_name);
            if named != actual {
                let message =
                    format!("the problem is for domain `{named}`, but the domain is `{actual}`");
                self.source.warning(named, message);
            }
        }
        // A section that was misspelt or unsupported may be the one that seems to be missing.
        let is_complete = self.source.failure().is_none();
        let mut claims = Claims::default();
        for fact in problem.sections(Rule::init).flat_map(Node::into_inner) {
            self.read_fact(fact, &mut claims);
        }
        self.report_contradictions(&claims);
        if is_complete && problem.sections(Rule::init).next().is_none() {
            self.source
                .warning(problem.name, "the problem has no `:init`, so all atoms start false");
        }
        let mut goals = problem.sections(Rule::goal);
        match goals.next() {
            Some(goal) => {
                self.model.goal = self.sole_operand(goal, Self::condition).unwrap_or_default()
            }
            None if is_complete => self.source.error(problem.name, "the problem has no `:goal`"),
            None => {}
        }
        goals.for_each(|goal| {
            self.source.error(head(goal.as_str()), "the problem has a second `:goal`")
        });
        self.model.goal_variables = std::mem::take(&mut self.variables);
    }

    fn read_fact(&mut self, node: Node<'a>, claims: &mut Claims<'a>) -> Option<()> {
        let text = node.as_str();
        match node.as_rule() {
            Rule::atom if head(text) == "=" => match words(text).collect::<Vec<_>>()[..] {
                [_, left, right] if left == right => drop(self.term(left)),
                [_, term, value] if self.object(term).is_none() => {
                    self.read_value(term, value, claims)
                }
                _ => self.source.error(text, "expected `(= (FUNCTION …) NUMBER)`"),
            },
            Rule::atom => {
                let atom = self.atom(text)?;
                let Atom { predicate, terms, span } = self.basic(atom, "`:init`")?;
                self.model.init.push(Fact { predicate, objects: objects(terms), span });
            }
            Rule::not => {
                let Atom { predicate, terms, .. } = self.negated_atom(node, "the initial state")?;
                claims.false_atoms.entry(predicate).or_default().insert(objects(terms), text);
            }
            Rule::comparison if head(text) == "=" => {
                let [term, value] = self.operands(text, node.into_inner())?;
                self.read_value(term.as_str(), value.as_str(), claims);
            }
            Rule::and => node.into_inner().for_each(|fact| _ = self.read_fact(fact, claims)),
            Rule::or => self.source.unsupported(head(text), unsupported::UNCERTAINTY),
            _ => self.reject(node, "an initial fact")?,
        }
        Some(())
    }

    fn read_value(&mut self, term: &'a str, value: &'a str, claims: &mut Claims) {
        let Some(entry) = self.function_value(term, value) else { return };
        match claims.values.insert((entry.function, entry.objects.clone()), entry.value.clone()) {
            None => self.model.values.push(entry),
            Some(earlier) if earlier == entry.value => {}
            Some(earlier) => {
                self.source.error(value, format!("`{term}` already has the value {earlier}"))
            }
        }
    }

    fn report_contradictions(&self, claims: &Claims) {
        for fact in &self.model.init {
            let false_atoms = claims.false_atoms.get(&fact.predicate);
            if let Some(denial) = false_atoms.and_then(|atoms| atoms.get(&fact.objects)) {
                let atom = self.source.slice(fact.span);
                let message = format!("`{atom}` is both true and false in the initial state");
                self.source.error_with(denial, message, || {
                    Some(format!("it is listed as true on line {}", self.source.line_of(atom)))
                });
            }
        }
    }
}

/// The objects of terms that were read with no variable in scope.
pub(super) fn objects(terms: Vec<Term>) -> Box<[ObjectId]> {
    let object = |&term: &Term| match term {
        Term::Object(object) => object,
        Term::Variable(_) => unreachable!("no variable is in scope"),
    };
    terms.iter().map(object).collect()
}
