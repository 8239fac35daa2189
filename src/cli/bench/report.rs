//! `cliqueplan bench report`: merges results files, and prints or writes their report.

use std::error::Error;
use std::path::{Path, PathBuf};

use cliqueplan::bench::Results;
use cliqueplan::files::Output;
use cliqueplan::report::{Comparison, Format};

use crate::cli::console;

/// Merge results files, and report coverage, PAR-2 and speed ratios
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cliqueplan bench report ipc-*.jsonl --html ipc.html")]
pub struct Args {
    /// Results files, such as those of an experiment's shards
    #[arg(value_name = "RESULTS", required = true)]
    files: Vec<PathBuf>,
    /// How to print the tables
    #[arg(long, value_enum, default_value = "text")]
    format: FormatName,
    /// Print a row for each run, in place of the summary
    #[arg(long)]
    runs: bool,
    /// The solver that speeds are relative to [default: the experiment's first]
    #[arg(long, value_name = "NAME")]
    baseline: Option<String>,
    /// Also write a page with the tables and the plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Also write the cactus and scatter plots into this folder, as SVG files
    #[arg(long, value_name = "FOLDER")]
    plots: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatName {
    Text,
    Markdown,
    Csv,
}

pub fn run(args: &Args) -> Result<Results, Box<dyn Error>> {
    let results = Results::read(&args.files)?;
    results.warnings().iter().for_each(console::warning);
    let comparison = Comparison::new(&results, args.baseline.as_deref())?;
    if let Some(file) = &args.html {
        // `--html ipc-*.jsonl` would take the first shard for the page's name.
        if file.extension().is_some_and(|extension| extension == "jsonl") {
            return Err(format!("--html would overwrite the results in {}", file.display()).into());
        }
        Output::write_whole(file, comparison.html()).map_err(unwritable(file))?;
    }
    if let Some(folder) = &args.plots {
        std::fs::create_dir_all(folder).map_err(unwritable(folder))?;
        for plot in comparison.plots() {
            let file = folder.join(plot.file_name());
            Output::write_whole(&file, plot.svg()).map_err(unwritable(&file))?;
        }
    }
    let format = match args.format {
        FormatName::Text => Format::Text,
        FormatName::Markdown => Format::Markdown,
        FormatName::Csv => Format::Csv,
    };
    console::print(if args.runs { comparison.runs(format) } else { comparison.summary(format) })?;
    Ok(results)
}

fn unwritable(path: &Path) -> impl FnOnce(std::io::Error) -> String + '_ {
    move |error| format!("cannot write {}: {error}", path.display())
}
