//! The memory that the system will let a program or solver have, which is its limit unless the host sets one.
//!
//! A control group, or a machine that is full, refuses no allocation: the kernel ends the process when it touches the
//! pages. So the limit must come first. It leaves out what the host and other solvers use, and since that changes, it
//! is read again as the memory in use grows. Only Linux has these files. Elsewhere there is no default limit.

use std::path::Path;

/// The least growth between two looks at the system. A small solver never looks.
const STRIDE: usize = 4 << 20;

/// The default limit, as of the latest look.
#[derive(Clone, Copy, Default)]
pub(crate) struct SystemLimit {
    pub bytes: Option<usize>,
    /// The memory that was in use then.
    used: usize,
}

impl SystemLimit {
    /// Looks again if the memory in use has grown enough for that to pay, or seems to be too much.
    pub fn follow(&mut self, used: usize) {
        if used.saturating_sub(self.used) > STRIDE.max(self.used / 8) || self.bytes.is_some_and(|bytes| used > bytes) {
            let read = |path: &Path| std::fs::read_to_string(path).ok();
            *self = Self { bytes: cfg!(target_os = "linux").then(|| limit(used as u64, &read)).flatten(), used };
        }
    }
}

type Reader<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// A bound on memory, and how much of it is taken by everyone.
struct Quota {
    size: u64,
    taken: u64,
}

/// An eighth is kept back for what no account counts, and for the growth between two checks.
fn limit(used: u64, read: Reader) -> Option<usize> {
    let quotas = process_quotas(read).into_iter().chain(group_quotas(read)).chain(machine_quota(read));
    let least = quotas.map(|Quota { size, taken }| size.saturating_sub(taken.saturating_sub(used))).min()?;
    usize::try_from(least / 8 * 7).ok()
}

/// The number that follows a label at the start of a line. A word such as `unlimited` is none.
fn field(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// `RLIMIT_AS` and `RLIMIT_DATA`.
fn process_quotas(read: Reader) -> Vec<Quota> {
    let limits = read("/proc/self/limits".as_ref()).unwrap_or_default();
    let quota = |(size, taken)| {
        let size = field(&limits, size)?;
        Some(Quota { size, taken: field(&read("/proc/self/status".as_ref())?, taken)? << 10 })
    };
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")].into_iter().filter_map(quota).collect()
}

/// The control group of the process and those above it. In a container only some of them are mounted.
fn group_quotas(read: Reader) -> Vec<Quota> {
    let mut quotas = Vec::new();
    for line in read("/proc/self/cgroup".as_ref()).unwrap_or_default().lines() {
        let Some((controllers, group)) = line.split_once(':').and_then(|(_, rest)| rest.split_once(":/")) else {
            continue;
        };
        let (root, size, taken, prefix) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max", "memory.current", ""),
            _ if controllers.split(',').any(|controller| controller == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_")
            }
            _ => continue,
        };
        quotas.extend(Path::new(group).ancestors().filter_map(|group| {
            let file = |name| read(&Path::new(root).join(group).join(name));
            // The first version writes "no limit" as a number near 2^63.
            let size = field(&file(size)?, "").filter(|&size| size < 1 << 62)?;
            // The kernel drops cached files before it ends a process.
            let statistics = file("memory.stat").unwrap_or_default();
            let cached = ["active_file ", "inactive_file "].map(|kind| field(&statistics, &format!("{prefix}{kind}")));
            Some(Quota { size, taken: field(&file(taken)?, "")?.saturating_sub(cached.into_iter().flatten().sum()) })
        }));
    }
    quotas
}

fn machine_quota(read: Reader) -> Option<Quota> {
    let text = read("/proc/meminfo".as_ref())?;
    let bytes = |memory, swap| Some((field(&text, memory)? + field(&text, swap).unwrap_or(0)) << 10);
    let size = bytes("MemTotal:", "SwapTotal:")?;
    Some(Quota { size, taken: size.saturating_sub(bytes("MemAvailable:", "SwapFree:")?) })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_with(used: u64, files: &[(&str, &str)]) -> Option<usize> {
        limit(used, &|path| files.iter().find(|file| Path::new(file.0) == path).map(|file| file.1.to_owned()))
    }

    #[test]
    fn the_tightest_limit_of_the_process_counts_less_what_the_host_uses() {
        let status = ("/proc/self/status", "VmSize:\t 3 kB\nVmData:\t 2 kB\n");
        let limits = |text| [("/proc/self/limits", text), status];
        assert_eq!(limit_with(0, &limits("Max data size  unlimited  unlimited  bytes")), None);
        assert_eq!(limit_with(1024, &limits("Max address space  10048  unlimited  bytes")), Some(7000));
        assert_eq!(limit_with(1024, &limits("Max data size 1824 9000\nMax address space 10048 10048")), Some(700));
    }

    #[test]
    fn a_group_above_counts_and_its_cached_files_do_not() {
        let second = [
            ("/proc/self/cgroup", "0::/a/b\n"),
            ("/sys/fs/cgroup/a/b/memory.max", "max\n"),
            ("/sys/fs/cgroup/a/memory.max", "1000\n"),
            ("/sys/fs/cgroup/a/memory.current", "900\n"),
            ("/sys/fs/cgroup/a/memory.stat", "anon 300\ninactive_file 500\nactive_file 100\n"),
        ];
        assert_eq!(limit_with(100, &second), Some(700));
        let first = [
            ("/proc/self/cgroup", "5:cpu:/\n4:memory:/docker/1f\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "800\n"),
            ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "50\n"),
        ];
        assert_eq!(limit_with(100, &first), Some(700));
    }

    #[test]
    fn the_machine_is_the_last_limit() {
        let text = "MemTotal: 10 kB\nMemAvailable: 5 kB\nSwapTotal: 4 kB\nSwapFree: 2 kB\n";
        assert_eq!(limit_with(1024, &[("/proc/meminfo", text)]), Some(7 << 10));
        assert_eq!(limit_with(1024, &[]), None);
    }

    #[test]
    fn only_a_large_solver_looks() {
        let mut limit = SystemLimit::default();
        limit.follow(STRIDE);
        assert_eq!(limit.bytes, None);
        limit.follow(STRIDE + 1);
        assert_eq!(limit.bytes.is_some(), cfg!(target_os = "linux"));
    }
}
