//! Standard output and standard error, without the panics of `println!`.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const ERASE_LINE: &str = "\r\x1b[K";
const WRAPPING_OFF: &str = "\x1b[?7l";
const WRAPPING_ON: &str = "\x1b[?7h";

/// Whether a transient line is on the terminal. It changes only under the lock of standard error.
static HAS_TRANSIENT_LINE: AtomicBool = AtomicBool::new(false);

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

/// Writes a line to standard error, in place of a transient one.
pub fn note(line: impl Display) {
    replace_transient_line(&format!("{line}\n"), false);
}

pub fn warning(message: impl Display) {
    note(format_args!("warning: {message}"));
}

/// Reports an error, and hands `status` back for returning.
pub fn fail(message: impl Display, status: u8) -> u8 {
    note(format_args!("error: {message}"));
    status
}

/// Whether standard error is a terminal that can erase a line.
pub fn can_show_transient_line() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_some_and(|name| name != "dumb")
}

/// Shows a line on standard error until the next one is written there.
pub fn show_transient_line(line: impl Display) {
    // Of a line that wrapped, only the last row would be erased.
    replace_transient_line(&format!("{WRAPPING_OFF}{line}{WRAPPING_ON}"), true);
}

pub fn erase_transient_line() {
    // Asked first, since a job that is blocked on a full pipe holds the lock.
    if HAS_TRANSIENT_LINE.load(Relaxed) {
        replace_transient_line("", false);
    }
}

/// It does not allocate: a thread that runs out of memory stops for good, with its locks.
fn replace_transient_line(text: &str, is_transient: bool) {
    let mut stderr = io::stderr().lock();
    let erasure = if HAS_TRANSIENT_LINE.swap(is_transient, Relaxed) { ERASE_LINE } else { "" };
    // If standard error is closed there is nowhere left to complain.
    let _ = [erasure, text].iter().try_for_each(|part| stderr.write_all(part.as_bytes()));
}
