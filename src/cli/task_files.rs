//! The arguments that name a task: a domain and a problem, or a problem alone.

use std::path::PathBuf;

use cliqueplan::planning::pddl::find_domain;

use super::{check, console};

#[derive(clap::Args)]
pub struct TaskArguments {
    /// The PDDL domain; or the problem alone, whose domain is then looked up beside it
    #[arg(value_name = "DOMAIN")]
    first: PathBuf,
    /// The PDDL problem
    #[arg(value_name = "PROBLEM")]
    second: Option<PathBuf>,
}

pub struct TaskFiles {
    pub domain: PathBuf,
    pub problem: PathBuf,
}

impl TaskArguments {
    /// A failure is printed, and is the exit status.
    pub fn files(&self, quiet: bool) -> Result<TaskFiles, u8> {
        if let Some(problem) = self.second.clone() {
            return Ok(TaskFiles { domain: self.first.clone(), problem });
        }
        let problem = self.first.clone();
        let domain = find_domain(&problem).map_err(|error| check::refuse(&error, quiet))?;
        if domain != problem && !quiet {
            console::note(format_args!("note: the domain is {}", domain.display()));
        }
        Ok(TaskFiles { domain, problem })
    }
}
