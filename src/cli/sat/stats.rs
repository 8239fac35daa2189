//! `--stats`: the counters of a run as DIMACS comments on standard error.

use std::time::Duration;

use cliqueplan::peak_memory_bytes;
use cliqueplan::sat::{Pass, PassStats, Stats};

use crate::cli::console;

pub fn print(stats: &Stats, reading: Duration, total: Duration) {
    let line = |name: &str, time: Duration, rest: String| {
        console::note(format!("c {name:<13} {:9.4} s  {rest}", time.as_secs_f64()).trim_end());
    };
    line("reading", reading, String::new());
    for pass in &stats.passes {
        line(pass.pass.name(), pass.time, describe(pass, stats));
    }
    if !stats.search_time.is_zero() {
        let (conflicts, decisions) = (stats.search_conflicts, stats.search_decisions);
        line("search", stats.search_time, format!("{conflicts} conflicts, {decisions} decisions"));
    }
    let memory = peak_memory_bytes().map(|bytes| format!("{} KB peak memory", bytes / 1024));
    line("total", total, memory.unwrap_or_default());
}

fn describe(pass: &PassStats, stats: &Stats) -> String {
    let findings = match pass.pass {
        Pass::Probe => {
            format!(
                "{} failed literals, {} equivalences",
                stats.failed_literals, stats.equivalences
            )
        }
        Pass::Clique => {
            format!("{} conflicts, {} objectives", stats.conflict_pairs, stats.objectives)
        }
        Pass::Parity => format!("{} XOR constraints", stats.xor_constraints),
        Pass::Path => format!("{} pairs filtered", stats.path_pairs),
        Pass::ModifiedPath => format!("{} pairs filtered", stats.modified_path_pairs),
        Pass::Hyper => format!("{} resolvents", stats.resolvents),
        Pass::Cardinality => {
            format!(
                "{} constraints, {} tight counts",
                stats.cardinality_constraints, stats.tight_counts
            )
        }
        Pass::Weights => format!("{} linear programs", stats.linear_programs),
        Pass::Propagator => format!("{} conflicts from counts", stats.counted_conflicts),
        _ => format!("{} flips", stats.flips),
    };
    let PassStats { fixed, clauses, ticks, .. } = pass;
    let ending = if pass.out_of_budget { ", out of budget" } else { "" };
    format!("{findings}; {fixed} variables fixed, {clauses} clauses added; {ticks} ticks{ending}")
}
