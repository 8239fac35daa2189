//! Turns results and explanations into text, tables, plots and pages.
//!
//! Every page is one HTML file that loads nothing. Names from users' files stay text in every
//! format: each format has one function, in `escape`, through which they pass.

mod comparison;
mod escape;
mod formula;
mod page;
mod table;
mod task;

use crate::planning::pddl::wording::counted;

pub use comparison::{Comparison, Plot};
pub use formula::{formula_dot, formula_file_dot, formula_file_html, formula_html};
pub use table::Format;
pub use task::{task_dot, task_html};

/// For each kind of thing of which fewer are shown than exist, a phrase such as `2 of 9 cliques`.
fn left_out<const N: usize>(counts: [(usize, usize, &str); N]) -> Vec<String> {
    let cut = counts.into_iter().filter(|(shown, all, _)| shown < all);
    cut.map(|(shown, all, things)| format!("{} of {all} {things}", all - shown)).collect()
}
