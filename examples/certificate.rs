use cliqueplan::Control;
use cliqueplan::certificate::{Certificate, Error, Options};
use cliqueplan::planning::{self, pddl::Task};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let task = Task::read("domains/hanoi/domain.pddl", "domains/hanoi/hanoi-d3-p3-h1.pddl")?;
    let control = Control::new();
    let outcome = planning::solve(&task, &planning::Options::new(), &control)?;
    let plan = outcome.plan().expect("the discs can be moved");

    let folder = tempfile::tempdir()?;
    match Certificate::new(&task, plan, &Options::new(), &control) {
        Ok(mut certificate) => certificate.save(folder.path())?,
        Err(Error::NoSearch) => return Ok(()),
        Err(error) => return Err(error.into()),
    }
    assert!(folder.path().join("fewer.pbp").exists());
    println!("no plan has fewer than {} steps", plan.step_count());
    Ok(())
}
