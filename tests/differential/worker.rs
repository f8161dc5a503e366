//! Runs programs in a child process, so that a crash or a hang is a finding and not the end.
//!
//! The child is this same executable. It reads requests and writes replies, a line of JSON each,
//! and lives until one of them kills it. Each run has an engine of its own.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ksjit::internals::engine::{Engine, Options};
use ksjit::internals::jit::{self, Mode};
use ksjit_runtime::vm::Program;

const WORKER_VARIABLE: &str = "KS_DIFFERENTIAL_WORKER";
/// Tells replies from whatever a test harness prints.
const REPLY_MARK: &str = "reply:";
const MAX_HEAP: usize = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    Interpreter,
    Eager,
    /// Compiles later, and so from richer feedback.
    Warm,
    StressGc,
    StressDeopt,
}

impl Tier {
    pub const ALL: [Tier; 5] =
        [Tier::Interpreter, Tier::Eager, Tier::Warm, Tier::StressGc, Tier::StressDeopt];

    /// How to ask `ks` for the same.
    pub fn flags(self) -> &'static str {
        match self {
            Tier::Interpreter => "--jit=off",
            Tier::Eager => "--jit=eager",
            Tier::Warm => "--jit=eager --jit-threshold=9",
            Tier::StressGc => "--jit=eager --jit-threshold=4 --stress=gc",
            Tier::StressDeopt => "--jit=eager --jit-threshold=6 --stress=deopt",
        }
    }

    fn options(self) -> Options {
        let (mode, threshold) = match self {
            Tier::Interpreter => (Mode::Off, None),
            Tier::Eager => (Mode::Eager, None),
            Tier::Warm => (Mode::Eager, Some(9)),
            Tier::StressGc => (Mode::Eager, Some(4)),
            Tier::StressDeopt => (Mode::Eager, Some(6)),
        };
        let stress_deopt = self == Tier::StressDeopt;
        Options {
            jit: jit::Options { mode, threshold, stress_deopt, ..jit::Options::default() },
            stress_gc: self == Tier::StressGc,
            max_heap: Some(MAX_HEAP),
            ..Options::default()
        }
    }
}

/// The counts of compilations, entries into running loops, deoptimizations and inlined calls.
pub type Activity = [u64; 4];

pub struct Run {
    /// Both streams, with addresses left out.
    pub output: String,
    /// The report of an uncaught error, or nothing.
    pub report: String,
    pub activity: Activity,
}

pub enum Death {
    Crash(String),
    Hang,
}

type Reply = Result<(String, String, Activity), String>;

pub struct Worker<'a> {
    /// The words of a command that comes to [`serve_if_worker`].
    command: &'a [String],
    patience: Duration,
    process: Option<(Child, Receiver<Reply>)>,
}

impl Worker<'_> {
    pub fn new(command: &[String], patience: Duration) -> Worker<'_> {
        Worker { command, patience, process: None }
    }

    pub fn run(&mut self, source: &str, tier: Tier) -> Result<Run, Death> {
        let (child, replies) = self.process.get_or_insert_with(|| start(self.command));
        let request = serde_json::to_string(&(source, tier as usize)).unwrap() + "\n";
        // A child that has gone shows below.
        let _ = child.stdin.as_mut().unwrap().write_all(request.as_bytes());
        let death = match replies.recv_timeout(self.patience) {
            Ok(Ok((output, report, activity))) => return Ok(Run { output, report, activity }),
            Ok(Err(panic)) => Death::Crash(panic),
            Err(RecvTimeoutError::Disconnected) => Death::Crash(child.wait().unwrap().to_string()),
            Err(RecvTimeoutError::Timeout) => Death::Hang,
        };
        self.stop();
        Err(death)
    }

    fn stop(&mut self) {
        if let Some((mut child, _)) = self.process.take() {
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.stop();
    }
}

fn start(words: &[String]) -> (Child, Receiver<Reply>) {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).env(WORKER_VARIABLE, "1");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
    let mut replies =
        lines.filter_map(|line| serde_json::from_str(line.split_once(REPLY_MARK)?.1).ok());
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || replies.try_for_each(|reply| sender.send(reply)));
    (child, receiver)
}

/// In a worker process, answers requests and never returns.
pub fn serve_if_worker() {
    if std::env::var_os(WORKER_VARIABLE).is_none() {
        return;
    }
    let send = |reply: Reply| println!("{REPLY_MARK}{}", serde_json::to_string(&reply).unwrap());
    std::panic::set_hook(Box::new(move |panic| {
        send(Err(panic.to_string()));
        std::process::exit(1);
    }));
    for line in io::stdin().lines().map_while(Result::ok) {
        let (source, tier): (String, usize) = serde_json::from_str(&line).unwrap();
        let Run { output, report, activity } = execute(&source, Tier::ALL[tier]);
        send(Ok((output, report, activity)));
    }
    std::process::exit(0);
}

#[derive(Clone, Default)]
struct Capture(Arc<Mutex<Vec<u8>>>);

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn execute(source: &str, tier: Tier) -> Run {
    let mut engine = Engine::new(tier.options()).expect("address space for an engine");
    let capture = Capture::default();
    let report = engine.enter(|vm| {
        vm.output.set_stdout(Box::new(capture.clone()));
        vm.output.set_stderr(Box::new(capture.clone()));
        let module = vm.register_module("__main", None);
        let bytes = source.as_bytes();
        let outcome =
            vm.run_program(Program { name: "case.ks", bytes, module, keep_result: false });
        let report = outcome.err().map(|thrown| {
            let exception = vm.catch(thrown);
            vm.report(exception, false)
        });
        assert!(vm.shut_down().is_ok());
        report.unwrap_or_default()
    });
    let stats = engine.stats();
    let output = without_addresses(&String::from_utf8_lossy(&capture.0.lock().unwrap()));
    let activity = [stats.compiled, stats.osr_entries, stats.deopts, stats.inlined];
    Run { output, report: without_addresses(&report), activity }
}

fn without_addresses(text: &str) -> String {
    let mut parts = text.split("@ 0x");
    let first = parts.next().unwrap_or_default().to_owned();
    parts
        .fold(first, |text, part| text + part.trim_start_matches(|it: char| it.is_ascii_hexdigit()))
}
