//! `os.walk`: a lazy walk over a tree of directories, with its own stack so that depth is no risk.

use std::cell::RefCell;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use ksjit_builtins::io::{expect_path, path_error};
use ksjit_runtime::{Builtin, Payload, Res, Slot, Value, Vm};

use super::files::Listing;
use super::path::new_path;
use super::{flag, new_strs};

pub static FUNCTIONS: &[Builtin] = &[Builtin::new(
    "os.walk(path='.', topdown=false)",
    "Yields (path, dirs, files) for each directory in a tree.",
    walk,
)];

enum Step {
    Root(PathBuf),
    Enter(PathBuf),
    /// Bottom up: yield a directory whose subdirectories are done.
    Leave(PathBuf, Listing),
    /// Top down: enter those subdirectories that the script has left in [`Walk::directories`].
    Descend(PathBuf),
}

struct Walk {
    is_top_down: bool,
    steps: RefCell<Vec<Step>>,
    /// The list of directories that was yielded last.
    directories: Slot,
}

impl Walk {
    fn push(&self, step: Step) {
        self.steps.borrow_mut().push(step);
    }

    fn entry(&self, vm: &mut Vm, path: &Path, listing: &Listing) -> Res {
        let directories = new_strs(vm, &listing.directories)?;
        self.directories.set(vm, directories);
        let (files, path) = (new_strs(vm, &listing.files)?, new_path(vm, path));
        Ok(vm.new_tuple(&[path, directories, files]))
    }

    fn descend(&self, vm: &mut Vm, path: &Path) -> Res<()> {
        let Some(names) = self.directories.get().as_list() else { return Ok(()) };
        for name in (0..names.len()).rev().filter_map(|index| names.get(index)) {
            self.push(Step::Enter(path.join(expect_path(vm, "dirs", name)?)));
        }
        Ok(())
    }
}

impl Payload for Walk {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        loop {
            vm.poll()?;
            let Some(step) = self.steps.borrow_mut().pop() else { return Ok(None) };
            let (path, is_root) = match step {
                Step::Root(path) => (path, true),
                Step::Enter(path) if path.is_symlink() => continue,
                Step::Enter(path) => (path, false),
                Step::Leave(path, listing) => return self.entry(vm, &path, &listing).map(Some),
                Step::Descend(path) => {
                    self.descend(vm, &path)?;
                    continue;
                }
            };
            let listing = match Listing::of(vm, &path)? {
                Ok(listing) => listing,
                Err(error) if !is_root && error.kind() == ErrorKind::NotFound => continue,
                Err(error) => return Err(path_error(vm, &error, "list", &path)),
            };
            if self.is_top_down {
                let entry = self.entry(vm, &path, &listing)?;
                self.push(Step::Descend(path));
                return Ok(Some(entry));
            }
            let inner: Vec<_> = listing.directories.iter().map(|name| path.join(name)).collect();
            self.push(Step::Leave(path, listing));
            self.steps.borrow_mut().extend(inner.into_iter().rev().map(Step::Enter));
        }
    }
}

fn walk(vm: &mut Vm, args: &[Value]) -> Res {
    let path = args.first().map_or(Ok(".".into()), |&path| expect_path(vm, "path", path))?;
    let (is_top_down, steps) = (flag(vm, args.get(1))?, RefCell::new(vec![Step::Root(path)]));
    Ok(vm.new_iterator(Walk { is_top_down, steps, directories: Slot::new(Value::NONE) }))
}
