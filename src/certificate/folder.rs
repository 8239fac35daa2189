//! Files that appear in a folder together or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Files under hidden names. They are removed if this is dropped.
pub(super) struct Drafts<'a> {
    folder: &'a Path,
    files: Vec<(PathBuf, NamedTempFile)>,
}

impl<'a> Drafts<'a> {
    pub fn new(folder: &'a Path) -> io::Result<Self> {
        fs::create_dir_all(folder).map(|()| Self { folder, files: Vec::new() })
    }

    /// The file that is to get `name`.
    pub fn add(&mut self, name: &str) -> io::Result<&mut File> {
        let draft = crate::files::draft_in(self.folder)?;
        Ok(self.files.push_mut((self.folder.join(name), draft)).1.as_file_mut())
    }

    /// Removes the `older` files in their order, and then names the drafts in theirs. So a file
    /// that goes first and comes last is only ever seen beside the rest of its set.
    pub fn replace(self, older: &[&str]) -> io::Result<()> {
        let remove_all = || older.iter().try_for_each(|name| remove(&self.folder.join(name)));
        remove_all()?;
        let renamed = self.files.into_iter().try_for_each(|(path, it)| it.persist(path).map(drop));
        renamed.map_err(|failure| {
            _ = remove_all();
            failure.error
        })
    }
}

fn remove(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        result => result,
    }
}
