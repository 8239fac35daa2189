//! `cliqueplan encode`.

use std::path::{Path, PathBuf};

use cliqueplan::Control;
use cliqueplan::certificate::{Encoding, Error};
use cliqueplan::files::Input;
use cliqueplan::planning::pddl::Task;
use cliqueplan::planning::plan::validate;
use cliqueplan::sat::read_model;

use super::check;
use super::destination::{Destination, Outputs};
use super::plan::{Ending, Limits};
use super::supervise::supervise;
use super::task_files::{TaskArguments, TaskFiles};

/// Write a DIMACS formula that has a model exactly if a plan of at most so many steps exists
#[derive(clap::Args)]
#[command(override_usage = "cliqueplan encode [OPTIONS] --steps <K> [DOMAIN] <PROBLEM>")]
#[command(after_help = "\
Exit status: 0 written, 22 out of memory or over a size limit, 23 out of time, 31 input error,
32 internal error, 34 unsupported PDDL feature, 130 interrupted

Example:
  cliqueplan encode domain.pddl problem.pddl --steps 14 -o task.cnf
  cliqueplan sat solve task.cnf > model
  cliqueplan encode domain.pddl problem.pddl --steps 14 --decode model")]
pub struct Args {
    #[command(flatten)]
    task: TaskArguments,
    /// The most steps that a plan may have
    #[arg(long, value_name = "K")]
    steps: usize,
    /// In place of the formula, write the plan in this answer of a SAT solver; `-` is standard
    /// input
    #[arg(long, value_name = "MODEL")]
    decode: Option<PathBuf>,
    /// Write to this file; a name such as `task.cnf.xz` is compressed
    #[arg(long, short, value_name = "OUT", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    #[command(flatten)]
    limits: Limits,
    /// Print no warnings
    #[arg(long, short)]
    quiet: bool,
}

pub fn run(args: Args) -> u8 {
    let control = args.limits.control();
    let files = match args.task.files(args.quiet) {
        Ok(files) => files,
        Err(status) => return status,
    };
    let inputs = [&files.domain, &files.problem].into_iter().chain(&args.decode);
    let inputs = Vec::from_iter(inputs.map(PathBuf::as_path));
    let opened = Outputs::new(&inputs, &[Some(&args.output)], &control)
        .and_then(|mut outputs| Ok((outputs.open(&args.output)?, outputs)));
    let (destination, _outputs) = match opened {
        Ok(opened) => opened,
        Err(message) => return Ending::bad_input(message).report(),
    };
    let job_control = control.clone();
    let written = supervise(&control, move || write(&args, &files, &job_control, destination));
    let finished = written
        .map_err(Ending::abandoned)
        .flatten()
        .and_then(|destination| destination.fill(|_| Ok(())).map_err(Ending::bad_input));
    finished.map_or_else(Ending::report, |()| 0)
}

/// Leaves it to the caller to put the file in place, which a job that was abandoned must not do.
fn write(
    args: &Args,
    files: &TaskFiles,
    control: &Control,
    mut to: Destination,
) -> Result<Destination, Ending> {
    let task =
        check::read_task(&files.domain, &files.problem, args.quiet).map_err(Ending::refused)?;
    let model = args.decode.as_deref().map(|path| Ok((path, model_in(path)?))).transpose()?;
    let encoding = Encoding::new(&task, args.steps, control).map_err(Ending::of_encoding)?;
    let written = match model {
        Some((path, model)) => {
            let text = plan_text(&task, &encoding, path, &model)?;
            to.write(|out| std::io::Write::write_all(out, text.as_bytes()))
        }
        None => to.write(|out| encoding.formula().write(out)),
    };
    written.map(|()| to).map_err(Ending::bad_input)
}

fn model_in(path: &Path) -> Result<Vec<i32>, Ending> {
    let input = Input::open(path);
    let input =
        input.map_err(|why| Ending::bad_input(format!("cannot read {}: {why}", path.display())))?;
    read_model(input).map_err(Ending::bad_input)
}

fn plan_text(
    task: &Task,
    encoding: &Encoding,
    path: &Path,
    model: &[i32],
) -> Result<String, Ending> {
    let plan = encoding.decode(model).map_err(|error| match error {
        Error::NoModel(_) | Error::ForeignVariable(_) => Ending::bad_input(format!(
            "{}: {error}; it must be for the same files and --steps",
            path.display()
        )),
        _ => Ending::of_encoding(error),
    })?;
    let text = plan.to_ipc(&validate(task, &plan).map_err(Ending::internal)?);
    Ok(match encoding.lower_bound() {
        bound if bound < plan.step_count() => super::plan::not_proven_shortest(bound, &text),
        _ => text,
    })
}
