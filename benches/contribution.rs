//! The cover, the projection and the search on pigeonhole problems.

use cliqueplan::Control;
use cliqueplan::contribution::{Consistency, Problem, Symbol};
use criterion::{Criterion, criterion_group, criterion_main};

fn pigeonhole(pigeons: usize, holes: usize) -> (Problem, Vec<Symbol>) {
    let mut problem = Problem::new();
    let symbols: Vec<_> = (0..pigeons).map(|_| problem.add_symbol()).collect();
    for _ in 0..holes {
        let places: Vec<_> = symbols.iter().map(|&pigeon| problem.add_vertex([pigeon])).collect();
        problem.add_conflicts(&places);
    }
    (problem, symbols)
}

fn core(criterion: &mut Criterion) {
    let (problem, symbols) = pigeonhole(30, 30);
    criterion.bench_function("cover", |bencher| bencher.iter(|| problem.clique_cover()));
    for (name, mode) in [("projection", Consistency::Projection), ("strong", Consistency::Strong)] {
        criterion
            .bench_function(name, |bencher| bencher.iter(|| problem.unsupported(&symbols, mode)));
    }
    let (problem, _) = pigeonhole(8, 7);
    criterion.bench_function("search without counting", |bencher| {
        bencher.iter(|| problem.solve(Consistency::None, &Control::new()));
    });
}

criterion_group!(benches, core);
criterion_main!(benches);
