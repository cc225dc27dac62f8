//! The memory that the system will let a program or solver have, which is its limit unless the host sets one.
//!
//! A control group, or a machine that is full, refuses no allocation: the kernel ends the process when it touches the
//! pages. So the limit must come first. It leaves out what the host and other solvers use, and since that changes, it
//! is read again as the memory in use grows. Only Linux has these files. Elsewhere there is no default limit.
//!
//! The files are read here because the crates for them see no nested control group, or only some of its limits.

use std::path::Path;

/// The least growth between two looks at the system. A small solver never looks.
const STRIDE: usize = 4 << 20;

/// The default limit, as of the latest look.
#[derive(Clone, Copy, Default)]
pub(crate) struct SystemLimit {
    pub bytes: Option<usize>,
    /// The memory that was in use then.
    used: usize,
    /// What others in the process had allocated and not touched.
    untouched_by_others: u64,
}

impl SystemLimit {
    /// Looks again if the memory in use has grown enough for that to pay, or seems to be too much.
    pub fn follow(&mut self, used: usize) {
        if used.saturating_sub(self.used) > STRIDE.max(self.used / 8) || self.bytes.is_some_and(|bytes| used > bytes) {
            self.refresh(used);
        }
    }

    /// Takes the first look early if this much is about to be allocated outside any account.
    pub fn foresee(&mut self, used: usize, further: usize) {
        if self.used == 0 && further > STRIDE {
            self.refresh(used.max(1));
        }
    }

    fn refresh(&mut self, used: usize) {
        self.used = used;
        if cfg!(target_os = "linux") {
            // The name of the process is in one of the files, and is any bytes.
            self.look(&|path| Some(String::from_utf8_lossy(&std::fs::read(path).ok()?).into_owned()));
        }
    }

    /// An eighth is kept back for what no account counts, and for the growth between two checks.
    fn look(&mut self, read: Reader) {
        let status = read("/proc/self/status".as_ref()).unwrap_or_default();
        let allocated = self.used as u64;
        let resident = self.resident(&status);
        let virtual_rooms = process_quotas(&status, read).into_iter().map(|quota| quota.room(allocated));
        let resident_rooms =
            group_quotas(read).into_iter().chain(machine_quota(read)).map(|quota| quota.room(resident));
        self.bytes = virtual_rooms.chain(resident_rooms).min().and_then(|least| usize::try_from(least / 8 * 7).ok());
    }

    /// How much of the memory in use has been touched. The rest is still to come out of what is free.
    ///
    /// The system tells only what the whole process has not touched. All of that is taken to be ours, but for what
    /// must have been the host's, since it was more than we had.
    fn resident(&mut self, status: &str) -> u64 {
        let allocated = self.used as u64;
        let touched = field(status, "RssAnon:").or_else(|| field(status, "VmRSS:"));
        let Some((data, touched)) = field(status, "VmData:").zip(touched) else { return 0 };
        let untouched = data.saturating_sub(touched) << 10;
        self.untouched_by_others = self.untouched_by_others.clamp(untouched.saturating_sub(allocated), untouched);
        allocated - (untouched - self.untouched_by_others)
    }
}

type Reader<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// A bound on memory, and how much of it is taken by everyone.
struct Quota {
    size: u64,
    taken: u64,
}

impl Quota {
    /// What is free, together with our own part of what is taken.
    fn room(self, own: u64) -> u64 {
        self.size.saturating_sub(self.taken.saturating_sub(own))
    }
}

/// The number that follows a label at the start of a line. A word such as `unlimited` is none.
fn field(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// `RLIMIT_AS` and `RLIMIT_DATA`.
fn process_quotas(status: &str, read: Reader) -> Vec<Quota> {
    let limits = read("/proc/self/limits".as_ref()).unwrap_or_default();
    let quota = |(size, taken)| Some(Quota { size: field(&limits, size)?, taken: field(status, taken)? << 10 });
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")].into_iter().filter_map(quota).collect()
}

/// The control group of the process and those above it. In a container only some of them are mounted. Above
/// `memory.high` a process is not ended, but slowed to a crawl.
fn group_quotas(read: Reader) -> Vec<Quota> {
    let mut quotas = Vec::new();
    for line in read("/proc/self/cgroup".as_ref()).unwrap_or_default().lines() {
        let Some((controllers, group)) = line.split_once(':').and_then(|(_, rest)| rest.split_once(":/")) else {
            continue;
        };
        let (root, sizes, taken, prefix): (_, &[&str], _, _) = match controllers {
            "" => ("/sys/fs/cgroup", &["memory.max", "memory.high"], "memory.current", ""),
            _ if controllers.split(',').any(|controller| controller == "memory") => {
                ("/sys/fs/cgroup/memory", &["memory.limit_in_bytes"], "memory.usage_in_bytes", "total_")
            }
            _ => continue,
        };
        quotas.extend(Path::new(group).ancestors().filter_map(|group| {
            let file = |name: &str| read(&Path::new(root).join(group).join(name));
            let statistics = file("memory.stat").unwrap_or_default();
            // The first version tells the limit of the groups that are not mounted, and has 2^63 or so for none.
            let inherited = field(&statistics, "hierarchical_memory_limit ");
            let sizes = sizes.iter().filter_map(|size| field(&file(size)?, "")).chain(inherited);
            let size = sizes.min().filter(|&size| size < 1 << 62)?;
            // The kernel drops cached files before it ends a process.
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

    const ALL_TOUCHED: (&str, &str) = ("/proc/self/status", "VmData:\t 9 kB\nRssAnon:\t 9 kB\n");

    fn look(limit: &mut SystemLimit, used: usize, files: &[(&str, &str)]) -> Option<usize> {
        let files = || files.iter().chain([&ALL_TOUCHED]);
        limit.used = used;
        limit.look(&|path| files().find(|file| Path::new(file.0) == path).map(|file| file.1.to_owned()));
        limit.bytes
    }

    fn limit_with(used: usize, files: &[(&str, &str)]) -> Option<usize> {
        look(&mut SystemLimit::default(), used, files)
    }

    #[test]
    fn capacity_that_is_not_resident_makes_no_room() {
        let mut limit = SystemLimit::default();
        let mut kilobytes_with = |used: usize, data: u64, resident: u64| {
            let status = format!("VmData: {data} kB\nRssAnon: {resident} kB\n");
            let current = (resident << 10).to_string();
            let files = [
                ("/proc/self/status", &*status),
                ("/proc/self/cgroup", "0::/\n"),
                ("/sys/fs/cgroup/memory.max", "1024000\n"),
                ("/sys/fs/cgroup/memory.current", &current),
            ];
            look(&mut limit, used << 10, &files).unwrap() * 8 / 7 / 1024
        };
        // The host has touched 600 of its 5,600 kB, so 400 are left, however much of its own the solver has touched.
        assert_eq!(kilobytes_with(4, 5604, 600), 400);
        assert_eq!(kilobytes_with(300, 5900, 700), 400);
        assert_eq!(kilobytes_with(300, 5900, 900), 400);
    }

    #[test]
    fn soft_and_inherited_limits_count() {
        let second = [
            ("/proc/self/cgroup", "0::/\n"),
            ("/sys/fs/cgroup/memory.max", "max\n"),
            ("/sys/fs/cgroup/memory.high", "800\n"),
            ("/sys/fs/cgroup/memory.current", "0\n"),
        ];
        assert_eq!(limit_with(0, &second), Some(700));
        let first = [
            ("/proc/self/cgroup", "4:memory:/\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("/sys/fs/cgroup/memory/memory.stat", "rss 0\nhierarchical_memory_limit 800\n"),
            ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "0\n"),
        ];
        assert_eq!(limit_with(0, &first), Some(700));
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
