//! The thread that owns the terminal between inputs: prompts, continuation lines and history.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};

use ksjit_platform::stream::set_blocking;
use ksjit_runtime::source::Source;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config};

use super::Request;
use super::helper::Helper;
use crate::cli::terminal;

type Editor = rustyline::Editor<Helper, FileHistory>;

/// Returns at the end of input, which hangs up the channel.
pub fn run(requests: Sender<Request>) {
    if let Err(error) = serve(&requests) {
        let _ = requests.send(Request::Fail(error.to_string()));
    }
}

fn serve(requests: &Sender<Request>) -> rustyline::Result<()> {
    let has_color = terminal::wants_color(&std::io::stdout());
    let config = Config::builder()
        .max_history_size(1000)?
        .completion_type(CompletionType::List)
        .color_mode(if has_color { ColorMode::Enabled } else { ColorMode::Disabled })
        .build();
    let mut editor = Editor::with_config(config)?;
    editor.set_helper(Some(Helper { requests: requests.clone(), earlier_lines: String::new() }));
    // History is a convenience: a file that cannot be read or written is no reason to stop.
    let history = history_file();
    let _ = history.as_ref().map(|path| editor.load_history(path));
    let history = history.filter(|path| {
        let is_foreign = std::env::var_os("KS_HISTORY").is_some() && holds_other_data(path);
        if is_foreign {
            let path = path.display();
            terminal::complain(&format!("'{path}' is not a history, so none is kept there"));
        }
        !is_foreign
    });
    while let Some(input) = read_input(&mut editor)? {
        if input.trim().is_empty() {
            continue;
        }
        editor.add_history_entry(&input)?;
        let _ = history.as_ref().map(|path| editor.append_history(path));
        let (done, wait) = mpsc::channel();
        if requests.send(Request::Run(input, done)).is_err() || wait.recv().is_err() {
            break;
        }
    }
    Ok(())
}

/// Reads lines until more could not mend them. Ctrl-C drops them all, and Ctrl-D sends them as they are.
fn read_input(editor: &mut Editor) -> rustyline::Result<Option<String>> {
    let mut input = String::new();
    loop {
        if let Some(helper) = editor.helper_mut() {
            helper.earlier_lines.clone_from(&input);
        }
        // A child process may have left the terminal non-blocking.
        let _ = set_blocking(&std::io::stdin(), true);
        match editor.readline(if input.is_empty() { ">>> " } else { "... " }) {
            Ok(line) => input += &line,
            Err(ReadlineError::Interrupted) => return Ok(Some(String::new())),
            Err(ReadlineError::Eof) => return Ok((!input.is_empty()).then_some(input)),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                terminal::print_error("\nks: the input is not valid UTF-8\n");
                return Ok(Some(String::new()));
            }
            Err(error) => return Err(error),
        }
        if !is_incomplete(&input) {
            return Ok(Some(input));
        }
        input.push('\n');
    }
}

fn is_incomplete(input: &str) -> bool {
    ksjit::internals::syntax::parse(&Source::new("", input)).is_err_and(|error| error.incomplete)
}

/// Whether it is a file with something in it that the editor did not write.
fn holds_other_data(path: &Path) -> bool {
    const HEADER: &[u8] = b"#V2\n";
    let mut head = Vec::new();
    let read = |file: File| file.take(HEADER.len() as u64).read_to_end(&mut head);
    path.is_file() && File::open(path).and_then(read).is_ok_and(|count| count > 0 && head != HEADER)
}

fn history_file() -> Option<PathBuf> {
    match std::env::var_os("KS_HISTORY") {
        Some(path) => (!path.is_empty()).then(|| path.into()),
        None => std::env::home_dir().map(|home| home.join(".ks_history")),
    }
}

#[cfg(test)]
mod tests {
    use rustyline::history::{FileHistory, History};

    use super::holds_other_data;

    #[test]
    fn only_a_history_is_written_over() {
        let file = tempfile::NamedTempFile::new().unwrap();
        assert!(!holds_other_data(file.path()));
        let mut history = FileHistory::new();
        history.add("1 + 1").and_then(|_| history.save(file.path())).unwrap();
        assert!(!holds_other_data(file.path()));
        std::fs::write(file.path(), "print(1)").unwrap();
        assert!(holds_other_data(file.path()));
    }
}
