//! The memory limit that Linux's control groups put on this process.
//!
//! `/proc/self/cgroup` names the process's group, which is a folder under some mount. That group and
//! each one above it may set a limit, and the least of them holds.

use std::fs::read_to_string;
use std::path::{Component, Path, PathBuf};

struct Version {
    file_system: &'static str,
    usual_mount: &'static str,
    limit_file: &'static str,
}

const V1: Version = Version {
    file_system: "cgroup",
    usual_mount: "sys/fs/cgroup/memory",
    limit_file: "memory.limit_in_bytes",
};
const V2: Version =
    Version { file_system: "cgroup2", usual_mount: "sys/fs/cgroup", limit_file: "memory.max" };

/// In bytes. `root` is where `proc` and `sys` are.
pub(super) fn memory_limit(root: &Path) -> Option<usize> {
    let groups = read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let Some((version, group)) = memory_group(&groups) else {
        return [V2, V1].iter().find_map(|it| it.limit_in(&root.join(it.usual_mount)));
    };
    let usual = root.join(version.usual_mount);
    // The table of mounts can be long, so start-up reads it only if the group is somewhere else.
    let (mount, within) = match below(group, Path::new("/")) {
        Some(within) if usual.join(within).join("cgroup.procs").exists() => (usual, within),
        _ => version.find_mount(root, group).unwrap_or((usual, Path::new(""))),
    };
    within.ancestors().filter_map(|folder| version.limit_in(&mount.join(folder))).min()
}

/// Lines read `id:controllers:path`. Where both versions are in use, the first may own memory.
fn memory_group(groups: &str) -> Option<(Version, &Path)> {
    let find = |is_wanted: fn(&str) -> bool| {
        let mut entries = groups.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
        entries.find(|(controllers, _)| is_wanted(controllers)).map(|(_, path)| Path::new(path))
    };
    find(lists_memory).map(|path| (V1, path)).or_else(|| Some((V2, find(str::is_empty)?)))
}

fn lists_memory(words: &str) -> bool {
    words.split(',').any(|word| word == "memory")
}

/// The way down from `top` to `group`. A group outside the process's namespace starts with `..`.
fn below<'a>(group: &'a Path, top: &Path) -> Option<&'a Path> {
    group.strip_prefix(top).ok().filter(|it| !it.components().any(|it| it == Component::ParentDir))
}

impl Version {
    /// `None` for a group with no limit, whose file is missing or says `max`.
    fn limit_in(&self, folder: &Path) -> Option<usize> {
        read_to_string(folder.join(self.limit_file)).ok()?.trim().parse().ok()
    }

    /// A mount that shows the group, and the group's path in it. A line of `mountinfo` reads
    /// `id parent device top folder options... - file_system source options`.
    fn find_mount<'a>(&self, root: &Path, group: &'a Path) -> Option<(PathBuf, &'a Path)> {
        let mounts = std::fs::read(root.join("proc/self/mountinfo")).ok()?;
        String::from_utf8_lossy(&mounts).lines().find_map(|line| {
            let (mount, source) = line.split_once(" - ")?;
            let (mut mount, mut source) = (mount.split(' ').skip(3), source.split(' '));
            if source.next()? != self.file_system
                || (self.file_system == V1.file_system && !lists_memory(source.nth(1)?))
            {
                return None;
            }
            let (top, folder) = (unescape(mount.next()?), unescape(mount.next()?));
            Some((root.join(folder.trim_start_matches('/')), below(group, Path::new(&top))?))
        })
    }
}

fn unescape(path: &str) -> String {
    let escapes = [("\\040", " "), ("\\011", "\t"), ("\\012", "\n"), ("\\134", "\\")];
    escapes.iter().fold(path.to_owned(), |path, (escape, text)| path.replace(escape, text))
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    const UNLIMITED_V1: &str = "9223372036854771712\n";

    /// The limit in a mock file system.
    fn limit(files: &[(&str, &str)]) -> Option<usize> {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let nth = MADE.fetch_add(1, Ordering::Relaxed);
        let root = std::env::temp_dir().join(format!("ks-cgroup-{}-{nth}", std::process::id()));
        std::fs::create_dir_all(&root).unwrap();
        for (name, text) in files {
            let path = root.join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path.with_file_name("cgroup.procs"), "").unwrap();
            std::fs::write(path, text).unwrap();
        }
        let found = super::memory_limit(&root);
        std::fs::remove_dir_all(root).unwrap();
        found
    }

    #[test]
    fn the_least_limit_on_the_way_to_the_root_holds() {
        for (outer, inner, least) in [
            ("max\n", "max\n", None),
            ("max\n", "300\n", Some(300)),
            ("200\n", "max\n", Some(200)),
            ("200\n", "300\n", Some(200)),
            ("400\n", "300\n", Some(300)),
            ("", "plenty", None),
        ] {
            let files = [
                ("proc/self/cgroup", "0::/user.slice/job:1.scope\n"),
                ("sys/fs/cgroup/user.slice/memory.max", outer),
                ("sys/fs/cgroup/user.slice/job:1.scope/memory.max", inner),
                ("sys/fs/cgroup/other.slice/memory.max", "1\n"),
            ];
            assert_eq!(limit(&files), least, "{outer:?} {inner:?}");
        }
    }

    #[test]
    fn version_one_counts_where_it_has_the_memory_controller() {
        let files = [
            ("proc/self/cgroup", "5:cpu:/c\n4:blkio,memory:/a/b\n0::/c\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", UNLIMITED_V1),
            ("sys/fs/cgroup/memory/a/memory.limit_in_bytes", "500\n"),
            ("sys/fs/cgroup/memory/a/b/memory.limit_in_bytes", UNLIMITED_V1),
            ("sys/fs/cgroup/c/memory.max", "1\n"),
        ];
        assert_eq!(limit(&files), Some(500));
    }

    #[test]
    fn a_mount_may_show_part_of_the_tree_and_be_anywhere() {
        let mounts = "\
            1 0 0:1 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n\
            2 0 0:2 /box/other /elsewhere rw - cgroup cgroup rw,memory\n\
            3 0 0:2 /box/7 /my\\040groups rw shared:9 - cgroup cgroup rw,memory\n\
            4 0 0:3 / /unified rw - cgroup2 none rw\n";
        for (group, least) in [("4:memory:/box/7/job\n", 600), ("0::/job\n", 700)] {
            let files = [
                ("proc/self/cgroup", group),
                ("proc/self/mountinfo", mounts),
                ("my groups/memory.limit_in_bytes", "900\n"),
                ("my groups/job/memory.limit_in_bytes", "600\n"),
                ("unified/job/memory.max", "700\n"),
            ];
            assert_eq!(limit(&files), Some(least));
        }
    }

    #[test]
    fn the_top_of_the_usual_mount_stands_in_for_a_group_that_cannot_be_found() {
        for group in ["0::/\n", "0::/gone\n", "0::/../outside\n", "nonsense", ""] {
            let files = [
                ("proc/self/cgroup", group),
                ("sys/fs/cgroup/memory.max", "800\n"),
                ("sys/fs/outside/memory.max", "1\n"),
            ];
            assert_eq!(limit(&files), Some(800), "{group}");
        }
        assert_eq!(limit(&[("sys/fs/cgroup/memory/memory.limit_in_bytes", "800\n")]), Some(800));
        assert_eq!(limit(&[]), None);
    }
}
