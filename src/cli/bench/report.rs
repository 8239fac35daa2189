//! `cliqueplan bench report`: merges results files, and prints or writes their report.

use std::error::Error;
use std::path::{Path, PathBuf};

use cliqueplan::Control;
use cliqueplan::bench::Results;
use cliqueplan::report::{Comparison, Format};

use crate::cli::console;
use crate::cli::destination::{Outputs, is_standard_output};

/// Merge results files, and report coverage, PAR-2, speed ratios and plan quality
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cliqueplan bench report ipc-*.jsonl --html ipc.html")]
pub struct Args {
    /// Results files, such as those of an experiment's shards
    #[arg(value_name = "RESULTS", required = true)]
    files: Vec<PathBuf>,
    /// How to print the tables
    #[arg(long, value_enum, default_value = "text")]
    format: FormatName,
    /// Print a row for each run, with the folder of its logs, in place of the summary
    #[arg(long)]
    runs: bool,
    /// The solver that speeds are relative to [default: the experiment's first]
    #[arg(long, value_name = "NAME")]
    baseline: Option<String>,
    /// Also write a page with tables, plots and links to logs; `-` prints it in place of the tables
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
    let comparison = comparison.with_logs(page_folder(args.html.as_deref()));
    write_files(args, &comparison)?;
    if args.html.as_deref().is_some_and(is_standard_output) {
        return Ok(results);
    }
    let format = match args.format {
        FormatName::Text => Format::Text,
        FormatName::Markdown => Format::Markdown,
        FormatName::Csv => Format::Csv,
    };
    console::print(if args.runs { comparison.runs(format) } else { comparison.summary(format) })?;
    Ok(results)
}

/// Where the page ends up. One that goes to a stream is taken to be saved in the current folder.
fn page_folder(page: Option<&Path>) -> PathBuf {
    let is_stream = |page: &Path| is_standard_output(page) || (page.exists() && !page.is_file());
    let Some(page) = page.filter(|page| !is_stream(page)) else { return ".".into() };
    let mut path = page.canonicalize().unwrap_or_else(|_| page.into());
    path.pop();
    path
}

fn write_files(args: &Args, comparison: &Comparison) -> Result<(), String> {
    let mut files = Vec::new();
    if let Some(file) = &args.html {
        // `--html ipc-*.jsonl` would take the first shard for the page's name.
        if file.extension().is_some_and(|extension| extension == "jsonl") {
            return Err(format!("--html would overwrite the results in {}", file.display()));
        }
        files.push((file.clone(), comparison.html()));
    }
    if let Some(folder) = &args.plots {
        let unwritable = |error| format!("cannot write {}: {error}", folder.display());
        std::fs::create_dir_all(folder).map_err(unwritable)?;
        let plots = comparison.plots();
        files.extend(plots.iter().map(|plot| (folder.join(plot.file_name()), plot.svg().into())));
    }
    let inputs = Vec::from_iter(args.files.iter().map(PathBuf::as_path));
    let paths = Vec::from_iter(files.iter().map(|(path, _)| Some(path.as_path())));
    let mut outputs = Outputs::new(&inputs, &paths, &Control::new())?;
    files.iter().try_for_each(|(path, text)| outputs.open(path)?.fill_with_text(text))
}
