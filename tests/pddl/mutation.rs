//! Seeded damage to correct files: the readers must answer each with a value or an error,
//! and the planner must cope with every task that they let through.

use cliqueplan::Control;
use cliqueplan::planning::pddl::Task;
use cliqueplan::planning::{Engine, Options, solve};
use fastrand::Rng;

use crate::plans::{JSON, samples};
use crate::{DOMAIN, PLAN, PROBLEM, verdict};

const SPLINTERS: &str = "( ) () ( ) - ? : ; , [ ] { } \" = \n \r \t \0 é İ ẞ \u{a0} \u{feff} \u{2028} \
    1e999 -1 and or not imply forall exists when either increase object number define \
    :action :effect :parameters :types :init :goal :vars (not) (either) (=) (increase) total-cost step \
    assign scale-down < + / 0 :derived";

/// Words, and single other characters.
fn pieces(text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    for piece in text.split_inclusive([' ', '\n', '(', ')']) {
        let (word, last) = piece.split_at(piece.floor_char_boundary(piece.len() - 1));
        pieces.extend([word, last].into_iter().filter(|part| !part.is_empty()));
    }
    pieces
}

/// The list that opens at `start`, or else that one piece. Moving these keeps the balance, and so
/// reaches the code behind the check of parentheses.
fn form_at(pieces: &[&str], start: usize) -> std::ops::Range<usize> {
    let mut depth = 0;
    let length = pieces[start..].iter().position(|&piece| {
        depth += i32::from(piece == "(") - i32::from(piece == ")");
        depth <= 0
    });
    start..start + length.unwrap_or(0) + 1
}

fn mutated(text: &str, random: &mut Rng) -> String {
    let mut pieces = pieces(text);
    let splinters: Vec<_> = SPLINTERS.split(' ').collect();
    for _ in 0..random.usize(1..=3) {
        let [target, other] = [(); 2].map(|()| form_at(&pieces, random.usize(..pieces.len())));
        let replacement = match random.u8(..10) {
            0 | 1 => vec![" "],
            2..=4 => vec![random.choice(&splinters).copied().unwrap()],
            5..=7 => pieces[other].to_vec(),
            8 => [&["("], &pieces[other], &[" "], &pieces[target.clone()], &[")"]].concat(),
            _ => {
                pieces.truncate(target.end);
                continue;
            }
        };
        pieces.splice(target, replacement);
    }
    pieces.concat()
}

fn survive(seeds: std::ops::Range<u64>) {
    let sample = Task::parse(DOMAIN, PROBLEM).unwrap();
    let samples = Vec::from_iter(samples());
    let plans: Vec<_> = samples.iter().map(String::as_str).chain([PLAN, JSON]).collect();
    let (mut read, mut valid) = (0, 0);
    for seed in seeds.clone() {
        let random = &mut Rng::with_seed(seed);
        let task = match seed % 2 {
            0 => Task::parse(&mutated(DOMAIN, random), PROBLEM),
            _ => Task::parse(DOMAIN, &mutated(PROBLEM, random)),
        };
        match task {
            Ok(task) => {
                let outcome =
                    solve(&task, &Options::new().with_engine(Engine::Backward), &Control::new());
                let outcome = outcome.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
                if verdict(&task, PLAN).is_ok() {
                    assert!(
                        outcome.plan().is_some_and(|plan| plan.step_count() <= 2),
                        "seed {seed}"
                    );
                    read += 1;
                }
            }
            Err(error) => {
                assert!(!error.to_string().contains(['\0', '\r']), "seed {seed}");
                assert!(!error.to_string().contains("the parser gave up"), "seed {seed}");
            }
        }
        let plan = mutated(random.choice(&plans).unwrap(), random);
        valid += u64::from(verdict(&sample, &plan).is_ok());
    }
    // Some damage is harmless, and most is not.
    let plausible = seeds.end / 100..seeds.end / 2;
    assert!(plausible.contains(&read) && plausible.contains(&valid), "{read} and {valid}");
}

#[test]
fn damaged_numbers_rules_and_slips_cause_no_panic() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/pddl");
    let options = Options::new().with_engine(Engine::Backward).with_max_steps(3);
    for case in ["two-jugs", "cost-under-another-name", "reachable-by-rule", "two-actions-one-name"]
    {
        let read = |name| std::fs::read_to_string(root.join(case).join(name)).unwrap();
        let (files, mut solved) = (["domain.pddl", "problem.pddl"].map(read), 0);
        for seed in 0..1500 {
            let mut files = files.clone();
            files[seed % 2] = mutated(&files[seed % 2], &mut Rng::with_seed(seed as u64));
            if let Ok(task) = Task::parse_leniently(&files[0], &files[1]) {
                solve(&task, &options, &Control::new())
                    .unwrap_or_else(|it| panic!("{it}: {files:?}"));
                solved += 1;
            }
        }
        assert!(solved > 30, "{case}: {solved}");
    }
}

#[test]
fn damaged_files_cause_no_panic() {
    survive(0..3000);
}

#[test]
#[ignore = "takes minutes"]
fn many_damaged_files_cause_no_panic() {
    survive(0..1_000_000);
}
