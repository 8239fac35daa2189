//! Dock Worker Robots on a ring of locations with two piles each.
//!
//! One vacant location lets every robot go round the ring, and three piles suffice to restack
//! containers in any way. So every task is solvable.

use super::writer::ProblemWriter;
use super::{DWR, SizeError, TaskText, require};

const PILES_PER_LOCATION: u32 = 2;

/// Each container starts in a random pile, and is to end in a random other one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dwr {
    locations: u32,
    robots: u32,
    cranes: u32,
    containers: u32,
    seed: u64,
}

impl Dwr {
    /// `cranes` counts those of one location. The seed is 0.
    pub fn new(locations: u32, robots: u32, cranes: u32, containers: u32) -> Self {
        Self { locations, robots, cranes, containers, seed: 0 }
    }

    /// Picks other piles.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Writes the task.
    ///
    /// # Errors
    ///
    /// If a size is 0, if the robots fill all locations, or if the problem would be too large.
    pub fn generate(&self) -> Result<TaskText, SizeError> {
        let Self { locations, robots, cranes, containers, seed } = *self;
        require(
            robots.min(cranes).min(containers) >= 1,
            "dwr needs a robot, a crane and a container",
        )?;
        require(robots < locations, "dwr needs more locations than robots, or none can move")?;
        let facts =
            u128::from(locations) * (2 * u128::from(cranes) + 10) + 4 * u128::from(containers);
        let mut out = ProblemWriter::with_room_for(facts)?;
        let places = out.objects("loc", 1..=locations, "location");
        self.write_roads_and_robots(&mut out, &places);
        let all_cranes = out.objects("crane", 1..=locations * cranes, "crane");
        let piles = out.objects("pile", 1..=locations * PILES_PER_LOCATION, "pile");
        let equipment =
            all_cranes.chunks(cranes as usize).zip(piles.chunks(PILES_PER_LOCATION as usize));
        for (place, (cranes, piles)) in places.iter().zip(equipment) {
            piles.iter().for_each(|pile| out.fact(format_args!("pile-at {pile} {place}")));
            for crane in cranes {
                out.fact(format_args!("crane-at {crane} {place}"));
                out.fact(format_args!("idle {crane}"));
            }
        }
        self.write_containers(&mut out, &piles);
        Ok(out.finish(DWR, &format!("l{locations}-r{robots}-k{cranes}-c{containers}"), Some(seed)))
    }

    fn write_roads_and_robots(&self, out: &mut ProblemWriter, places: &[String]) {
        // A ring of two has one road.
        let roads = if places.len() == 2 { 1 } else { places.len() };
        for (here, there) in places.iter().zip(places.iter().cycle().skip(1)).take(roads) {
            out.fact(format_args!("road {here} {there}"));
            out.fact(format_args!("road {there} {here}"));
        }
        let robots = out.objects("robot", 1..=self.robots, "robot");
        for (robot, place) in robots.iter().zip(places) {
            out.fact(format_args!("robot-at {robot} {place}"));
            out.fact(format_args!("unloaded {robot}"));
        }
        places[robots.len()..].iter().for_each(|place| out.fact(format_args!("vacant {place}")));
    }

    fn write_containers(&self, out: &mut ProblemWriter, piles: &[String]) {
        let mut random = fastrand::Rng::with_seed(self.seed);
        let count = self.locations * PILES_PER_LOCATION;
        let mut tops = out.objects("pallet", 1..=count, "pallet");
        for container in out.objects("box", 1..=self.containers, "container") {
            let start = random.u32(..count);
            let [start, end] =
                [start, (start + random.u32(1..count)) % count].map(|pile| pile as usize);
            out.fact(format_args!("in {container} {}", piles[start]));
            out.fact(format_args!("on {container} {}", tops[start]));
            out.goal(format_args!("in {container} {}", piles[end]));
            tops[start] = container;
        }
        tops.iter().zip(piles).for_each(|(top, pile)| out.fact(format_args!("top {top} {pile}")));
    }
}
