//! The memory limit of the process's control group.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::LazyLock;

/// The least limit of this process's group and of those above it, if any has one.
pub fn memory_limit() -> Option<usize> {
    static LIMIT: LazyLock<Option<usize>> =
        LazyLock::new(|| limit_in(&read_to_string("/proc/self/cgroup").ok()?, Path::new("/sys/fs/cgroup")));
    *LIMIT
}

/// `memberships` has a line `ID:CONTROLLERS:PATH` for each hierarchy, and version 2 names no controllers.
fn limit_in(memberships: &str, mounts: &Path) -> Option<usize> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        if controllers.is_empty() {
            least_limit(mounts, group, "memory.max")
        } else if controllers.split(',').any(|controller| controller == "memory") {
            least_limit(&mounts.join("memory"), group, "memory.limit_in_bytes")
        } else {
            None
        }
    };
    memberships.lines().filter_map(limit_of).min()
}

/// A container may have its own group mounted as the root, so folders that are missing are passed over.
fn least_limit(root: &Path, group: &str, file: &str) -> Option<usize> {
    let read = |folder: &Path| read_to_string(root.join(folder).join(file)).ok()?.trim().parse().ok();
    Path::new(group.trim_start_matches('/')).ancestors().filter_map(read).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_among(name: &str, memberships: &str, files: &[(&str, &str)]) -> Option<usize> {
        let mounts = std::env::temp_dir().join(format!("balas-cgroup-{}-{name}", std::process::id()));
        for (path, text) in files {
            let path = mounts.join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let limit = limit_in(memberships, &mounts);
        std::fs::remove_dir_all(mounts).unwrap();
        limit
    }

    #[test]
    fn version_2_takes_the_least_limit_on_the_way_to_the_root() {
        let files = [("a/b/c/memory.max", "max\n"), ("a/b/memory.max", "900\n"), ("a/memory.max", "700\n")];
        assert_eq!(limit_among("nested", "0::/a/b/c\n", &files), Some(700));
    }

    #[test]
    fn version_2_may_have_no_limit() {
        assert_eq!(limit_among("none", "0::/\n", &[("memory.max", "max\n")]), None);
    }

    #[test]
    fn version_1_reads_only_the_memory_hierarchy() {
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/job:1/memory.limit_in_bytes", "4096\n"),
            ("memory/other/memory.limit_in_bytes", "1\n"),
        ];
        assert_eq!(limit_among("first", "5:cpu:/other\n4:blkio,memory:/job:1\n0::/\n", &files), Some(4096));
    }

    #[test]
    fn a_container_may_see_its_group_as_the_root() {
        let files = [("memory/memory.limit_in_bytes", "512\n")];
        assert_eq!(limit_among("root", "4:memory:/docker/0123\n", &files), Some(512));
    }
}
