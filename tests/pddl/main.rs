//! Reading PDDL and plans, validating, generating tasks, and writing files.

mod cases;
mod editors;
mod files;
mod generators;
mod limits;
mod messages;
mod mutation;
mod plans;
mod slips;
mod step_rule;
mod verdicts;

use std::path::Path;
use std::process::Output;

use cliqueplan::planning::pddl::Task;
use cliqueplan::planning::plan::{Plan, validate};

const DOMAIN: &str = "\
(define (domain post)
  (:requirements :adl :action-costs)
  (:types van parcel - thing town)
  (:constants depot - town)
  (:predicates (at ?x - thing ?t - town) (in ?p - parcel ?v - van) (road ?a ?b - town))
  (:functions (total-cost) (toll ?a ?b - town) - number)
  (:action load
    :parameters (?p - parcel ?v - van ?t - town)
    :precondition (and (at ?p ?t) (at ?v ?t) (not (in ?p ?v)))
    :effect (and (in ?p ?v) (increase (total-cost) 0.1)))
  (:action drive
    :parameters (?v - van ?from ?to - town)
    :precondition (and (at ?v ?from)
                       (road ?from ?to))
    :effect (and (at ?v ?to) (not (at ?v ?from))
                 (increase (total-cost) (toll ?from ?to))
                 (forall (?p - parcel)
                   (when (in ?p ?v) (and (at ?p ?to) (not (at ?p ?from))))))))
";

const PROBLEM: &str = "\
(define (problem monday)
  (:domain post)
  (:objects red - van box tube - parcel york - town)
  (:init (at red depot) (at box depot) (at tube depot)
         (road depot york) (road york depot)
         (= (toll depot york) 0.4))
  (:goal (forall (?p - parcel) (at ?p york)))
  (:metric minimize (total-cost)))
";

const PLAN: &str = "\
; step 1
(load box red depot)
(load tube red depot)
; step 2
(drive red depot york)
; steps = 2
; cost = 0.6 (general cost)
";

/// The plan in our format if it is valid, or else what is wrong.
fn verdict(task: &Task, plan: &str) -> Result<String, String> {
    let plan = Plan::parse(plan).map_err(|error| error.to_string())?;
    validate(task, &plan).map(|valid| plan.to_ipc(&valid)).map_err(|fault| fault.to_string())
}

/// Runs the command in `folder`. `arguments` are parted by spaces.
fn run(folder: &Path, arguments: &str) -> Output {
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("cliqueplan");
    command.timeout(std::time::Duration::from_secs(60));
    command.current_dir(folder).args(arguments.split(' ')).output().unwrap()
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

/// A folder with the files `domain`, `problem` and `plan`.
fn sample_folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in [("domain", DOMAIN), ("problem", PROBLEM), ("plan", PLAN)] {
        std::fs::write(folder.path().join(name), contents).unwrap();
    }
    folder
}
