//! Formulas that put more things into places than there are places.

use super::{SizeError, add_at_most_one, check_size};
use crate::sat::Formula;

/// Puts `holes + 1` pigeons into `holes` holes, at most one in each.
///
/// # Errors
///
/// If `holes` is 0 or too large.
pub fn pigeonhole(holes: u32) -> Result<Formula, SizeError> {
    check_size(&[holes], placement_literals(holes, holes.saturating_add(1)))?;
    let mut formula = Formula::default();
    add_placement(&mut formula, holes, holes + 1);
    Ok(formula)
}

/// Routes `nets` nets through each of two channels of `tracks` tracks, at most one on a track.
/// It is unsatisfiable when there are more nets than tracks.
///
/// # Errors
///
/// If a size is 0 or too large.
pub fn channel(tracks: u32, nets: u32) -> Result<Formula, SizeError> {
    check_size(&[tracks, nets], 2.0 * placement_literals(tracks, nets))?;
    let mut formula = Formula::default();
    add_placement(&mut formula, tracks, nets);
    add_placement(&mut formula, tracks, nets);
    Ok(formula)
}

fn placement_literals(places: u32, things: u32) -> f64 {
    f64::from(places) * f64::from(things).powi(2)
}

/// Over new variables, one for each thing and place.
fn add_placement(formula: &mut Formula, places: u32, things: u32) {
    let first = formula.variable_count() + 1;
    let variable = |thing: u32, place: u32| (first + thing * places + place).cast_signed();
    for thing in 0..things {
        formula.add_clause((0..places).map(|place| variable(thing, place)));
    }
    for place in 0..places {
        let rivals: Vec<i32> = (0..things).map(|thing| variable(thing, place)).collect();
        add_at_most_one(formula, &rivals);
    }
}
