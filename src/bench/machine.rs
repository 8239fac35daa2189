//! Describes the computer that makes the runs.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::system::{processor_name, usable_memory_bytes};

/// The computer on which a run was made.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Machine {
    /// The host name.
    pub host: String,
    /// The operating system and its release.
    pub system: String,
    /// The processor's model, or its architecture where the model is not known.
    pub processor: String,
    /// The cores that the runs could use.
    pub cores: usize,
    /// The memory that the runs could use, where the system tells.
    pub memory_mib: Option<u64>,
}

impl Machine {
    pub(super) fn current() -> Self {
        let names = rustix::system::uname();
        let text = |name: &std::ffi::CStr| name.to_string_lossy().into_owned();
        Self {
            host: text(names.nodename()),
            system: format!("{} {}", text(names.sysname()), text(names.release())),
            processor: processor_name().unwrap_or(text(names.machine())),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            memory_mib: usable_memory_bytes().map(|bytes| bytes >> 20),
        }
    }
}

/// Shows the hardware and the system without the host, so that like nodes of a cluster read alike.
impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {} cores", self.processor, self.cores)?;
        if let Some(mib) = self.memory_mib {
            write!(f, ", {} GiB", mib.div_ceil(1024))?;
        }
        write!(f, ", {}", self.system)
    }
}
