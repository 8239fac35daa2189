//! Waits for a child, and gets the kernel's account of what it used.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ExitStatus};
use std::time::{Duration, Instant};

const MAXRSS_UNIT: u64 = if cfg!(target_os = "macos") { 1 } else { 1024 };

/// The end of a process. The figures include the children that it waited for.
pub(super) struct Exit {
    pub status: ExitStatus,
    pub time: Instant,
    pub cpu: Duration,
    /// An upper bound: Linux counts our own size, which the child had until its `exec`.
    pub peak_bytes: u64,
}

impl Exit {
    /// The peak, if it is too large to have been inherited from us.
    pub fn certain_peak_bytes(&self) -> Option<u64> {
        (self.peak_bytes > crate::peak_memory_bytes().unwrap_or(0)).then_some(self.peak_bytes)
    }
}

pub(super) fn for_exit(child: Child) -> io::Result<Exit> {
    let mut status = 0;
    // SAFETY: `rusage` holds only integers, for which zero is a value.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // Neither std nor rustix gives the usage of one child, and `getrusage` would mix up the jobs.
    // SAFETY: both pointers are to live locals, and `child` is ours, so nothing else reaps it.
    while unsafe { libc::wait4(child.id().cast_signed(), &raw mut status, 0, &raw mut usage) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    let duration = |time: libc::timeval| {
        Duration::from_secs(time.tv_sec as u64) + Duration::from_micros(time.tv_usec as u64)
    };
    Ok(Exit {
        status: ExitStatus::from_raw(status),
        time: Instant::now(),
        cpu: duration(usage.ru_utime) + duration(usage.ru_stime),
        peak_bytes: usage.ru_maxrss as u64 * MAXRSS_UNIT,
    })
}
