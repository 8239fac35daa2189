//! One machine's part of an experiment.

use std::str::FromStr;

use super::Error;

/// Part `I` of `N`, written `I/N` and counted from 1.
///
/// Tasks are dealt out in turn. All runs of a task fall to one shard, so that solvers are compared
/// on the same machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// The whole experiment.
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    /// What sets this shard's files apart from the others', such as `-2-of-8`.
    pub fn file_suffix(self) -> String {
        match self {
            Self::WHOLE => String::new(),
            Self { number, count } => format!("-{number}-of-{count}"),
        }
    }

    pub(super) fn pick<T>(self, tasks: Vec<T>) -> Vec<T> {
        tasks.into_iter().skip(self.number - 1).step_by(self.count).collect()
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parts = text.split_once('/').map(|(number, count)| (number.parse(), count.parse()));
        match parts {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
                Ok(Self { number, count })
            }
            _ => Err(Error::Unusable("expected I/N with I from 1 to N, such as 2/8".into())),
        }
    }
}
