//! Collects a file out of sight, and moves it to its destination once it is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use super::archive::Archive;
use super::location::{Location, duplicate, folder_of, is_dash, standard_stream_at};
use super::pack::Packer;

/// A buffered file that replaces its destination on [`Output::commit`].
///
/// Until then the bytes are in a file without a name, so an `Output` that is dropped, or whose
/// process is killed, leaves nothing behind. A destination that is not a regular file, such as a
/// pipe or `/dev/stdout`, is written directly.
#[derive(Debug)]
pub struct Output {
    writer: BufWriter<Packer>,
    /// `None` when the writer is the destination.
    destination: Option<PathBuf>,
}

impl Output {
    /// Starts a file for `path`, which holds the bytes as they are written.
    ///
    /// # Errors
    ///
    /// If nothing can be written there.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let (file, destination) = start(path.as_ref())?;
        Self::new(file, destination, None)
    }

    /// Starts what `path` means on a command line. `-` is standard output, and a name that ends in
    /// `.gz`, `.bz2`, `.xz`, `.lzma` or `.zst` is compressed.
    ///
    /// # Errors
    ///
    /// If nothing can be written there.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let (file, destination) =
            if is_dash(path) { (duplicate(io::stdout())?, None) } else { start(path)? };
        Self::new(file, destination, Archive::of_name(path))
    }

    fn new(file: File, destination: Option<PathBuf>, archive: Option<Archive>) -> io::Result<Self> {
        Ok(Self {
            writer: BufWriter::with_capacity(1 << 16, Packer::new(archive, file)?),
            destination,
        })
    }

    /// Whether the bytes go to their destination directly, so that no file is replaced.
    pub fn is_stream(&self) -> bool {
        self.destination.is_none()
    }

    /// Writes `contents` to `path`, whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file cannot be written. The destination is then unchanged.
    pub fn write_whole(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> io::Result<()> {
        let mut output = Self::create(path)?;
        output.write_all(contents.as_ref())?;
        output.commit()
    }

    /// Puts the finished file in place.
    ///
    /// # Errors
    ///
    /// If the last bytes cannot be written or the file cannot be moved.
    pub fn commit(self) -> io::Result<()> {
        let mut scratch = self.writer.into_inner().map_err(|error| error.into_error())?.finish()?;
        let Some(destination) = &self.destination else { return Ok(()) };
        // No portable call gives the scratch file a name, so it is copied to one that has.
        let mut draft = draft_in(folder_of(destination))?;
        if let Ok(existing) = fs::metadata(destination) {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        scratch.rewind()?;
        io::copy(&mut scratch, draft.as_file_mut())?;
        draft.persist(destination)?;
        Ok(())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// A hidden file with the permissions of any new one. It is removed unless it is given a name.
pub(crate) fn draft_in(folder: &Path) -> io::Result<tempfile::NamedTempFile> {
    tempfile::Builder::new().prefix(".cliqueplan-").make_in(folder, |draft| File::create_new(draft))
}

/// The file to write to, and the name that it is to have in the end unless it is a stream.
fn start(path: &Path) -> io::Result<(File, Option<PathBuf>)> {
    // Opening an existing file tests the right to write it, which renaming would not.
    let append = || File::options().append(true).open(path);
    let Location::Name(destination) = Location::of(path)? else {
        return Ok((standard_stream_at(path).map_or_else(append, Ok)?, None));
    };
    match append() {
        Ok(file) if !file.metadata()?.is_file() => return Ok((file, None)),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    Ok((tempfile::tempfile_in(folder_of(&destination))?, Some(destination)))
}
