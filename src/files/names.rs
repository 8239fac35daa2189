//! What a folder holds, and what the name of a file says.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::Archive;

/// The entries of `folder` in order, without the hidden ones.
pub(crate) fn visible_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut entries = fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_cached_key(fs::DirEntry::file_name);
    Ok(entries.iter().map(fs::DirEntry::path).collect())
}

/// Both in lower case, and without an extension for compression.
pub(crate) fn stem_and_extension(file: &Path) -> (String, String) {
    let plain = if Archive::of_name(file).is_some() { &file.with_extension("") } else { file };
    let name = plain.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    (stem.to_owned(), extension.to_owned())
}
