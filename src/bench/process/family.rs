//! Follows a run's processes through `/proc`: those in its group, and their descendants that left
//! it, as `timeout` and `setsid` do. Without `/proc` the family is empty.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

pub(super) struct Family {
    group: i32,
    members: HashSet<i32>,
    /// The processes at the last look. Only newcomers are examined, which keeps a look cheap.
    known: BTreeSet<i32>,
}

/// The fields of `/proc/PID/stat` that matter here.
struct Stat {
    parent: i32,
    group: i32,
    /// User and system time, its own and that of the children it waited for.
    ticks: u64,
    resident_pages: u64,
}

impl Family {
    /// Call this before the run starts: no process that exists now is a member.
    pub fn of_group(group: i32) -> Self {
        Self { group, members: HashSet::new(), known: living() }
    }

    pub fn adopt(&mut self, pid: i32) {
        self.members.insert(pid);
    }

    /// The processor time so far, and the resident bytes now.
    pub fn measure(&mut self) -> (Duration, u64) {
        self.refresh();
        let stats = self.members.iter().filter_map(|&pid| Stat::read(pid));
        let (ticks, pages) =
            stats.fold((0, 0), |sum, stat| (sum.0 + stat.ticks, sum.1 + stat.resident_pages));
        let millis = ticks * 1000 / rustix::param::clock_ticks_per_second();
        (Duration::from_millis(millis), pages * rustix::param::page_size() as u64)
    }

    pub fn kill(&mut self) {
        self.refresh();
        for pid in self.members.drain().filter_map(Pid::from_raw) {
            // It may have ended by itself just now.
            let _ = kill_process(pid, Signal::KILL);
        }
    }

    fn refresh(&mut self) {
        let living = living();
        // In rising order, so that a parent is met before its children.
        for &pid in living.difference(&self.known) {
            let belongs =
                |stat: Stat| stat.group == self.group || self.members.contains(&stat.parent);
            if Stat::read(pid).is_some_and(belongs) {
                self.members.insert(pid);
            }
        }
        self.members.retain(|pid| living.contains(pid));
        self.known = living;
    }
}

fn living() -> BTreeSet<i32> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).collect()
}

impl Stat {
    fn read(pid: i32) -> Option<Self> {
        let bytes = fs::read(format!("/proc/{pid}/stat")).ok()?;
        let text = String::from_utf8_lossy(&bytes);
        // Field 2 is the program's name in parentheses, and may hold anything.
        let fields: Vec<_> = text.rsplit_once(')')?.1.split_whitespace().collect();
        // Numbered as in proc_pid_stat(5).
        let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
        Some(Self {
            parent: field(4)?.try_into().ok()?,
            group: field(5)?.try_into().ok()?,
            ticks: (14..=17).map(field).sum::<Option<_>>()?,
            resident_pages: field(24)?,
        })
    }
}
