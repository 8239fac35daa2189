//! The passes, and every setting of a run.

use std::fmt;
use std::num::NonZeroUsize;
use std::str::FromStr;

/// One way of deciding or strengthening a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pass {
    /// Singleton propagation: conflicts between literals, failed literals and equivalences.
    Probe,
    /// Counting clauses against cliques of conflicting literals.
    Clique,
    /// Gaussian elimination on the XOR constraints that the clauses encode.
    Parity,
    /// Path consistency along sequences of clauses.
    Path,
    /// Path consistency with bounded visits to layers of conflicting literals.
    ModifiedPath,
    /// The closure under positive hyper-resolution, up to a width.
    Hyper,
    /// Local search that is confined to an island. It can only find models.
    Islands,
    /// Recovering "at most k" and "at least k" from their encodings, and counting with them.
    Cardinality,
    /// Counting with weights from a linear program.
    Weights,
    /// A second search, in which the counts prune CaDiCaL's partial assignments. It runs only
    /// beside the search, and stops unless the counts cause a fair share of its conflicts.
    Propagator,
}

impl Pass {
    /// Every pass.
    pub const ALL: &[Self] = &[
        Self::Probe,
        Self::Clique,
        Self::Parity,
        Self::Path,
        Self::ModifiedPath,
        Self::Hyper,
        Self::Islands,
        Self::Cardinality,
        Self::Weights,
        Self::Propagator,
    ];

    /// The passes that pay on most formulas.
    pub const DEFAULT: &[Self] = &[
        Self::Probe,
        Self::Clique,
        Self::Parity,
        Self::Islands,
        Self::Cardinality,
        Self::Weights,
        Self::Propagator,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Probe => "probe",
            Self::Clique => "clique",
            Self::Parity => "parity",
            Self::Path => "path",
            Self::ModifiedPath => "modified-path",
            Self::Hyper => "hyper",
            Self::Islands => "islands",
            Self::Cardinality => "cardinality",
            Self::Weights => "weights",
            Self::Propagator => "propagator",
        }
    }

    /// Whether the pass can log its steps. The others are skipped when a proof is written.
    pub fn supports_proofs(self) -> bool {
        self != Self::ModifiedPath
    }
}

impl fmt::Display for Pass {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}

/// A name that no [`Pass`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no pass `{0}`")]
pub struct UnknownPass(String);

impl FromStr for Pass {
    type Err = UnknownPass;

    fn from_str(name: &str) -> Result<Self, UnknownPass> {
        let found = Self::ALL.iter().find(|pass| pass.name() == name);
        found.copied().ok_or_else(|| UnknownPass(name.to_owned()))
    }
}

/// The settings of a run. Start from [`Options::default`] and change what you need.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The passes to run. Their order is fixed, whatever the order here.
    pub passes: Vec<Pass>,
    /// Whether CaDiCaL searches for what the passes leave open. It needs the `cadical` feature.
    pub search: bool,
    /// A factor on the budget of every pass.
    pub effort: f64,
    /// The most literals in a clause that [`Pass::Hyper`] derives.
    pub width: usize,
    /// How many sequences of clauses the path passes try.
    pub sequences: usize,
    /// Whether the local search keeps to the island. Turn it off to measure what that is worth.
    pub confined: bool,
    /// The seed of the sequences and of the local search.
    pub seed: u64,
    /// The most threads to use; `None` is the number of cores. Two run the search and the passes
    /// side by side, and more are of no use. With one, a run repeats exactly.
    pub threads: Option<NonZeroUsize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            passes: Pass::DEFAULT.to_vec(),
            search: cfg!(feature = "cadical"),
            effort: 1.0,
            width: 3,
            sequences: 2048,
            confined: true,
            seed: 0,
            threads: None,
        }
    }
}

impl Options {
    pub(super) fn thread_count(&self) -> usize {
        crate::system::threads_or_cores(self.threads)
    }
}
