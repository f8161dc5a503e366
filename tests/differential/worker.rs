//! Runs programs in a child process, so that a crash or a hang is a finding and not the end.
//!
//! The child is this same executable. It reads requests and writes replies, a line of JSON each,
//! and lives until one of them kills it. Each run has an engine of its own.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::run::{Activity, Run, Tier, execute};

const WORKER_VARIABLE: &str = "KS_DIFFERENTIAL_WORKER";
/// Tells replies from whatever a test harness prints.
const REPLY_MARK: &str = "reply:";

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
