//! The walls of the product's source that the compiler does not hold by itself.

use std::fs;
use std::path::Path;

const PLATFORM: &str = "runtime/platform/";

/// Each Rust file under a folder: its path from the top of the repository, and its text.
fn sources(folder: &str) -> Vec<(String, String)> {
    let top = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut found = Vec::new();
    for entry in fs::read_dir(top.join(folder)).unwrap() {
        let path = format!("{folder}/{}", entry.unwrap().file_name().to_string_lossy());
        if top.join(&path).is_dir() {
            found.extend(sources(&path));
        } else if path.ends_with(".rs") {
            let text = fs::read_to_string(top.join(&path)).unwrap();
            found.push((path, text));
        }
    }
    found
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty())
}

/// The paths of the product's files whose text passes a test.
fn files_where(test: impl Fn(&str) -> bool) -> Vec<String> {
    let all = ["src", "runtime"].into_iter().flat_map(sources);
    all.filter(|(_, text)| test(text)).map(|(path, _)| path).collect()
}

fn names_a_system(line: &str) -> bool {
    let paths = ["libc::", "rustix::", "psm::", "std::os", "os::unix", "os::fd", "asm!"];
    let conditions = ["unix", "windows", "target_os", "target_family", "target_vendor"];
    paths.iter().any(|path| line.contains(path))
        || (line.contains("cfg") && words(line).any(|word| conditions.contains(&word)))
}

#[test]
fn only_the_platform_crate_names_a_system() {
    let files = files_where(|text| text.lines().any(names_a_system));
    let (inside, outside): (Vec<_>, Vec<_>) = files.iter().partition(|it| it.starts_with(PLATFORM));
    assert!(!inside.is_empty() && outside.is_empty(), "{outside:#?}");
}

#[test]
fn unsafe_code_keeps_to_a_few_files() {
    let files = files_where(|text| words(text).any(|word| word == "unsafe"));
    let allowances = [
        ("src/cli/", 0),
        ("src/embed/", 1),
        (PLATFORM, 5),
        ("src/jit/build/", 0),
        ("src/jit/passes/", 0),
        ("src/jit/ssa/", 0),
        ("", 30),
    ];
    for (folder, most) in allowances {
        let within: Vec<_> = files.iter().filter(|path| path.starts_with(folder)).collect();
        assert!(within.len() <= most, "more than {most} under '{folder}': {within:#?}");
    }
}

#[test]
fn the_io_builtins_import_in_the_order_that_they_state() {
    let folder = "runtime/builtins/src/io";
    let (tops, files): (Vec<_>, Vec<_>) =
        sources(folder).into_iter().partition(|(path, _)| *path == format!("{folder}/mod.rs"));
    let rows = tops[0].1.lines().filter_map(|line| line.strip_prefix("//! | `"));
    let order: Vec<_> = rows.filter_map(|row| words(row).next()).collect();
    for (path, text) in &files {
        let inner = &path[folder.len()..];
        let place = order.iter().position(|&name| Some(name) == words(inner).next());
        let earlier = &order[..place.unwrap_or_else(|| panic!("{path} is not in the table"))];
        let is_nested = inner.matches('/').count() > 1 && !inner.ends_with("/mod.rs");
        let parent = if is_nested { "super::super::" } else { "super::" };
        for rest in [parent, "crate::io::"].iter().flat_map(|way| text.split(way).skip(1)) {
            let used = words(rest).next().unwrap_or_default();
            assert!(earlier.contains(&used), "{path} uses `{used}`, which is not above it");
        }
    }
}

#[test]
fn the_other_builtins_import_in_the_order_that_they_state() {
    for name in ["number", "collection", "iterator", "text", "text/regex"] {
        let folder = format!("runtime/builtins/src/{name}");
        let files = sources(&folder);
        let top = &files.iter().find(|(path, _)| *path == format!("{folder}/mod.rs")).unwrap().1;
        let stated = top.split_once("only those before it:").unwrap().1;
        let order: Vec<_> = words(stated.split('.').next().unwrap()).collect();
        let exporter = |item: &str| {
            let exports = top.split("use ").skip(1).filter_map(|it| it.split(';').next());
            exports.filter(|it| words(it).any(|word| word == item)).find_map(|it| words(it).next())
        };
        for (path, text) in &files {
            let inner = path[folder.len() + 1..].trim_end_matches(".rs").trim_end_matches("/mod");
            if inner == "mod" || inner.contains('/') {
                continue;
            }
            let earlier = &order[..order.iter().position(|&it| it == inner).expect(path)];
            for rest in text.split("#[cfg(test)]").next().unwrap().split("super::").skip(1) {
                let count = if rest.starts_with('{') { usize::MAX } else { 1 };
                for used in words(rest.split('}').next().unwrap()).take(count) {
                    let file = if order.contains(&used) { Some(used) } else { exporter(used) };
                    assert!(file.is_some_and(|it| earlier.contains(&it)), "{path} uses `{used}`");
                }
            }
        }
    }
}
