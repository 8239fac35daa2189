//! Refuelling Planes on a line of waypoints, with an airport at its start.
//!
//! A tanker can shuttle between a place where fuel is to be had and one `(fuel - 1) / 2` legs on,
//! bringing at least one unit each time, and so make that such a place too. From the last of them
//! a plane flies `fuel` legs. Every task within that distance is solvable.

use super::writer::ProblemWriter;
use super::{PLANES, SizeError, TaskText, require};

/// All aircraft start at the airport, and the planes are to reach the far end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Planes {
    planes: u32,
    tankers: u32,
    distance: u32,
    fuel: u32,
    seed: Option<u64>,
}

impl Planes {
    /// `distance` is in legs, and `fuel` is the legs that one tank lasts. All tanks start full.
    pub fn new(planes: u32, tankers: u32, distance: u32, fuel: u32) -> Self {
        Self { planes, tankers, distance, fuel, seed: None }
    }

    /// Each tank starts at a random level.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Writes the task.
    ///
    /// # Errors
    ///
    /// Without a plane or a leg, if the distance is over `fuel + tankers * ((fuel - 1) / 2)`, or if
    /// the problem would be too large to read.
    pub fn generate(&self) -> Result<TaskText, SizeError> {
        let Self { planes, tankers, distance, fuel, seed } = *self;
        require(planes.min(distance).min(fuel) >= 1, "planes needs a plane, a leg and some fuel")?;
        let range = u64::from(fuel) + u64::from(tankers) * u64::from((fuel - 1) / 2);
        let refusal =
            format!("these tankers and tanks are only sure to reach a distance of {range}");
        require(u64::from(distance) <= range, &refusal)?;
        let sizes = format!("p{planes}-t{tankers}-d{distance}-f{fuel}");
        let facts = 3 * [planes, tankers, distance, fuel].map(u128::from).iter().sum::<u128>();
        let mut out = ProblemWriter::with_room_for(facts)?;
        let planes = out.objects("plane", 1..=planes, "aircraft");
        let tankers = out.objects("tanker", 1..=tankers, "aircraft");
        out.objects("way", 0..=distance, "waypoint");
        out.objects("fuel", 0..=fuel, "level");
        for (near, far) in (0..distance).zip(1..) {
            out.fact(format_args!("leg way{near} way{far}"));
            out.fact(format_args!("leg way{far} way{near}"));
        }
        (0..fuel).for_each(|less| out.fact(format_args!("one-more fuel{less} fuel{}", less + 1)));
        out.fact(format_args!("full fuel{fuel}"));
        out.fact("airport way0");
        tankers.iter().for_each(|tanker| out.fact(format_args!("tanker {tanker}")));
        let mut random = seed.map(fastrand::Rng::with_seed);
        for aircraft in planes.iter().chain(&tankers) {
            let level = random.as_mut().map_or(fuel, |random| random.u32(..=fuel));
            out.fact(format_args!("at {aircraft} way0"));
            out.fact(format_args!("fuel {aircraft} fuel{level}"));
        }
        planes.iter().for_each(|plane| out.goal(format_args!("at {plane} way{distance}")));
        Ok(out.finish(PLANES, &sizes, seed))
    }
}
