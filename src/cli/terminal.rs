//! What the command itself writes, as opposed to the script. None of it panics on a closed stream.

use std::io::{self, IsTerminal, Write};

pub use ksjit_platform::error::reason;
use ksjit_platform::stream::Patient;
pub use ksjit_platform::terminal::takes_escapes as is_capable;

use super::Refusal;

/// Colours, as the parameters of the terminal's escape sequence.
#[derive(Clone, Copy)]
pub enum Color {
    Bold = 1,
    Faint = 2,
    Red = 31,
    Green = 32,
    Yellow = 33,
    Magenta = 35,
    Cyan = 36,
}

impl Color {
    pub fn paint(self, text: &str, is_wanted: bool) -> String {
        if is_wanted { format!("\x1b[{}m{text}\x1b[0m", self as u8) } else { text.to_owned() }
    }
}

pub fn wants_color(stream: &impl IsTerminal) -> bool {
    is_capable(stream) && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn print(text: &str) -> Result<(), Refusal> {
    let mut stdout = Patient(io::stdout().lock());
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Refusal::failure(format!("cannot write to standard output: {}", reason(&error))))
        }
        _ => Ok(()),
    }
}

/// A failure to write is ignored, having nowhere to be reported.
pub fn print_error(text: &str) {
    let _ = Patient(io::stderr()).write_all(text.as_bytes());
}

pub fn complain(message: &str) {
    print_error(&format!("ks: {message}\n"));
}

pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
