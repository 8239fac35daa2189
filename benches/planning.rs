//! The planner's phases on bundled tasks, timed by the planner's own clocks.

use std::time::Duration;

use cliqueplan::Control;
use cliqueplan::planning::pddl::Task;
use cliqueplan::planning::{Engine, Options, Stats, solve};
use criterion::{Criterion, criterion_group, criterion_main};

fn phase(
    criterion: &mut Criterion,
    name: &str,
    task: &Task,
    engine: Engine,
    time: fn(&Stats) -> f64,
) {
    let options = Options::new().with_engine(engine);
    let once = |_| time(solve(task, &options, &Control::new()).expect("a valid plan").stats());
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|runs| Duration::from_secs_f64((0..runs).map(once).sum()));
    });
}

fn phases(criterion: &mut Criterion) {
    let read = |domain, name| {
        let folder = format!("domains/{domain}");
        Task::read(format!("{folder}/domain.pddl"), format!("{folder}/{domain}-{name}.pddl"))
            .expect("a bundled task")
    };
    let planes = read("planes", "p4-t2-d5-f4");
    phase(criterion, "grounding", &planes, Engine::Backward, |stats| stats.ground_seconds);
    phase(criterion, "expansion", &planes, Engine::Backward, |stats| stats.graph_seconds);
    let dwr = read("dwr", "l3-r2-k1-c4");
    for (name, engine) in
        [("backward extraction", Engine::Backward), ("SAT extraction", Engine::Sat)]
    {
        phase(criterion, name, &dwr, engine, |stats| stats.extraction_seconds);
    }
}

criterion_group!(benches, phases);
criterion_main!(benches);
