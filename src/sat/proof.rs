//! Writes the steps of a VeriPB proof, version 3.0.
//!
//! Steps by reverse unit propagation (`rup`) need no pointers into the input, and derived steps
//! are named relative to the latest one. So the proof does not depend on whether the checker counts
//! a stray final 0 as a clause. And steps that were written elsewhere, as a
//! [fragment](Proof::fragment), can be appended at any point.

use std::io::{self, Write};

use super::formula::{ClauseId, Formula};
use super::literal::{Lit, Numbering, Var};
use crate::index::Idx;

/// A constraint that the checker knows: the input's clauses from 1, and then ours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Step(i64);

impl From<ClauseId> for Step {
    fn from(input_clause: ClauseId) -> Self {
        Self(input_clause.index() as i64 + 1)
    }
}

/// A new variable that stands for "at least so many of these literals are true".
#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub lit: Lit,
    /// That the bound holds if `lit` is true.
    pub forward: Step,
    /// That it fails if `lit` is false.
    pub backward: Step,
}

/// One operation of a cutting-planes derivation, on the result so far.
#[derive(Clone, Copy)]
pub(super) enum Cut {
    /// Adds a positive multiple of a constraint.
    Add(usize, Step),
    /// Adds that a literal is at least 0.
    AddLiteral(Lit),
    Multiply(usize),
    /// Rounds up.
    Divide(usize),
}

pub(super) struct Proof<'a> {
    out: &'a mut dyn Write,
    numbering: &'a Numbering,
    input_clauses: i64,
    /// Where the checker has the last clauses of the input, if an earlier part derived them.
    lemma_steps: &'a [Step],
    latest: Step,
    /// The defined variables come after the formula's, and their names start with this letter.
    definition_prefix: char,
    definitions: usize,
    /// Text that is not yet written.
    text: String,
    error: Option<io::Error>,
}

impl<'a> Proof<'a> {
    pub fn new(out: &'a mut dyn Write, numbering: &'a Numbering, input: &'a Formula) -> Self {
        let header = "pseudo-Boolean proof version 3.0\n";
        let text = if input.lemma_steps.is_none() { header.to_owned() } else { String::new() };
        Self { text, definition_prefix: 'y', ..Self::fragment(out, numbering, input) }
    }

    /// Steps without a header. They may rely on what the proof has, but name only the input.
    pub fn fragment(out: &'a mut dyn Write, numbering: &'a Numbering, input: &'a Formula) -> Self {
        let input_clauses = input.clause_count() as i64;
        Self {
            out,
            numbering,
            input_clauses,
            lemma_steps: input.lemma_steps.as_deref().unwrap_or_default(),
            latest: Step(input_clauses),
            definition_prefix: 'z',
            definitions: 0,
            text: String::new(),
            error: None,
        }
    }

    /// Appends a fragment. No earlier [`Step`] may be used after that.
    #[cfg(feature = "cadical")]
    pub fn append(&mut self, fragment: &mut impl io::Read) -> io::Result<()> {
        self.flush()?;
        io::copy(fragment, self.out).map(drop)
    }

    /// A clause whose negation propagates to a conflict.
    pub fn clause(&mut self, clause: &[Lit]) -> Step {
        self.hinted_clause(clause, &[])
    }

    /// Like [`Self::clause`]. If there are `reasons`, only they need to propagate.
    pub fn hinted_clause(&mut self, clause: &[Lit], reasons: &[Step]) -> Step {
        self.text.push_str("rup");
        self.constraint(clause.iter().map(|&lit| (1, lit)), 1);
        if !reasons.is_empty() {
            self.text.push_str(" : ~");
            reasons.iter().for_each(|&reason| self.reference(reason));
        }
        self.end_step()
    }

    /// That at most one literal of `clique` is true, where each propagates the others to false.
    ///
    /// By induction. Let S count the false literals among the first n, with S >= n - 1 known.
    /// Propagation gives S + n ~x >= n for the next literal x. Adding n - 1 times the former
    /// and dividing by n rounds up to S + ~x >= n.
    pub fn at_most_one(&mut self, clique: &[Lit]) -> Step {
        let mut bound = None;
        for (n, &next) in clique.iter().enumerate().skip(1) {
            self.text.push_str("rup");
            self.constraint([(n, !next)].into_iter().chain(negated(&clique[..n])), n);
            let excludes_earlier = self.end_step();
            bound = Some(match bound {
                None => excludes_earlier,
                Some(bound) => self.cut([
                    Cut::Add(n - 1, bound),
                    Cut::Add(1, excludes_earlier),
                    Cut::Divide(n),
                ]),
            });
        }
        bound.unwrap_or_else(|| {
            self.text.push_str("rup");
            self.constraint(negated(clique), 0);
            self.end_step()
        })
    }

    /// The sum of one or more constraints, each with a positive factor.
    pub fn sum(&mut self, terms: impl IntoIterator<Item = (usize, Step)>) -> Step {
        self.cut(terms.into_iter().map(|(factor, step)| Cut::Add(factor, step)))
    }

    /// The first operation must add something.
    pub fn cut(&mut self, operations: impl IntoIterator<Item = Cut>) -> Step {
        self.text.push_str("pol");
        for (position, operation) in operations.into_iter().enumerate() {
            match operation {
                Cut::Add(factor, step) => {
                    self.reference(step);
                    self.scale(factor, " *");
                }
                Cut::AddLiteral(lit) => self.literal(lit),
                Cut::Multiply(factor) => self.scale(factor, " *"),
                Cut::Divide(divisor) => self.scale(divisor, " d"),
            }
            if position > 0 && matches!(operation, Cut::Add(..) | Cut::AddLiteral(_)) {
                self.text.push_str(" +");
            }
        }
        self.end_step()
    }

    /// `least` must be from 1 to the number of `literals`.
    pub fn define_at_least(&mut self, literals: &[Lit], least: usize) -> Definition {
        let lit = Var::new(self.numbering.variable_count() + self.definitions).is(true);
        self.definitions += 1;
        self.define(lit, literals, least)
    }

    /// Like [`Self::define_at_least`], for the positive `lit` of a variable that is not yet used.
    pub fn define(&mut self, lit: Lit, literals: &[Lit], least: usize) -> Definition {
        let mut half = |condition: Lit, degree: usize| {
            let is_forward = condition == lit;
            let terms = literals.iter().map(|&it| (1, it.is_if(is_forward)));
            self.redundant([(degree, !condition)].into_iter().chain(terms), degree, !condition)
        };
        let forward = half(lit, least);
        Definition { lit, forward, backward: half(!lit, literals.len() - least + 1) }
    }

    /// A clause that holds `witness`, where making that true harms no constraint so far.
    #[cfg(feature = "cadical")]
    pub fn blocked_clause(&mut self, clause: &[Lit], witness: Lit) -> Step {
        self.redundant(clause.iter().map(|&lit| (1, lit)), 1, witness)
    }

    fn redundant(
        &mut self,
        terms: impl Iterator<Item = (usize, Lit)>,
        degree: usize,
        witness: Lit,
    ) -> Step {
        self.text.push_str("red");
        self.constraint(terms, degree);
        self.text.push_str(" :");
        self.literal(witness.var().is(true));
        self.text.push_str(if witness.is_positive() { " -> 1" } else { " -> 0" });
        self.end_step()
    }

    /// That `terms` sum to at least `degree`, where the contrary propagates to a conflict under
    /// every assignment of `variables`.
    pub fn by_cases(&mut self, terms: &[(usize, Lit)], degree: usize, variables: &[Var]) -> Step {
        self.text.push_str("pbc");
        self.constraint(terms.iter().copied(), degree);
        self.text.push_str(" : subproof\n");
        // The contrary takes a number too.
        self.latest.0 += 1;
        self.exclude_cases(&mut Vec::new(), variables);
        self.text.push_str("qed : -1");
        self.end_step()
    }

    fn exclude_cases(&mut self, clause: &mut Vec<Lit>, variables: &[Var]) {
        if let [first, rest @ ..] = variables {
            for value in [true, false] {
                clause.push(first.is(value));
                self.exclude_cases(clause, rest);
                clause.pop();
            }
        }
        self.clause(clause);
    }

    /// Lets the checker drop a derived constraint.
    pub fn delete(&mut self, step: Step) {
        self.text.push_str("del id");
        self.reference(step);
        self.text.push_str(";\n");
    }

    /// Ends a proof whose constraints propagate to a conflict.
    pub fn conclude_unsatisfiable(&mut self) {
        self.clause(&[]);
        self.conclude("UNSAT : -1");
    }

    pub fn conclude_satisfiable(&mut self, model: &[i32]) {
        let name = |&n: &i32| format!(" {}x{}", if n < 0 { "~" } else { "" }, n.unsigned_abs());
        let literals: String = model.iter().map(name).collect();
        // The checker wants at least one literal, and takes one of a variable that is not there.
        self.conclude(&format!("SAT :{}", if model.is_empty() { " x1" } else { &literals }));
    }

    pub fn conclude_nothing(&mut self) {
        self.conclude("NONE");
    }

    /// Whether a write has failed, which [`Self::flush`] will report.
    #[cfg(feature = "cadical")]
    pub fn has_failed(&self) -> bool {
        self.error.is_some()
    }

    /// Writes out all steps so far.
    ///
    /// # Errors
    ///
    /// The first failure of any write. The proof is then of no use.
    pub fn flush(&mut self) -> io::Result<()> {
        self.write_text();
        self.error.take().map_or_else(|| self.out.flush(), Err)
    }

    fn conclude(&mut self, conclusion: &str) {
        self.text +=
            &format!("output NONE;\nconclusion {conclusion};\nend pseudo-Boolean proof;\n");
    }

    fn scale(&mut self, amount: usize, operator: &str) {
        if amount != 1 {
            self.number(amount as i64);
            self.text.push_str(operator);
        }
    }

    fn constraint(&mut self, terms: impl Iterator<Item = (usize, Lit)>, degree: usize) {
        for (coefficient, lit) in terms {
            self.number(coefficient as i64);
            self.literal(lit);
        }
        self.text.push_str(" >=");
        self.number(degree as i64);
    }

    fn literal(&mut self, lit: Lit) {
        let (prefix, number) = match lit.var().index().checked_sub(self.numbering.variable_count())
        {
            Some(defined) => (self.definition_prefix, defined),
            None => ('x', self.numbering.export(lit).unsigned_abs() as usize),
        };
        self.text.push_str(if lit.is_positive() { " " } else { " ~" });
        self.text.push(prefix);
        self.text.push_str(itoa::Buffer::new().format(number));
    }

    fn reference(&mut self, Step(id): Step) {
        let stated_clauses = self.input_clauses - self.lemma_steps.len() as i64;
        self.number(match id {
            _ if id <= stated_clauses => id,
            _ if id <= self.input_clauses => self.lemma_steps[(id - stated_clauses - 1) as usize].0,
            _ => id - self.latest.0 - 1,
        });
    }

    fn number(&mut self, number: i64) {
        self.text.push(' ');
        self.text.push_str(itoa::Buffer::new().format(number));
    }

    fn end_step(&mut self) -> Step {
        self.text.push_str(";\n");
        if self.text.len() >= 1 << 16 {
            self.write_text();
        }
        self.latest.0 += 1;
        self.latest
    }

    fn write_text(&mut self) {
        if self.error.is_none() {
            self.error = self.out.write_all(self.text.as_bytes()).err();
        }
        self.text.clear();
    }
}

fn negated(literals: &[Lit]) -> impl Iterator<Item = (usize, Lit)> {
    literals.iter().map(|&lit| (1, !lit))
}
