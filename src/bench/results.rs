//! Reads results files, and merges them into one record for each task and solver.

use std::collections::HashMap;
use std::path::Path;

use serde::Deserialize;

use super::audit::{self, Disagreement};
use super::error::read_text;
use super::gaps::gaps;
use super::logs::RunsFolder;
use super::record::FORMAT_VERSION;
use super::{Error, Record, Setup, Shard};

/// How every record begins.
const OPENING: &str = "{\"version\":";

/// The runs of an experiment, checked against each other.
#[derive(Clone, Debug)]
pub struct Results {
    records: Vec<Record>,
    disagreements: Vec<Disagreement>,
    warnings: Vec<String>,
    /// The shards, tasks and runs of the experiment that are missing.
    pub(crate) gaps: Vec<String>,
}

impl Results {
    /// Reads and merges results files. Of a run that is there twice, the first record is kept.
    ///
    /// # Errors
    ///
    /// If a file is unreadable or malformed, or if one name stands for two tasks or two setups.
    pub fn read(paths: &[impl AsRef<Path>]) -> Result<Self, Error> {
        let (mut records, mut warnings) = (Vec::new(), Vec::new());
        for path in paths.iter().map(AsRef::as_ref) {
            let text = read_text(path)?;
            let whole = without_torn_line(&text);
            if whole.len() < text.len() {
                warnings.push(format!("{}: the last line is cut short: skipped", path.display()));
            }
            records.extend(parse(path, whole)?);
        }
        let shards = Vec::from_iter(paths.iter().filter_map(|path| Shard::of_file(path.as_ref())));
        Self::merge(records, &shards, warnings)
    }

    pub(super) fn merge(
        mut records: Vec<Record>,
        files: &[Shard],
        mut warnings: Vec<String>,
    ) -> Result<Self, Error> {
        require_comparable(&records)?;
        let mut seen = std::collections::HashSet::new();
        let count = records.len();
        records.retain(|record| seen.insert((record.task_name(), record.solver.clone())));
        if records.len() < count {
            warnings.push(format!("repeated runs skipped: {}", count - records.len()));
        }
        records.sort_by_cached_key(|record| {
            let names = (record.domain.clone(), super::suite::natural_key(&record.task));
            (names, record.position, record.solver.clone())
        });
        let disagreements =
            records.chunk_by_mut(Record::shares_task_with).flat_map(audit::cross_check).collect();
        let gaps = gaps(&records, files);
        warnings.extend_from_slice(&gaps);
        Ok(Self { records, disagreements, warnings, gaps })
    }

    /// The runs, by domain, task and solver. A claim that another run's checked answer refutes is
    /// [`super::Outcome::Wrong`] here, whatever the file says.
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// Where runs contradict each other or the suite's list.
    pub fn disagreements(&self) -> &[Disagreement] {
        &self.disagreements
    }

    pub(crate) fn disagreement_about(&self, run: &Record) -> Option<&Disagreement> {
        self.disagreements.iter().find(|found| found.concerns(run))
    }

    /// What was skipped in reading, and what is missing of the experiment.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// `text` without a last record whose writing was cut short. Any other text stays, so that a file
/// of another kind is refused rather than repaired.
pub(super) fn without_torn_line(text: &str) -> &str {
    let (whole, last) = text.split_at(text.rfind('\n').map_or(0, |end| end + 1));
    let ours = last.starts_with(OPENING) || OPENING.starts_with(last);
    let torn = serde_json::from_str::<serde::de::IgnoredAny>(last).is_err_and(|e| e.is_eof());
    if ours && torn { whole } else { text }
}

pub(super) fn parse(path: &Path, text: &str) -> Result<Vec<Record>, Error> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let runs_folder = RunsFolder::find(path);
    let record = |(number, line)| match parse_line(line) {
        Ok(record) => Ok(Record { runs_folder: runs_folder.clone(), ..record }),
        Err(why) => Err(Error::malformed(path, number, why)),
    };
    lines.map(record).collect()
}

fn parse_line(line: &str) -> Result<Record, String> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let describe = |error: serde_json::Error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        format!("not a record of `cliqueplan bench`: {cause}")
    };
    let Versioned { version } = serde_json::from_str(line).map_err(describe)?;
    if version != FORMAT_VERSION {
        return Err(format!("format version {version}; this cliqueplan reads {FORMAT_VERSION}"));
    }
    let record: Record = serde_json::from_str(line).map_err(describe)?;
    let plausible = |seconds| (0.0..1e12).contains(&seconds);
    if plausible(record.wall_seconds) && plausible(record.setup.time_limit_seconds) {
        Ok(record)
    } else {
        Err("a time is negative or too large".into())
    }
}

fn require_comparable(records: &[Record]) -> Result<(), Error> {
    let mut setups: HashMap<&str, &Setup> = HashMap::new();
    let mut checksums = HashMap::new();
    for record in records {
        let (solver, task) = (&record.solver, record.task_name());
        let fault = if record.kind != records[0].kind {
            "the results mix planning tasks and formulas".to_owned()
        } else if let Some(part) =
            setups.entry(solver).or_insert(&record.setup).difference(&record.setup)
        {
            format!("the runs of `{solver}` differ in their {part}")
        } else if *checksums.entry(task.clone()).or_insert(record.checksum) != record.checksum {
            format!("the runs on {task} were made on different files")
        } else {
            continue;
        };
        return Err(Error::Unusable(format!("{fault}, so they cannot be compared")));
    }
    Ok(())
}
