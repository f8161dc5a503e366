//! The things that run programs: how to find each, and how to give it a program.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::programs::Program;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    Ks,
    KsOff,
    Node,
    Bun,
    LuaJit,
    PyPy,
    Python,
    C,
}

use Engine::{Bun, C, Ks, KsOff, LuaJit, Node, PyPy, Python};

impl Engine {
    pub const ALL: [Engine; 8] = [Ks, KsOff, Node, Bun, LuaJit, PyPy, Python, C];
    /// The other JIT compilers. "The fastest peer" is one of these.
    pub const PEERS: [Engine; 4] = [Node, Bun, LuaJit, PyPy];

    pub fn name(self) -> &'static str {
        match self {
            Ks => "ks",
            KsOff => "ks-off",
            Node => "node",
            Bun => "bun",
            LuaJit => "luajit",
            PyPy => "pypy3",
            Python => "python3",
            C => "c",
        }
    }

    pub fn is_interpreter(self) -> bool {
        matches!(self, KsOff | Python)
    }

    fn extension(self) -> &'static str {
        match self {
            Ks | KsOff => "ks",
            Node | Bun => "js",
            LuaJit => "lua",
            PyPy | Python => "py",
            C => "c",
        }
    }

    /// Its command, unless the command line names another.
    pub fn usual_executable(self) -> &'static Path {
        Path::new(match self {
            Ks | KsOff => env!("CARGO_BIN_EXE_ks"),
            C => "cc",
            _ => self.name(),
        })
    }

    /// `None` if `executable` does not run.
    pub fn locate(self, executable: &Path) -> Option<Installed> {
        let path = match self {
            // The command may be a version manager's shell script, whose time is not Python's.
            PyPy | Python => {
                first_line(executable, &["-c", "import sys; print(sys.executable)"])?.into()
            }
            _ => executable.to_owned(),
        };
        let version = match self {
            LuaJit => first_line(&path, &["-e", "print(jit.version)"]),
            PyPy => first_line(&path, &["-c", PYPY_VERSION]),
            _ => first_line(&path, &["--version"]),
        }?;
        Some(Installed { engine: self, path, version })
    }
}

const PYPY_VERSION: &str = "import sys; print('PyPy %d.%d.%d' % sys.pypy_version_info[:3])";

fn first_line(command: &Path, arguments: &[&str]) -> Option<String> {
    let output = Command::new(command).args(arguments).output().ok()?;
    let text = String::from_utf8(output.stdout).ok().filter(|_| output.status.success())?;
    text.lines().next().map(str::to_owned)
}

pub struct Installed {
    pub engine: Engine,
    pub version: String,
    path: PathBuf,
}

impl Installed {
    /// The command that runs `program`, or `None` if it has no twin in this language. C is compiled
    /// here, into `scratch`, so that the compiler's time is not counted.
    pub fn command(&self, program: &Program, scratch: &Path) -> io::Result<Option<Vec<OsString>>> {
        let Some(source) = program.source(self.engine.extension()) else { return Ok(None) };
        let path = self.path.clone().into();
        Ok(Some(match self.engine {
            Ks => vec![path, "--jit-stats=json".into(), source.into()],
            KsOff => vec![path, "--jit=off".into(), source.into()],
            Node | Bun | LuaJit | PyPy | Python => vec![path, source.into()],
            C => {
                let binary = scratch.join(program.name);
                // Fused multiply-adds round differently, and the outputs would disagree.
                let mut compiler = Command::new(path);
                compiler.args(["-O3", "-march=native", "-ffp-contract=off"]);
                compiler.arg("-o").args([&binary, &source]);
                if !compiler.arg("-lm").status()?.success() {
                    return Err(io::Error::other(format!("cannot compile {}", source.display())));
                }
                vec![binary.into()]
            }
        }))
    }

    /// The command that starts the engine and does next to nothing.
    pub fn idle_command(&self) -> Option<Vec<OsString>> {
        let arguments: &[&str] = match self.engine {
            Ks | Node | Bun => &["-e", "1"],
            LuaJit => &["-e", "return 1"],
            PyPy | Python => &["-S", "-c", "1"],
            KsOff | C => return None,
        };
        let arguments = arguments.iter().map(OsString::from);
        Some([self.path.clone().into()].into_iter().chain(arguments).collect())
    }
}
