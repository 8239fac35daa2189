//! An output that the user named. It is opened once, before the work, so that a bad path does not
//! cost a whole search and the reader of a pipe sees one stream.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use cliqueplan::Control;
use cliqueplan::files::{Output, check_outputs};
use rustix::fs::{Mode, OFlags};

use super::console;

/// How long a named pipe may be without a reader before the user is told.
const SILENT_WAIT: Duration = Duration::from_secs(1);

pub fn is_standard_output(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The outputs of one run. When it is dropped, it names the older files that the run did not
/// replace, lest one be taken for its result.
pub struct Outputs {
    control: Control,
    /// The files that were there, with their inodes. Replacing a file gives it another.
    older: Vec<(PathBuf, u64)>,
}

impl Outputs {
    /// Refuses `outputs` that would replace one of the `inputs`, or each other.
    pub fn new(
        inputs: &[&Path],
        outputs: &[Option<&Path>],
        control: &Control,
    ) -> Result<Self, String> {
        let outputs = Vec::from_iter(outputs.iter().copied().flatten());
        check_outputs(inputs, &outputs).map_err(|error| error.to_string())?;
        Ok(Self { control: control.clone(), older: Vec::new() })
    }

    pub fn open(&mut self, path: &Path) -> Result<Destination, String> {
        // Held until the pipe is open again, or its reader would see an end.
        let _writer = wait_for_reader(path, &self.control).map_err(cannot_write(path))?;
        let output = Output::open(path).map_err(cannot_write(path))?;
        if !output.is_stream() {
            self.remember_if_older(path);
        }
        Ok(Destination { path: path.to_owned(), output })
    }

    /// For a file that the run is to replace.
    pub fn remember_if_older(&mut self, path: &Path) {
        let older = fs::metadata(path).ok().filter(|it| it.len() > 0);
        self.older.extend(older.map(|metadata| (path.to_owned(), metadata.ino())));
    }

    pub fn open_if_named(&mut self, path: Option<&Path>) -> Result<Option<Destination>, String> {
        path.map(|path| self.open(path)).transpose()
    }

    /// Replaces the file of `destination`, which is no stream, and leaves it open for a last text.
    pub fn write_interim(&mut self, destination: &Destination, text: &str) -> Result<(), String> {
        let path = &destination.path;
        let output = Output::open(path).map_err(cannot_write(path))?;
        Destination { path: path.clone(), output }.fill_with_text(text)?;
        // A later version may get the inode that the older file has just given up.
        self.older.retain(|(older, _)| older != path);
        Ok(())
    }
}

impl Drop for Outputs {
    fn drop(&mut self) {
        for (path, inode) in &self.older {
            if fs::metadata(path).is_ok_and(|metadata| metadata.ino() == *inode) {
                let name = path.display();
                console::warning(format_args!(
                    "{name} was not replaced: it is older than this run"
                ));
            }
        }
    }
}

pub struct Destination {
    path: PathBuf,
    pub output: Output,
}

impl Destination {
    pub fn write(
        &mut self,
        write: impl FnOnce(&mut Output) -> io::Result<()>,
    ) -> Result<(), String> {
        explained(write(&mut self.output), &self.path)
    }

    /// Writes the rest, and puts the file in place.
    pub fn fill(mut self, write: impl FnOnce(&mut Output) -> io::Result<()>) -> Result<(), String> {
        explained(write(&mut self.output).and_then(|()| self.output.commit()), &self.path)
    }

    pub fn fill_with_text(self, text: &str) -> Result<(), String> {
        self.fill(|out| io::Write::write_all(out, text.as_bytes()))
    }
}

/// A reader of standard output that has gone away, as `head` does, is no error.
fn explained(result: io::Result<()>, path: &Path) -> Result<(), String> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe && is_standard_output(path) => {
            Ok(())
        }
        result => result.map_err(cannot_write(path)),
    }
}

fn cannot_write(path: &Path) -> impl Fn(io::Error) -> String {
    let name = if is_standard_output(path) { "to standard output".as_ref() } else { path };
    move |error| format!("cannot write {}: {error}", name.display())
}

/// Opens `path` if it is a named pipe. A plain `open` would wait in silence, and past every limit.
fn wait_for_reader(path: &Path, control: &Control) -> io::Result<Option<File>> {
    if is_standard_output(path) || !fs::metadata(path).is_ok_and(|it| it.file_type().is_fifo()) {
        return Ok(None);
    }
    let mut silent_until = Some(Instant::now() + SILENT_WAIT);
    loop {
        match rustix::fs::open(path, OFlags::WRONLY | OFlags::NONBLOCK, Mode::empty()) {
            Err(rustix::io::Errno::NXIO) => std::thread::sleep(Duration::from_millis(5)),
            // Any other fault is reported when the output is opened.
            result => return Ok(result.ok().map(File::from)),
        }
        control
            .check()
            .map_err(|stop| io::Error::other(format!("{stop}: the pipe has no reader")))?;
        if silent_until.take_if(|until| Instant::now() >= *until).is_some() {
            console::note(format_args!(
                "note: waiting for a reader of the pipe {}",
                path.display()
            ));
        }
    }
}
