//! Proofs of sums modulo 2, after Gocht and Nordström (2021).
//!
//! An XOR is the equation x1 + ... + xn = b + 2 y1 + ... + 2 ym, where the new variable yj says that
//! at least b + 2j of the x are true. In a sum of such equations, the variables that cancel modulo 2
//! have even coefficients. Halving one direction of the sum then rounds, and the other direction
//! takes away all that is even.

use super::{RowId, Xor};
use crate::index::IdVec;
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Database;
use crate::sat::literal::Lit;
use crate::sat::proof::{Cut, Proof, Step};

/// The two directions of a linear equation.
#[derive(Clone, Copy)]
pub(in crate::sat) struct Equation(pub Step, pub Step);

impl Equation {
    /// Logs `clause`, which must have the variables that are left of `equations` modulo 2, and
    /// forbid values of the wrong parity.
    pub fn log_sum(equations: &[Self], clause: &[Lit], proof: &mut Proof) {
        let one_way = equations.iter().map(|equation| Cut::Add(1, equation.0));
        let evened = one_way.chain(clause.iter().map(|&lit| Cut::AddLiteral(lit)));
        let rounded = evened.chain([Cut::Divide(2), Cut::Multiply(2)]);
        proof.cut(rounded.chain(equations.iter().map(|equation| Cut::Add(1, equation.1))));
    }

    /// The clauses of `xor` must be in the proof.
    fn of(xor: &Xor, proof: &mut Proof) -> Self {
        let literals: Vec<Lit> = xor.variables.iter().map(|var| var.is(true)).collect();
        let odd = usize::from(xor.is_odd);
        let bounds = (odd + 2..=literals.len()).step_by(2);
        let pairs: Vec<Lit> =
            bounds.map(|least| proof.define_at_least(&literals, least).lit).collect();
        let mut direction = |is_forward: bool, degree| {
            let signed = |lit: Lit| lit.is_if(is_forward);
            let terms = literals.iter().map(|&lit| (1, signed(lit)));
            let terms = Vec::from_iter(terms.chain(pairs.iter().map(|&pair| (2, signed(!pair)))));
            // The clauses propagate the one variable that has no cases.
            proof.by_cases(&terms, degree, &xor.variables[1..])
        };
        Self(direction(true, odd + 2 * pairs.len()), direction(false, literals.len() - odd))
    }
}

/// The XORs of a formula, each logged as an equation when a sum first needs it.
pub(super) struct Equations {
    xors: IdVec<RowId, Xor>,
    logged: IdVec<RowId, Option<Equation>>,
}

impl Equations {
    pub fn new(xors: Vec<Xor>) -> Self {
        Self { logged: IdVec::filled(None, xors.len()), xors: xors.into() }
    }

    pub fn xor(&self, id: RowId) -> &Xor {
        &self.xors[id]
    }

    /// Logs `clause` from the sum of `xors`, if there is a proof.
    pub fn log(
        &mut self,
        xors: &[RowId],
        clause: &[Lit],
        database: &mut Database,
        budget: &mut Budget,
    ) -> Flow {
        let Some(proof) = &mut database.proof else { return Ok(()) };
        let mut equations = Vec::new();
        for &id in xors {
            budget.check_control()?;
            equations
                .push(*self.logged[id].get_or_insert_with(|| Equation::of(&self.xors[id], proof)));
        }
        Equation::log_sum(&equations, clause, proof);
        Ok(())
    }
}
