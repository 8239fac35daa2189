//! Reading, probing and covering a pigeonhole formula of 110,000 clauses.

use cliqueplan::generate::formulas::{pigeonhole, shuffled};
use cliqueplan::sat::{Formula, Heuristic, Island, Options, Pass, Solver};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

fn sat(criterion: &mut Criterion) {
    let formula = shuffled(&pigeonhole(60).expect("the size is small"), 1);
    let mut bytes = Vec::new();
    formula.write(&mut bytes).expect("a vector takes any bytes");
    let text = String::from_utf8(bytes).expect("DIMACS is ASCII");

    let mut group = criterion.benchmark_group("sat");
    group.throughput(Throughput::BytesDecimal(text.len() as u64));
    group.bench_function("parse", |bencher| bencher.iter(|| text.parse::<Formula>()));
    group.bench_function("write", |bencher| bencher.iter(|| formula.write(std::io::sink())));
    // The last two include the first.
    let runs = [("load", None), ("probe", Some(Pass::Probe)), ("cover", Some(Pass::Clique))];
    for (name, pass) in runs {
        let mut options = Options::default();
        (options.passes, options.search) = (pass.into_iter().collect(), false);
        let solve = || Solver::new(&formula).options(options.clone()).solve();
        group.bench_function(name, |bencher| bencher.iter(solve));
    }
    let extract = || Island::extract(&formula, Heuristic::Ratio);
    group.bench_function("island", |bencher| bencher.iter(extract));
    group.finish();
}

criterion_group!(benches, sat);
criterion_main!(benches);
