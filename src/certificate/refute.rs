//! Finds the proof that an encoding has no model.

use std::io::Write;

use super::{Encoding, Error};
use crate::Control;
use crate::sat::{self, Solver, Verdict};

pub(super) fn refute(
    encoding: &Encoding,
    options: &sat::Options,
    control: &Control,
    proof: &mut dyn Write,
) -> Result<(), Error> {
    let options = sat::Options { search: true, ..options.clone() };
    let solver = Solver::new(&encoding.formula).options(options).control(control).proof(proof);
    match solver.solve().map_err(Error::of_solver)?.verdict {
        Verdict::Unsatisfiable(_) => Ok(()),
        Verdict::Satisfiable(model) => Err(Error::ShorterPlan(encoding.decode(&model)?)),
        Verdict::Unknown(Some(stop)) => Err(stop.into()),
        Verdict::Unknown(None) => Err(Error::Internal("the search ended for no reason".into())),
    }
}
