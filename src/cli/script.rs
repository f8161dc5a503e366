//! Reading the main script, and running it as the module `__main`.

use std::io::Read;
use std::path::{Path, PathBuf};

use ksjit_platform::name::as_bytes;
use ksjit_platform::stream::Patient;
use ksjit_runtime::vm::Program;
use ksjit_runtime::{Res, Vm};

use super::arguments::Origin;
use super::{Refusal, import_all, terminal};

pub const MAIN_MODULE: &str = "__main";
/// Positions in source are 32 bits wide. The bound also ends a read of `/dev/zero`.
const MAX_SOURCE_BYTES: u64 = 1 << 30;

pub struct Script {
    /// What reports call it.
    pub name: String,
    pub path: Option<PathBuf>,
    pub bytes: Vec<u8>,
    prints_result: bool,
}

impl Script {
    pub fn read(origin: &Origin) -> Result<Script, Refusal> {
        let (name, path) = match origin {
            Origin::File(path) => (path.to_string_lossy().into_owned(), Some(path.clone())),
            Origin::Expression(_) | Origin::Code(_) => ("<expr>".to_owned(), None),
            Origin::StandardInput => ("<stdin>".to_owned(), None),
        };
        let bytes = match origin {
            Origin::File(path) => std::fs::File::open(path).and_then(read_source),
            Origin::Expression(code) | Origin::Code(code) => Ok(as_bytes(code).to_vec()),
            Origin::StandardInput => read_source(Patient(std::io::stdin().lock())),
        };
        let bytes = bytes.map_err(|error| unreadable(&name, &error))?;
        Ok(Script { name, path, bytes, prints_result: matches!(origin, Origin::Expression(_)) })
    }

    pub fn run(&self, vm: &mut Vm, imports: &[String]) -> Res<u8> {
        let module = vm.register_module(MAIN_MODULE, self.path.clone());
        import_all(vm, module, imports)?;
        let keep_result = self.prints_result;
        let result =
            vm.run_program(Program { name: &self.name, bytes: &self.bytes, module, keep_result })?;
        if self.prints_result && !result.is_none() {
            let line = format!("{}\n", vm.to_str(result)?.as_str());
            vm.write_stdout(line.as_bytes())?;
        }
        Ok(0)
    }
}

fn read_source(source: impl Read) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(16 << 10);
    match source.take(MAX_SOURCE_BYTES).read_to_end(&mut bytes)? as u64 {
        MAX_SOURCE_BYTES => Err(std::io::ErrorKind::FileTooLarge.into()),
        _ => Ok(bytes),
    }
}

pub fn unreadable(name: &str, error: &std::io::Error) -> Refusal {
    Refusal::usage(format!("cannot read '{name}': {}", terminal::reason(error)))
}

/// The script's folder, the working folder, then those of `KSPATH`.
pub fn search_path(script: Option<&Path>) -> Vec<PathBuf> {
    // The modules of a script that is run through a link are beside the file itself.
    let target = script.filter(|path| path.is_symlink()).and_then(|it| it.canonicalize().ok());
    let folder = target.as_deref().or(script).and_then(Path::parent).map(Path::to_owned);
    let listed = std::env::var_os("KSPATH").unwrap_or_default();
    let folders = folder.into_iter().chain([".".into()]).chain(std::env::split_paths(&listed));
    folders.filter(|folder| !folder.as_os_str().is_empty()).collect()
}
