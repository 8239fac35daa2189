//! Capacities and demands against brute force.

use fastrand::Rng;

use crate::contribution::{Consistency, Outcome, Problem, Refutation, Symbol, Vertex};
use crate::control::Control;
use crate::index::Idx;

/// A problem with its sets of vertices as bit masks.
struct Small {
    problem: Problem,
    vertices: usize,
    demands: Vec<(u32, usize)>,
    capacities: Vec<(u32, usize)>,
}

fn mask(vertices: &[Vertex]) -> u32 {
    vertices.iter().fold(0, |mask, vertex| mask | 1 << vertex.index())
}

impl Small {
    fn random(seed: u64) -> Self {
        let (random, mut problem) = (&mut Rng::with_seed(seed), Problem::new());
        let mut demands = Vec::from_iter((0..random.usize(1..5)).map(|_| (0, random.usize(..4))));
        let symbols = Vec::from_iter(demands.iter().map(|it| problem.add_symbol_with_demand(it.1)));
        let vertices = random.usize(4..=11);
        for vertex in 0..vertices {
            let count = random.usize(1..=2);
            let covered = random.choose_multiple(symbols.iter().copied(), count);
            covered.iter().for_each(|symbol| demands[symbol.index()].0 |= 1 << vertex);
            problem.add_vertex(covered);
        }
        let mut capacities = Vec::new();
        for _ in 0..random.usize(1..6) {
            let members = (0..random.usize(2..8)).map(|_| Vertex::new(random.usize(..vertices)));
            let (members, most) = (Vec::from_iter(members), [0, 1, 1, 2, 2, 3][random.usize(..6)]);
            if most == 1 && random.bool() {
                problem.add_conflicts(&members);
            } else {
                problem.add_capacity(&members, most);
            }
            capacities.push((mask(&members), most));
        }
        Self { problem, vertices, demands, capacities }
    }

    fn allows(&self, picked: u32) -> bool {
        self.capacities.iter().all(|&(set, most)| (set & picked).count_ones() as usize <= most)
    }

    fn meets(&self, picked: u32, symbols: &[Symbol]) -> bool {
        let mut demands = symbols.iter().map(|symbol| self.demands[symbol.index()]);
        self.allows(picked)
            && demands.all(|(set, least)| (set & picked).count_ones() as usize >= least)
    }

    fn check(&self, why: &Refutation) {
        assert!(!(0..1 << self.vertices).any(|picked| self.meets(picked, why.symbols())));
        let cliques = why.cliques().iter().map(|clique| (mask(clique), 1));
        let capacities = why.capacities().iter().map(|it| (mask(it.vertices()), it.most()));
        for (set, most) in cliques.chain(capacities) {
            let mut allowed = (0..1 << self.vertices).filter(|&picked| self.allows(picked));
            assert!(allowed.all(|picked| (set & picked).count_ones() as usize <= most));
        }
    }
}

#[test]
fn answers_and_removals_agree_with_brute_force() {
    let (mut solved, mut counted, mut removed) = (0, 0, 0);
    for seed in 0..3000 {
        let small = Small::random(seed);
        let all = Vec::from_iter((0..small.demands.len()).map(Symbol::new));
        for consistency in [Consistency::None, Consistency::Projection] {
            match small.problem.solve(consistency, &Control::new()).unwrap() {
                Outcome::Solved(picked) => {
                    assert!(small.meets(mask(&picked), &all), "seed {seed}");
                    solved += 1;
                }
                Outcome::Impossible(why) => {
                    small.check(&why);
                    counted += usize::from(!why.capacities().is_empty());
                }
            }
        }
        match small.problem.unsupported(&all, Consistency::Projection) {
            Ok(unsupported) => {
                let mut solutions = (0..1 << small.vertices).filter(|&it| small.meets(it, &all));
                assert!(solutions.all(|picked| picked & mask(&unsupported) == 0), "seed {seed}");
                removed += unsupported.len();
            }
            Err(why) => small.check(&why),
        }
    }
    assert!(solved > 1000 && counted > 300 && removed > 1000, "{solved} {counted} {removed}");
}

#[test]
fn a_large_roster_is_filled_or_refuted_by_one_count() {
    for extra in [0, 1] {
        let mut problem = Problem::new();
        let demand = |shift| 3 + extra * usize::from(shift == 0);
        let shifts = Vec::from_iter((0..200).map(|it| problem.add_symbol_with_demand(demand(it))));
        for person in 0..200 {
            let offers =
                [0, 1, 3, 7, 15, 31].map(|n| problem.add_vertex([shifts[(person + n) % 200]]));
            problem.add_capacity(&offers, 3);
        }
        match problem.solve(Consistency::Projection, &Control::new()).unwrap() {
            Outcome::Solved(picked) => assert_eq!((extra, picked.len()), (0, 600)),
            Outcome::Impossible(why) => assert_eq!((extra, why.capacities().len()), (1, 200)),
        }
    }
}
