//! Standard output and standard error, without the panics of `println!`.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

/// Writes results to standard output. A reader that has gone away, as `head` does, is no error.
pub fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        Err(error) => {
            let message = format!("cannot write to standard output: {error}");
            Err(io::Error::new(error.kind(), message))
        }
        Ok(()) => Ok(()),
    }
}

/// Writes `text` to standard output as it is.
pub fn print(text: impl Display) -> io::Result<()> {
    print_with(|out| write!(out, "{text}"))
}

/// Writes a line to standard error.
pub fn note(line: impl Display) {
    // If standard error is closed there is nowhere left to complain.
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub fn warning(message: impl Display) {
    note(format_args!("warning: {message}"));
}

/// Reports an error, and hands `status` back for returning.
pub fn fail(message: impl Display, status: u8) -> u8 {
    note(format_args!("error: {message}"));
    status
}
