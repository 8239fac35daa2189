//! Repeats the papers' experiments on a folder of benchmark files, and prints them as Markdown:
//!
//! ```text
//! cargo run --release --example paper_tables -- FOLDER [TABLE...]
//! ```
//!
//! The tables are `counting`, `paths`, `chains`, `islands` and `walks`. Files are found by their
//! usual names anywhere below the folder, and a row whose file is missing says so.

mod chains;
mod counting;
mod islands;
mod paths;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use cliqueplan::Control;
use cliqueplan::files::Input;
use cliqueplan::sat::{Formula, Options, Pass, Solution, Solver};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
type Table = fn(&Files) -> Result;

const TIME_LIMIT: Duration = Duration::from_secs(10);
const TABLES: [(&str, Table); 5] = [
    ("counting", counting::table),
    ("paths", paths::table),
    ("chains", chains::table),
    ("islands", islands::tables),
    ("walks", islands::walks),
];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[String]) -> Result {
    let is_table = |wanted: &String| TABLES.iter().any(|(name, _)| name == wanted);
    let Some((folder, wanted)) = arguments.split_first().filter(|(_, w)| w.iter().all(is_table))
    else {
        return Err("expected a folder, then any of counting, paths, chains, islands, walks".into());
    };
    let mut files = Files::default();
    files.scan(Path::new(folder)).map_err(|error| format!("cannot read {folder}: {error}"))?;
    let chosen =
        TABLES.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|w| w == name));
    chosen.into_iter().try_for_each(|(_, table)| table(&files))
}

/// The files below a folder, by the key of their names.
#[derive(Default)]
struct Files(BTreeMap<String, PathBuf>);

impl Files {
    fn scan(&mut self, folder: &Path) -> std::io::Result<()> {
        for entry in folder.read_dir()? {
            let entry = entry?;
            if entry.file_type()?.is_dir() {
                self.scan(&entry.path())?;
            } else if let Some((name, _)) = entry.file_name().to_string_lossy().split_once(".cnf") {
                self.0.insert(key(name), entry.path());
            }
        }
        Ok(())
    }

    /// Prints a row that starts with `name`, and goes on with what `cells` makes of that file.
    fn row(&self, name: &str, cells: impl FnOnce(&Formula) -> Result<String>) -> Result {
        let rest = match self.0.get(&key(name)) {
            Some(path) => cells(&Formula::read(Input::open(path)?)?)?,
            None => "no such file".to_owned(),
        };
        println!("| {name} | {rest} |");
        Ok(())
    }
}

/// Collections differ in separators, leading zeros and suffixes: `chnl-010x011.shuffled`.
fn key(name: &str) -> String {
    let name = name.replace("shuffled", "").replace("uns_rcr", "").replace('x', "_");
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let word = |run: &[u8]| {
        let kept =
            run.iter().skip_while(|&&byte| byte == b'0').filter(|b| b.is_ascii_alphanumeric());
        kept.map(|&byte| char::from(byte)).collect::<String>()
    };
    runs.map(word).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn heading(columns: &str) {
    println!("\n| {columns} |\n|{}", "---|".repeat(columns.split('|').count()));
}

fn options(passes: &[Pass], search: bool) -> Options {
    let mut options = Options::default();
    (options.passes, options.search) = (passes.to_vec(), search);
    options
}

/// The solution within the time limit, and the seconds that it took.
fn timed(formula: &Formula, options: Options) -> Result<(Solution, f64)> {
    let (started, control) = (Instant::now(), Control::new().with_time_limit(TIME_LIMIT));
    let solution = Solver::new(formula).options(options).control(&control).solve()?;
    Ok((solution, started.elapsed().as_secs_f64()))
}
