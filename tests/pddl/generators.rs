//! Generated and bundled tasks are clean, repeatable and solvable.

use cliqueplan::generate::tasks::{Dwr, Hanoi, Planes, bundled};
use cliqueplan::planning::pddl::Task;

use crate::{run, text};

#[test]
fn bundled_tasks_are_read_without_a_warning() {
    for task in bundled() {
        assert!(
            task.problem().contains(task.name()) && task.name().starts_with(task.domain_name())
        );
        assert_eq!(Task::parse(task.domain(), task.problem()).unwrap().warnings(), []);
    }
}

#[test]
fn the_seed_decides_the_task() {
    let problems = |seed| {
        let tasks = [
            Dwr::new(4, 2, 1, 9).seed(seed).generate(),
            Hanoi::new(9, 4, 2).seed(seed).generate(),
            Planes::new(5, 4, 9, 7).seed(seed).generate(),
        ];
        tasks.map(|task| task.unwrap().problem().split_once(":init").unwrap().1.to_owned())
    };
    assert_eq!(problems(1), problems(1));
    assert!(problems(1).iter().zip(problems(2)).all(|(first, second)| *first != second));
}

#[test]
fn generated_tasks_are_solvable() {
    let folder = tempfile::tempdir().unwrap();
    let kinds = [
        "dwr --locations 2 --containers 3",
        "dwr --locations 3 --robots 2 --containers 2",
        "hanoi --discs 3 --pegs 4",
        "planes --planes 1 --tankers 1 --distance 4 --fuel 3",
        "planes --planes 1 --tankers 2 --distance 5 --fuel 3",
    ];
    for (kind, seed) in kinds.iter().flat_map(|kind| [1, 2, 3].map(|seed| (kind, seed))) {
        assert!(
            run(folder.path(), &format!("generate {kind} --seed {seed} -o new")).status.success()
        );
        let output = run(folder.path(), "plan new/domain.pddl new/problem.pddl");
        assert!(output.status.success(), "{kind} {seed}: {}", text(&output.stderr));
    }
}

#[test]
fn three_discs_take_fourteen_steps() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), "generate hanoi --discs 3 --pegs 3 --hands 1 -o .");
    let output = run(folder.path(), "plan domain.pddl problem.pddl");
    assert!(text(&output.stdout).contains("; steps = 14\n"));
}

#[test]
fn impossible_and_enormous_sizes_are_refused() {
    const MAX: u32 = u32::MAX;
    let refusals = [
        (Hanoi::new(3, 2, 1).generate(), "3 pegs"),
        (Dwr::new(2, 2, 1, 1).generate(), "more locations than robots"),
        (Planes::new(1, 1, 5, 3).generate(), "a distance of 4"),
        (Hanoi::new(MAX, MAX, MAX).generate(), "over the limit"),
        (Dwr::new(MAX, 1, MAX, MAX).generate(), "over the limit"),
        (Planes::new(MAX, MAX, MAX, MAX).generate(), "over the limit"),
    ];
    for (result, mention) in refusals {
        assert!(result.unwrap_err().to_string().contains(mention));
    }
}
