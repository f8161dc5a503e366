//! Runs one process and measures it.
//!
//! Linux starts a child's peak memory at what its parent had, so the runner keeps itself small:
//! input and output stay in files, and outputs are compared by their hashes.

use std::ffi::OsString;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, BufRead, BufReader};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Instant;

pub struct Sample {
    /// From before the process starts until it has ended.
    pub seconds: f64,
    pub peak_bytes: f64,
    pub output_hash: u64,
    /// The last line of standard error, where `ks` puts its statistics.
    remark: String,
}

impl Sample {
    /// A number from the flat JSON object of `--jit-stats=json`.
    pub fn statistic(&self, name: &str) -> Option<f64> {
        let (_, rest) = self.remark.split_once(&format!("\"{name}\":"))?;
        rest.split([',', '}']).next()?.trim().parse().ok()
    }
}

/// Runs a command, for at most `limit` seconds of processor time. To fail is an error.
pub fn run(
    words: &[OsString],
    input: Option<&Path>,
    scratch: &Path,
    limit: u64,
) -> io::Result<Sample> {
    let (output, errors) = (scratch.join("stdout"), scratch.join("stderr"));
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).stdout(File::create(&output)?).stderr(File::create(&errors)?);
    command.stdin(input.map(File::open).transpose()?.map_or(Stdio::null(), Stdio::from));
    // These would make the peers run otherwise than they do by default.
    command.env_remove("PYTHONUNBUFFERED").env_remove("NODE_OPTIONS").env_remove("BUN_OPTIONS");
    let limit = libc::rlimit { rlim_cur: limit, rlim_max: limit };
    // SAFETY: the closure makes one system call, which is safe between `fork` and `exec`.
    unsafe {
        command.pre_exec(move || match libc::setrlimit(libc::RLIMIT_CPU, &limit) {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        });
    }

    let start = Instant::now();
    let (status, peak_bytes) = wait(command.spawn()?.id())?;
    let seconds = start.elapsed().as_secs_f64();

    let errors = String::from_utf8_lossy(&fs::read(errors)?).into_owned();
    if !status.success() {
        let reason = errors.lines().next().unwrap_or("no message");
        return Err(io::Error::other(format!("{status}: {reason}")));
    }
    let remark = errors.lines().last().unwrap_or_default().to_owned();
    Ok(Sample { seconds, peak_bytes, output_hash: hash_file(&output)?, remark })
}

/// How the child ended, and its peak resident memory in bytes.
fn wait(child: u32) -> io::Result<(ExitStatus, f64)> {
    let mut status = 0;
    // SAFETY: `rusage` holds only integers, for which zero is valid.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are to live locals of the right types.
    if unsafe { libc::wait4(child as libc::pid_t, &mut status, 0, &mut usage) } < 0 {
        return Err(io::Error::last_os_error());
    }
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok((ExitStatus::from_raw(status), usage.ru_maxrss as f64 * unit))
}

pub fn hash_file(path: &Path) -> io::Result<u64> {
    let mut hasher = DefaultHasher::new();
    let named = |error| io::Error::other(format!("cannot read {}: {error}", path.display()));
    let mut file = BufReader::new(File::open(path).map_err(named)?);
    while let chunk @ [_, ..] = file.fill_buf()? {
        hasher.write(chunk);
        let length = chunk.len();
        file.consume(length);
    }
    Ok(hasher.finish())
}
