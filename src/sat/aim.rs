//! The budget of each pass in a round.

use super::Pass;

/// The counts with cardinalities end soon on most formulas, and no search does their work. So they
/// get this many times the ticks of a round, until they have had so many in all.
const FAVOUR: u64 = 8;
const FAVOURED_TICKS: u64 = 200_000_000;

/// What a round is for, which sets its budgets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// To settle the formula before any search, if that is cheap.
    Glance,
    /// To decide it without search.
    Decide,
    /// To derive as much as possible. A model is of no use.
    Strengthen,
    /// To go on between two stretches of search or beside it, with about this many ticks in all.
    #[cfg_attr(not(feature = "cadical"), expect(dead_code))]
    Resume(u64),
}

impl Aim {
    /// For one turn of `pass`, which has `spent` so many, on clauses with `size` literals.
    pub fn ticks(self, pass: Pass, size: u64, pending: &[Pass], spent: u64) -> u64 {
        match (self, pass) {
            (Self::Resume(ticks), Pass::Cardinality | Pass::Weights)
                if spent < FAVOURED_TICKS + 200 * size =>
            {
                FAVOUR.saturating_mul(ticks)
            }
            (Self::Resume(ticks), _) => ticks / pending.iter().map(|&it| turns_of(it)).sum::<u64>(),
            (Self::Decide, Pass::Islands) => (20_000 * size + 1).min(250_000_000 + 50 * size),
            (Self::Glance, _) if !runs_once(pass) => 250_000 + 10 * size,
            (_, Pass::Cardinality) => 400_000_000 + 500 * size,
            _ => 400_000_000 + 50 * size,
        }
    }
}

/// Nobody asks for these passes on an easy formula, so they get their whole budget at once.
pub(super) fn runs_once(pass: Pass) -> bool {
    matches!(pass, Pass::Path | Pass::ModifiedPath | Pass::Hyper)
}

/// How many turns a pass usually has in a round.
fn turns_of(pass: Pass) -> u64 {
    if pass == Pass::Clique { 4 } else { 1 }
}
