//! What the system tells about the machine and this process. Only Linux does.

use std::fs::read_to_string;
use std::path::Path;

/// The most resident memory that this process has held, where the system tells (Linux).
pub fn peak_memory_bytes() -> Option<u64> {
    field_bytes("/proc/self/status", "VmHWM")
}

/// The resident memory that this process holds at the moment, where the system tells (Linux).
pub fn resident_memory_bytes() -> Option<u64> {
    field_bytes("/proc/self/status", "VmRSS")
}

/// The installed memory, or what a container or a cluster job allows this process if that is less.
/// `None` where the system does not tell (outside Linux).
pub fn usable_memory_bytes() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let allowed = group_limit(Path::new("/sys/fs/cgroup"), &groups);
    field_bytes("/proc/meminfo", "MemTotal").into_iter().chain(allowed).min()
}

pub(crate) fn processor_name() -> Option<String> {
    field("/proc/cpuinfo", "model name")
}

fn field(file: &str, name: &str) -> Option<String> {
    let text = read_to_string(file).ok()?;
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim().to_owned())
}

fn field_bytes(file: &str, name: &str) -> Option<u64> {
    let kibibytes: u64 = field(file, name)?.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024)
}

/// The lowest limit of the control groups in `groups`, of either version, and of those above them.
fn group_limit(mount: &Path, groups: &str) -> Option<u64> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => (mount.to_owned(), "memory.max"),
            "memory" => (mount.join("memory"), "memory.limit_in_bytes"),
            _ => return None,
        };
        let read = |group| read_to_string(root.join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group).ancestors().filter_map(read).min()
    };
    groups.lines().filter_map(limit_of).min()
}

/// The number of threads that a caller asked for, or else of cores.
pub(crate) fn threads_or_cores(threads: Option<std::num::NonZeroUsize>) -> usize {
    threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
}

#[cfg(test)]
mod tests {
    use super::group_limit;

    #[test]
    fn the_lowest_limit_above_a_group_holds() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("job/memory.max", "4096\n"),
            ("job/step/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "8192\n"),
        ] {
            let path = mount.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, limit).unwrap();
        }
        let limit = |groups| group_limit(mount.path(), groups);
        assert_eq!(limit("0::/job/step\n"), Some(4096));
        assert_eq!(limit("5:cpu:/job\n4:memory:/outside/the/container\n"), Some(8192));
        assert_eq!(limit("0::/\n"), None);
    }
}
