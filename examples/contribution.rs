//! Gives each of three talks a slot, where a slot takes one talk.

use cliqueplan::Control;
use cliqueplan::contribution::{Consistency, Outcome, Problem};

fn main() -> Result<(), cliqueplan::Stop> {
    let mut problem = Problem::new();
    let talks = [(); 3].map(|()| problem.add_symbol());
    for _slot in 0..2 {
        let bookings = talks.map(|talk| problem.add_vertex([talk]));
        problem.add_conflicts(&bookings);
    }
    match problem.solve(Consistency::Projection, &Control::new())? {
        Outcome::Solved(bookings) => println!("book {bookings:?}"),
        Outcome::Impossible(why) => {
            println!("{} talks compete for {} slots", why.symbols().len(), why.cliques().len());
        }
    }
    Ok(())
}
