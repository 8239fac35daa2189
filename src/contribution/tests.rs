//! The core against brute force, and the paper's worked examples.

use fastrand::Rng;

use super::instance::{Effort, Instance};
use super::pruner::Pruner;
use super::trail::Trail;
use super::{Consistency, CountingSchedule, Outcome, Problem, Symbol, Vertex};
use crate::bits::Bits;
use crate::control::Control;
use crate::index::{Idx, indices};

const MODES: [Consistency; 3] = [Consistency::None, Consistency::Projection, Consistency::Strong];

/// A problem with its sets as bit masks.
struct Small {
    problem: Problem,
    symbols: usize,
    covers: Vec<u32>,
    conflicts: Vec<u32>,
}

fn mask<I: Idx>(ids: &[I]) -> u32 {
    ids.iter().fold(0, |mask, id| mask | 1 << id.index())
}

impl Small {
    fn new(symbols: usize, covers: &[&[usize]], cliques: &[&[usize]]) -> Self {
        let mut problem = Problem::new();
        let symbol_ids: Vec<Symbol> = (0..symbols).map(|_| problem.add_symbol()).collect();
        let mut small = Self { problem, symbols, covers: vec![], conflicts: vec![0; covers.len()] };
        for list in covers {
            let list: Vec<Symbol> = list.iter().map(|&symbol| symbol_ids[symbol]).collect();
            small.covers.push(mask(&list));
            small.problem.add_vertex(list);
        }
        for clique in cliques {
            let clique: Vec<Vertex> = clique.iter().map(|&vertex| Vertex::new(vertex)).collect();
            small.problem.add_conflicts(&clique);
            for vertex in &clique {
                small.conflicts[vertex.index()] |= mask(&clique) & !(1 << vertex.index());
            }
        }
        small
    }

    fn random(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (symbols, vertices) = (rng.usize(2..9), rng.usize(4..22));
        let mut lists = |count, longest, bound| -> Vec<Vec<usize>> {
            let list = |_| (0..rng.usize(1..=longest)).map(|_| rng.usize(..bound)).collect();
            (0..count).map(list).collect()
        };
        let (covers, cliques) = (lists(vertices, 3, symbols), lists(vertices, 7, vertices));
        let covers: Vec<&[usize]> = covers.iter().map(Vec::as_slice).collect();
        let cliques: Vec<&[usize]> = cliques.iter().map(Vec::as_slice).collect();
        Self::new(symbols, &covers, &cliques)
    }

    /// Every set of vertices without a conflict, with the symbols that it covers.
    fn stable_sets(&self) -> Vec<(u32, u32)> {
        let mut sets = vec![(0, 0)];
        for (vertex, (covers, conflicts)) in self.covers.iter().zip(&self.conflicts).enumerate() {
            let fitting = sets.iter().filter(|(set, _)| set & conflicts == 0);
            let grown: Vec<_> =
                fitting.map(|(set, got)| (set | 1 << vertex, got | covers)).collect();
            sets.extend(grown);
        }
        sets
    }

    /// The vertices of all solutions for `symbols`; `None` if there is no solution.
    fn useful_for(&self, symbols: u32) -> Option<u32> {
        let solutions = self.stable_sets().into_iter().filter(|(_, got)| symbols & !got == 0);
        solutions.map(|(set, _)| set).reduce(|all, set| all | set)
    }
}

#[test]
fn the_cover_is_a_partition_into_cliques() {
    for small in (0..500).map(Small::random) {
        let mut seen = 0;
        for clique in small.problem.clique_cover() {
            assert_eq!(seen & mask(&clique), 0);
            seen |= mask(&clique);
            for vertex in &clique {
                assert_eq!(mask(&clique) & !small.conflicts[vertex.index()], 1 << vertex.index());
            }
        }
        assert_eq!(seen.count_ones() as usize, small.covers.len());
    }
}

#[test]
fn projection_never_removes_a_vertex_of_a_solution() {
    let (mut removed, mut stronger) = (0, 0);
    for seed in 0..3000 {
        let (small, mut rng) = (Small::random(seed), Rng::with_seed(!seed));
        let objective: Vec<Symbol> = indices(small.symbols).filter(|_| rng.u8(..4) > 0).collect();
        let useful = small.useful_for(mask(&objective));
        let [plain, strong] = [Consistency::Projection, Consistency::Strong]
            .map(|mode| small.problem.unsupported(&objective, mode).map(|found| mask(&found)));
        let (Ok(plain), Ok(strong)) = (plain, strong) else {
            assert_eq!(useful, None, "seed {seed}");
            continue;
        };
        assert_eq!(strong & useful.unwrap_or(0), 0, "seed {seed}");
        assert_eq!(plain & !strong, 0, "seed {seed}");
        removed += u32::from(plain != 0);
        stronger += u32::from(plain != strong);
    }
    assert!(removed > 100 && stronger > 100, "{removed} and {stronger} cases say too little");
}

#[test]
fn the_search_agrees_with_brute_force_and_its_reasons_hold() {
    for seed in 0..10_000 {
        let small = Small::random(seed);
        let schedules = [CountingSchedule::default(), CountingSchedule::EAGER];
        for (mode, schedule) in MODES.into_iter().flat_map(|mode| schedules.map(|it| (mode, it))) {
            match small.problem.solve_by(mode, schedule, &Control::new()).unwrap() {
                Outcome::Solved(picked) => {
                    let solution = (mask(&picked), (1 << small.symbols) - 1);
                    assert!(small.stable_sets().contains(&solution), "seed {seed}");
                }
                Outcome::Impossible(why) => {
                    assert_eq!(small.useful_for(mask(why.symbols())), None, "seed {seed}");
                }
            }
        }
    }
}

/// The symbols and the decided vertices of the trail's reason.
fn causes(trail: &Trail) -> (u32, u32) {
    trail.reason.iter().fold((0, 0), |(symbols, picked), cause| match trail.depth_of(cause) {
        Some(depth) => (symbols, picked | mask(&[trail.decision(depth)])),
        None => (symbols | mask(&[cause]), picked),
    })
}

#[test]
fn a_pruning_follows_from_the_causes_that_it_names() {
    let mut pruned = 0;
    for seed in 0..20_000 {
        let (small, mut rng) = (Small::random(seed), Rng::with_seed(!seed));
        let (mut instance, mut trail) = (small.problem.indexed(), Trail::default());
        trail.reset(instance.incidence(), small.symbols);
        for _ in 0..rng.usize(1..=2) {
            let Some(vertex) = rng.choice(Vec::from_iter(trail.alive().members())) else { break };
            let depth = trail.decide(vertex, &instance.incidence().contributions[vertex], &[]);
            trail.reason.clear();
            trail.blame_decision(depth);
            trail.remove_all(instance.conflicts(vertex));
        }
        let (before, mut pruner) = (Vec::from_iter(trail.alive().members()), Pruner::default());
        pruner.start(MODES[rng.usize(1..MODES.len())], CountingSchedule::EAGER);
        let result = pruner.prune(false, &mut instance, &mut trail, &mut Effort::default());
        let sets = small.stable_sets();
        let is_possible = |(symbols, picked): (u32, u32)| {
            sets.iter().any(|(set, got)| symbols & !got == 0 && picked & !set == 0)
        };
        assert!(result.is_ok() || !is_possible(causes(&trail)), "seed {seed}");
        for vertex in before {
            if !trail.alive().contains(vertex) {
                trail.reason.clear();
                trail.blame_removal_of(Bits::of(small.covers.len(), [vertex]).row());
                let (symbols, picked) = causes(&trail);
                assert!(!is_possible((symbols, picked | mask(&[vertex]))), "seed {seed}");
                pruned += 1;
            }
        }
    }
    assert!(pruned > 1000, "{pruned} cases say too little");
}

/// The slides' (a or p), (b or q), (c or r) with the cliques {a, b, c} and {p, q, r}.
#[test]
fn two_cliques_cannot_satisfy_the_three_clauses_of_the_slides() {
    let small = Small::new(3, &[&[0], &[1], &[2], &[0], &[1], &[2]], &[&[0, 1, 2], &[3, 4, 5]]);
    let objective: Vec<Symbol> = indices(3).collect();
    let why = small.problem.unsupported(&objective, Consistency::Projection).unwrap_err();
    assert_eq!(why.cliques().iter().map(|c| mask(c)).collect::<Vec<_>>(), [0o07, 0o70]);
}

/// What the caption of the paper's Figure 1 states: its cliques, and that vertex 3 is unsupported
/// for {c, e, f}, to which it gives nothing while the clique {6, 8} gives two and the rest nothing.
#[test]
fn vertex_3_of_figure_1_is_unsupported() {
    let [a, b, c, d, e, f, g, h] = [0, 1, 2, 3, 4, 5, 6, 7];
    let covers: [&[usize]; 8] = [&[a, b, c], &[a, h], &[b], &[d], &[d, h], &[e, f, g], &[h], &[g]];
    let small = Small::new(8, &covers, &[&[0, 1, 2, 3], &[5, 7]]);
    let cover: Vec<u32> = small.problem.clique_cover().iter().map(|c| mask(c)).collect();
    assert_eq!(cover, [0b1111, 0b1010_0000, 0b1_0000, 0b100_0000]);
    let found = small.problem.unsupported(&[c, e, f].map(Symbol::new), Consistency::Projection);
    assert_eq!(found.unwrap(), [1, 2, 3, 7].map(Vertex::new));
}

#[test]
fn the_matching_finds_the_overfull_part() {
    // Symbols 0 to 2 share two cliques; symbol 3 has room to spare, which hides that in the total.
    let covers: [&[usize]; 9] = [&[0], &[1], &[2], &[0], &[1], &[2], &[3], &[3], &[3]];
    let small = Small::new(4, &covers, &[&[0, 1, 2], &[3, 4, 5]]);
    let Ok(Outcome::Impossible(why)) = small.problem.solve(MODES[1], &Control::new()) else {
        panic!("three symbols do not fit two cliques");
    };
    assert_eq!((mask(why.symbols()), why.cliques().len()), (0b111, 2));
}
