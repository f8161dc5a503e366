//! One timed run of a child process.
//!
//! Its output goes to unnamed files. A child's peak memory starts from its parent's, so holding
//! the output here would spoil the measurement of the next run.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use ksjit_platform::process::{Exit, wait_with_usage};

use super::replay::Replay;

/// How much of the end of the error output is searched for the statistics, or shown.
const TAIL_BYTES: u64 = 8 << 10;

#[derive(Clone, Copy)]
pub struct Sample {
    pub wall_ms: f64,
    pub compile_ms: f64,
    pub peak_bytes: f64,
}

pub struct Run {
    pub sample: Sample,
    /// As a shell gives it: 128 more than the number of a fatal signal.
    pub exit_code: u8,
    pub output: File,
    pub errors: File,
}

pub fn run(mut command: Command, input: &mut Replay) -> io::Result<Run> {
    let (output, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::piped()).stdout(output.try_clone()?).stderr(errors.try_clone()?);
    let has_ended = AtomicBool::new(false);
    let started = Instant::now();
    let mut child = command.spawn()?;
    let pipe = child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
    let (ending, elapsed) = std::thread::scope(|scope| {
        let feeder = scope.spawn(|| input.feed(pipe, &has_ended));
        let ending = (wait_with_usage(child), started.elapsed());
        has_ended.store(true, Ordering::Relaxed);
        feeder.join().unwrap_or(Ok(())).map(|()| ending)
    })?;
    let (exit, usage) = ending?;
    let exit_code = match exit {
        Exit::Code(code) => code as u8,
        Exit::Killed(signal) => (128 + signal) as u8,
    };
    let peak_bytes = usage.peak_bytes as f64;
    let compile_ms = take_compile_time(&errors)?;
    let sample = Sample { wall_ms: elapsed.as_secs_f64() * 1e3, compile_ms, peak_bytes };
    Ok(Run { sample, exit_code, output, errors })
}

impl Run {
    pub fn error_text(&self) -> io::Result<String> {
        Ok(String::from_utf8_lossy(&tail(&self.errors)?.1).into_owned())
    }
}

/// Where the end of a file starts, and its bytes.
fn tail(mut file: &File) -> io::Result<(u64, Vec<u8>)> {
    let start = file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(TAIL_BYTES)))?;
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok((start, bytes))
}

/// Cuts what `--jit-stats=json` wrote off the error output. A run that was killed has written none.
fn take_compile_time(errors: &File) -> io::Result<f64> {
    let (start, bytes) = tail(errors)?;
    let found = bytes.iter().rposition(|&byte| byte == b'{').and_then(|at| {
        let stats: serde_json::Value = serde_json::from_slice(&bytes[at..]).ok()?;
        Some((at, stats["compile_ms"].as_f64()?))
    });
    let Some((at, compile_ms)) = found else { return Ok(0.0) };
    errors.set_len(start + at as u64)?;
    Ok(compile_ms)
}
