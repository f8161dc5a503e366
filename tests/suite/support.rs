//! Starts `ks` in a folder of its own, through Cargo's runner if there is one, and never for ever.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// Long enough for a debug build under emulation on a busy machine.
pub const DEADLINE: Duration = Duration::from_secs(120);

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    /// `None` if a signal killed it, or it passed the deadline.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    #[track_caller]
    pub fn assert_prints(&self, stdout: &str) {
        assert_eq!((self.code, &*self.stdout, &*self.stderr), (Some(0), stdout, ""));
    }

    #[track_caller]
    pub fn assert_fails(&self, code: i32, message: &str) {
        let holds = self.code == Some(code) && self.stderr.contains(message);
        assert!(holds, "expected exit code {code} and {message:?}, got {self:#?}");
    }
}

/// The words of `CARGO_TARGET_<TRIPLE>_RUNNER`, such as an emulator and its options.
pub fn runner() -> Vec<String> {
    let triple = target_lexicon::HOST.to_string().to_uppercase().replace(['-', '.'], "_");
    let words = std::env::var(format!("CARGO_TARGET_{triple}_RUNNER")).unwrap_or_default();
    words.split_whitespace().map(str::to_owned).collect()
}

/// One run in an empty folder, with no input.
pub fn ks(args: &[&str]) -> Outcome {
    Sandbox::new().run(args)
}

/// A temporary folder, which is the working and home folder of each `ks` that it starts.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(TempDir::new().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn with(self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> Sandbox {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn command(&self, args: &[impl AsRef<OsStr>]) -> Command {
        let mut words = runner();
        words.push(env!("CARGO_BIN_EXE_ks").to_owned());
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).args(args).current_dir(self.path()).env("HOME", self.path());
        for name in ["KSPATH", "KS_HISTORY", "NO_COLOR", "RUST_BACKTRACE"] {
            command.env_remove(name);
        }
        super::signals::heed_ctrl_c(&mut command);
        command
    }

    pub fn run(&self, args: &[&str]) -> Outcome {
        self.run_with_input(args, "")
    }

    pub fn run_with_input(&self, args: &[&str], input: &str) -> Outcome {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(input.as_bytes()).unwrap();
        file.rewind().unwrap();
        Running::start(self.command(args).stdin(file)).finish()
    }
}

/// A child that is killed when dropped, so that a failed test leaves nothing running.
pub struct Process(pub Child);

impl Process {
    pub fn wait(&mut self) -> Option<i32> {
        wait_for(|| self.0.try_wait().unwrap())?.code()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// A process whose output goes to files, which unlike pipes never fill.
pub struct Running {
    pub process: Process,
    streams: [File; 2],
}

impl Running {
    pub fn start(command: &mut Command) -> Running {
        let streams = [(); 2].map(|()| tempfile::tempfile().unwrap());
        let [stdout, stderr] = streams.each_ref().map(|file| file.try_clone().unwrap());
        Running {
            process: Process(command.stdout(stdout).stderr(stderr).spawn().unwrap()),
            streams,
        }
    }

    pub fn finish(mut self) -> Outcome {
        let code = self.process.wait();
        let [stdout, stderr] = self.streams.map(|mut file| {
            let mut bytes = Vec::new();
            file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
            String::from_utf8_lossy(&bytes).into_owned()
        });
        Outcome { code, stdout, stderr }
    }
}

/// Asks until there is an answer, or the deadline has passed.
pub fn wait_for<T>(mut ask: impl FnMut() -> Option<T>) -> Option<T> {
    let started = Instant::now();
    while started.elapsed() < DEADLINE {
        if let Some(answer) = ask() {
            return Some(answer);
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    None
}
