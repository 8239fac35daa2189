//! The chain of sums from the k-consistency paper, in the direct encoding.

use super::{SizeError, add_at_most_one, check_size};
use crate::sat::Formula;

/// A chain of `(d - 1) * w + 2` groups of `w` numbers from 0 to `d - 1`, where each group has a
/// smaller sum than the next. The sums have one value too few for that.
///
/// # Errors
///
/// If a size is 0 or too large.
pub fn chain(w: u32, d: u32) -> Result<Formula, SizeError> {
    let (width, values) = (f64::from(w), f64::from(d));
    let per_group = 2.0 * width * values.powf(2.0 * width) + width * values * values;
    check_size(&[w, d], ((values - 1.0) * width + 2.0) * per_group)?;
    let groups = (d - 1) * w + 2;
    let variable = |number: u32, value: u32| (1 + number * d + value).cast_signed();
    let mut formula = Formula::default();
    for number in 0..groups * w {
        let domain: Vec<i32> = (0..d).map(|value| variable(number, value)).collect();
        formula.add_clause(domain.iter().copied());
        add_at_most_one(&mut formula, &domain);
    }
    for group in 0..groups - 1 {
        for tuple in 0..d.pow(2 * w) {
            let value = |place: u32| tuple / d.pow(place) % d;
            if (0..w).map(value).sum::<u32>() >= (w..2 * w).map(value).sum::<u32>() {
                formula.add_clause((0..2 * w).map(|at| -variable(group * w + at, value(at))));
            }
        }
    }
    Ok(formula)
}
