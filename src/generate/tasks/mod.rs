//! Planning tasks of any size: sizes and a seed in, the text of a solvable task out.
//!
//! ```
//! use cliqueplan::generate::tasks;
//! use cliqueplan::planning::pddl::Task;
//!
//! let text = tasks::Hanoi::new(4, 3, 2).generate()?;
//! assert_eq!(text.name(), "hanoi-d4-p3-h2");
//! Task::parse(text.domain(), text.problem())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dwr;
mod hanoi;
mod planes;
mod writer;

pub use self::dwr::Dwr;
pub use self::hanoi::Hanoi;
pub use self::planes::Planes;

/// A domain in `domains/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Domain {
    name: &'static str,
    text: &'static str,
}

const DWR: Domain = Domain { name: "dwr", text: include_str!("../../../domains/dwr/domain.pddl") };
const HANOI: Domain =
    Domain { name: "hanoi", text: include_str!("../../../domains/hanoi/domain.pddl") };
const PLANES: Domain =
    Domain { name: "planes", text: include_str!("../../../domains/planes/domain.pddl") };

/// A task as PDDL.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TaskText {
    domain: Domain,
    name: String,
    problem: String,
}

impl TaskText {
    /// `dwr`, `hanoi` or `planes`.
    pub fn domain_name(&self) -> &str {
        self.domain.name
    }

    /// The problem's name, which holds its sizes: `hanoi-d4-p3-h2`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text of the domain.
    pub fn domain(&self) -> &str {
        self.domain.text
    }

    /// The text of the problem.
    pub fn problem(&self) -> &str {
        &self.problem
    }
}

/// The sizes give no task that is sure to be solvable, or one too large to read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SizeError(String);

fn require(condition: bool, otherwise: &str) -> Result<(), SizeError> {
    if condition { Ok(()) } else { Err(SizeError(otherwise.to_owned())) }
}

/// Whether `text` is, byte for byte, a domain or a problem that a generator writes.
pub fn is_generated(text: &str) -> bool {
    // A problem's name holds all that it takes to make it again.
    let name = text.strip_prefix("(define (problem ").and_then(|rest| rest.split(')').next());
    [DWR, HANOI, PLANES].iter().any(|domain| domain.text == text)
        || name.and_then(task_named).is_some_and(|task| task.problem == text)
}

/// The task of a name such as `hanoi-d4-p3-h2-s7`.
fn task_named(name: &str) -> Option<TaskText> {
    let (name, seed) = match name.rsplit_once("-s") {
        Some((name, seed)) => (name, Some(seed.parse().ok()?)),
        None => (name, None),
    };
    let (domain, sizes) = name.split_once('-')?;
    let sizes = sizes.split('-').map(|size| size.get(1..)?.parse().ok());
    let task = match (domain, &sizes.collect::<Option<Vec<u32>>>()?[..]) {
        ("dwr", &[locations, robots, cranes, containers]) => {
            Dwr::new(locations, robots, cranes, containers).seed(seed?).generate()
        }
        ("hanoi", &[discs, pegs, hands]) => {
            seed.into_iter().fold(Hanoi::new(discs, pegs, hands), Hanoi::seed).generate()
        }
        ("planes", &[planes, tankers, distance, fuel]) => {
            let planes = Planes::new(planes, tankers, distance, fuel);
            seed.into_iter().fold(planes, Planes::seed).generate()
        }
        _ => return None,
    };
    task.ok()
}

/// Fourteen of the tasks in `domains/`, which every engine solves quickly.
pub fn bundled() -> Vec<TaskText> {
    macro_rules! task {
        ($domain:ident, $folder:literal, $name:literal) => {
            TaskText {
                domain: $domain,
                name: $name.to_owned(),
                problem: include_str!(concat!("../../../domains/", $folder, "/", $name, ".pddl"))
                    .to_owned(),
            }
        };
    }
    vec![
        task!(DWR, "dwr", "dwr-l2-r1-k1-c2"),
        task!(DWR, "dwr", "dwr-l2-r1-k1-c4"),
        task!(DWR, "dwr", "dwr-l2-r1-k2-c4"),
        task!(DWR, "dwr", "dwr-l3-r2-k1-c4"),
        task!(DWR, "dwr", "dwr-l4-r2-k1-c5"),
        task!(HANOI, "hanoi", "hanoi-d3-p3-h1"),
        task!(HANOI, "hanoi", "hanoi-d4-p3-h1"),
        task!(HANOI, "hanoi", "hanoi-d4-p3-h2"),
        task!(HANOI, "hanoi", "hanoi-d5-p3-h2"),
        task!(PLANES, "planes", "planes-p1-t1-d4-f3"),
        task!(PLANES, "planes", "planes-p2-t2-d4-f3"),
        task!(PLANES, "planes", "planes-p2-t2-d6-f4"),
        task!(PLANES, "planes", "planes-p3-t2-d5-f4"),
        task!(PLANES, "planes", "planes-p4-t2-d5-f4"),
    ]
}
