//! Plans a task that is given as two strings.

use cliqueplan::Control;
use cliqueplan::planning::{Options, pddl::Task, solve};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let domain = include_str!("../domains/hanoi/domain.pddl");
    let problem = include_str!("../domains/hanoi/hanoi-d4-p3-h2.pddl");
    let options = Options::new().on_progress(|now| eprintln!("at least {}", now.lower_bound()));
    let control = Control::new().with_time_limit(std::time::Duration::from_secs(10));
    let outcome = solve(&Task::parse(domain, problem)?, &options, &control)?;
    for step in outcome.plan().ok_or("no plan")?.steps() {
        println!("{}", Vec::from_iter(step.iter().map(ToString::to_string)).join(" "));
    }
    Ok(())
}
