//! Collects a file out of sight, and moves it to its destination once it is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

/// Names for a file that is already open, perhaps with other output in it.
const OPEN_STREAMS: [&str; 4] = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];

/// A buffered file that replaces its destination on [`Output::commit`].
///
/// Until then the bytes are in a file without a name, so an `Output` that is dropped, or whose
/// process is killed, leaves nothing behind. A destination that is not a regular file, such as a
/// pipe or `/dev/stdout`, is written directly.
#[derive(Debug)]
pub struct Output {
    writer: BufWriter<File>,
    /// `None` when the writer is the destination.
    destination: Option<PathBuf>,
}

impl Output {
    /// Starts a file for `path`.
    ///
    /// # Errors
    ///
    /// If nothing can be written there.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        // Opening an existing file tests the right to write it, which renaming would not.
        match File::options().append(true).open(path) {
            Ok(file) => {
                let is_stream = OPEN_STREAMS.iter().any(|stream| path.starts_with(stream));
                if is_stream || !file.metadata()?.is_file() {
                    return Ok(Self { writer: BufWriter::new(file), destination: None });
                }
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
        let destination = link_target(path)?;
        // Says plainly that the folder is missing, where the next call would name a temporary file.
        fs::metadata(folder_of(&destination))?;
        let scratch = tempfile::tempfile_in(folder_of(&destination))?;
        let writer = BufWriter::with_capacity(1 << 16, scratch);
        Ok(Self { writer, destination: Some(destination) })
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
    pub fn commit(mut self) -> io::Result<()> {
        self.writer.flush()?;
        let Some(destination) = &self.destination else { return Ok(()) };
        // No portable call gives the scratch file a name, so it is copied to one that has.
        let mut draft = tempfile::Builder::new()
            .prefix(".cliqueplan-")
            .make_in(folder_of(destination), |draft| File::create_new(draft))?;
        if let Ok(existing) = fs::metadata(destination) {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        let scratch = self.writer.get_mut();
        scratch.rewind()?;
        io::copy(scratch, draft.as_file_mut())?;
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

/// Where `path` leads, so that a symbolic link is kept and its file replaced. A loop of links has
/// already failed to open.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    let mut target = std::path::absolute(path)?;
    while let Ok(next) = fs::read_link(&target) {
        target = folder_of(&target).join(next);
    }
    Ok(target)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}
