//! Appends records to a results file so that a kill at any moment loses no stored run.
//!
//! A record is one line, written with one call and synced. The worst that a kill or a full disk
//! leaves is a torn last line, which the next opening removes; that run is then made again.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::results::{parse, without_torn_line};
use super::{Error, Record};

/// A results file, locked against other batches, and the records in it.
#[derive(Debug)]
pub(super) struct Journal {
    path: PathBuf,
    file: File,
    pub records: Vec<Record>,
}

impl Journal {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let refuse = |cause| Err(Error::Unusable(format!("{} {cause}", path.display())));
        let opened = File::options().read(true).append(true).create(true).open(path);
        let mut file = opened.map_err(Error::at(path))?;
        if !file.metadata().map_err(Error::at(path))?.is_file() {
            return refuse("is not a regular file, so it cannot hold results");
        }
        // Some cluster file systems have no locks; that alone is no reason to refuse.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return refuse("is being written by another `cliqueplan bench`");
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(Error::at(path))?;
        let text = String::from_utf8_lossy(&bytes);
        let whole = without_torn_line(&text);
        let records = parse(path, whole)?;
        end_with_whole_line(&mut file, &bytes, whole.len() < text.len())
            .map_err(Error::at(path))?;
        Ok(Self { path: path.to_owned(), file, records })
    }

    pub fn append(&mut self, record: Record) -> Result<&Record, Error> {
        let mut write = || {
            let mut line = serde_json::to_vec(&record)?;
            line.push(b'\n');
            self.file.write_all(&line)?;
            self.file.sync_data()
        };
        write().map_err(Error::at(&self.path))?;
        Ok(self.records.push_mut(record))
    }
}

fn end_with_whole_line(file: &mut File, bytes: &[u8], torn: bool) -> io::Result<()> {
    let last_line = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    if torn {
        file.set_len(last_line as u64)
    } else if last_line < bytes.len() {
        file.write_all(b"\n")
    } else {
        Ok(())
    }
}
