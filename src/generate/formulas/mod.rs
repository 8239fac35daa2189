//! Unsatisfiable CNF formulas of any size: a few numbers in, a [`Formula`] out.

mod chain;
mod routing;

use crate::sat::Formula;
pub use chain::chain;
pub use routing::{channel, pigeonhole};

/// The most literals in a generated formula.
const MAX_LITERALS: u32 = 200_000_000;

/// Why a formula of the asked size cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SizeError {
    /// One of the sizes is 0.
    #[error("every size must be at least 1")]
    Zero,
    /// The formula would not fit in memory.
    #[error("the formula would be over the limit of {MAX_LITERALS} literals")]
    TooLarge,
}

/// `literals` is an upper bound, as a float so that it cannot overflow.
fn check_size(sizes: &[u32], literals: f64) -> Result<(), SizeError> {
    if sizes.contains(&0) {
        Err(SizeError::Zero)
    } else if literals > f64::from(MAX_LITERALS) {
        Err(SizeError::TooLarge)
    } else {
        Ok(())
    }
}

fn add_at_most_one(formula: &mut Formula, literals: &[i32]) {
    for (position, &first) in literals.iter().enumerate() {
        literals[position + 1..].iter().for_each(|&second| formula.add_clause([-first, -second]));
    }
}

/// The same formula in disguise: variables renamed and negated, clauses and literals reordered.
/// It takes memory for every variable number up to the highest.
pub fn shuffled(formula: &Formula, seed: u64) -> Formula {
    let mut random = fastrand::Rng::with_seed(seed);
    let variables = 1..=formula.variable_count().cast_signed();
    let mut names: Vec<i32> = variables.map(|n| if random.bool() { n } else { -n }).collect();
    random.shuffle(&mut names);
    let mut clauses: Vec<&[i32]> = formula.clauses().collect();
    random.shuffle(&mut clauses);
    let mut disguised = Formula::new(formula.variable_count());
    for clause in clauses {
        let rename = |&n: &i32| names[n.unsigned_abs() as usize - 1] * n.signum();
        let mut renamed: Vec<i32> = clause.iter().map(rename).collect();
        random.shuffle(&mut renamed);
        disguised.add_clause(renamed);
    }
    disguised
}
