//! The REPL, driven through a pseudo-terminal as a person would drive it.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::FromRawFd;
use std::os::unix::process::CommandExt;
use std::ptr::null_mut;
use std::sync::mpsc::{self, Receiver};

use super::support::{DEADLINE, Process, Sandbox};

const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1b[A";
/// The editor turns bracketed paste on when it takes the terminal, and off when it has a line.
const EDITING: &str = "\x1b[?2004h";
const ACCEPTED: &str = "\x1b[?2004l";

struct Terminal {
    process: Process,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    unread: Vec<u8>,
}

impl Terminal {
    fn open(sandbox: &Sandbox, has_color: bool) -> Terminal {
        let (keyboard, device) = pseudo_terminal();
        let mut command = sandbox.command(&["-i", "m"]);
        command.env("TERM", "xterm").env("NO_COLOR", if has_color { "" } else { "1" });
        command
            .stdin(device.try_clone().unwrap())
            .stdout(device.try_clone().unwrap())
            .stderr(device);
        // SAFETY: both calls may be made between `fork` and `exec`. They make Ctrl-C a signal.
        unsafe {
            command.pre_exec(|| {
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY as _, 0);
                Ok(())
            })
        };
        let process = Process(command.spawn().unwrap());
        let ((sender, screen), mut source) = (mpsc::channel(), keyboard.try_clone().unwrap());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = source.read(&mut buffer)
                && sender.send(buffer[..count].to_vec()).is_ok()
            {}
        });
        let mut terminal = Terminal { process, keyboard, screen, unread: Vec::new() };
        terminal.until(">>> ");
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// Waits for `text`, and gives what came before it.
    #[track_caller]
    fn until(&mut self, text: &str) -> String {
        loop {
            let seen = String::from_utf8_lossy(&self.unread).into_owned();
            if let Some(at) = self.unread.windows(text.len()).position(|it| it == text.as_bytes()) {
                self.unread.drain(..at + text.len());
                return seen[..at].replace('\r', "");
            }
            match self.screen.recv_timeout(DEADLINE) {
                Ok(bytes) => self.unread.extend(bytes),
                Err(_) => panic!("expected {text:?} after {seen:?}"),
            }
        }
    }

    /// Types a line, and gives what is printed before the next prompt, which must be `prompt`.
    #[track_caller]
    fn enter(&mut self, line: &str, prompt: &str) -> String {
        self.press(&format!("{line}\r"));
        self.until(ACCEPTED);
        self.until("\n");
        let printed = self.until(EDITING);
        self.until(prompt);
        printed
    }

    #[track_caller]
    fn eval(&mut self, line: &str) -> String {
        self.enter(line, ">>> ")
    }
}

/// Its controlling side and its device.
fn pseudo_terminal() -> (File, File) {
    let (mut controller, mut device) = (0, 0);
    let mut size = libc::winsize { ws_row: 24, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: the pointers are valid or null, and the two new descriptors are ours alone.
    let ends = unsafe {
        let status =
            libc::openpty(&mut controller, &mut device, null_mut(), null_mut(), &raw mut size);
        assert_eq!(status, 0, "no pseudo-terminal");
        [controller, device].map(|end| File::from_raw_fd(end))
    };
    // Unlike the originals, the copies are not inherited by children.
    (ends[0].try_clone().unwrap(), ends[1].try_clone().unwrap())
}

#[test]
fn values_are_echoed_and_kept() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox, false);
    assert_eq!(terminal.eval("'a' * 2"), "'aa'\n");
    assert_eq!(terminal.eval("none"), "");
    assert_eq!(terminal.eval(""), "");
    assert_eq!(terminal.eval("(_, m.sqrt(4))"), "('aa', 2.0)\n");
    assert_eq!(terminal.eval("printf('no line break')"), "no line break\n");
    terminal.press(CTRL_D);
    assert_eq!(terminal.process.wait(), Some(0));
}

#[test]
fn an_unfinished_input_continues() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox, false);
    terminal.eval("n = 1");
    for line in ["func f(x) {", "outer n", "", "ret n += x +", "1"] {
        assert_eq!(terminal.enter(line, "... "), "");
    }
    terminal.eval("}");
    assert_eq!(terminal.eval("(f(2), n)"), "(4, 4)\n");
    terminal.enter("'''a", "... ");
    assert_eq!(terminal.eval("b'''"), "'a\\nb'\n");
    terminal.enter("1 + \\", "... ");
    assert_eq!(terminal.eval("2"), "3\n");
}

#[test]
fn errors_are_reported_and_survived() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox, false);
    terminal.eval("x = 5");
    let report = terminal.eval("x / 0");
    assert!(report.starts_with("MathError: ") && report.contains("'<inter-1>'"), "{report}");
    assert!(terminal.eval("for }").starts_with("SyntaxError: "));
    assert_eq!(terminal.eval("x"), "5\n");
    terminal.press("exit(x)\r");
    assert_eq!(terminal.process.wait(), Some(5));
}

#[test]
fn ctrl_c_drops_an_input_or_stops_a_loop() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox, false);
    terminal.enter("[1,", "... ");
    terminal.press(CTRL_C);
    terminal.until(">>> ");
    terminal.press("print(6 * 7); while true {}\r");
    terminal.until("42");
    terminal.press(CTRL_C);
    terminal.until("InterruptException");
    terminal.until(">>> ");
    assert_eq!(terminal.eval("1 + 1"), "2\n");
}

#[test]
fn tab_completes_names_and_attributes() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox, false);
    terminal.eval("größe = object(); größe.inner = 'a'");
    assert_eq!(terminal.eval("grö\t.inn\t.upp\t()"), "'A'\n");
    assert_eq!(terminal.eval("divm\t(m.sqr\t(49), 2)"), "(3.0, 1.0)\n");
}

#[test]
fn history_outlasts_the_process() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox, false);
    terminal.eval("6 * 7");
    assert_eq!(terminal.eval(&format!("{UP}0")), "420\n");
    drop(terminal);
    assert_eq!(Terminal::open(&sandbox, false).eval(UP), "420\n");
}

#[test]
fn lines_typed_ahead_are_not_lost() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox, false);
    terminal.press("a = 20\rb = 3\rexit(a + b)\r");
    assert_eq!(terminal.process.wait(), Some(23));
}

#[test]
fn threads_run_while_the_prompt_waits() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox, false);
    terminal.press(
        "import os; import time; os.thread(func { time.sleep(0.2); print(111 * 3) }).start()\r",
    );
    terminal.until("333");
}

#[test]
fn input_and_reports_are_coloured_unless_no_color_is_set() {
    for has_color in [true, false] {
        let sandbox = Sandbox::new();
        let mut terminal = Terminal::open(&sandbox, has_color);
        terminal.press("assert false\r");
        assert_eq!(terminal.until(ACCEPTED).contains("\x1b[35massert"), has_color);
        assert_eq!(terminal.until("Call Stack").contains("\x1b[1;31m"), has_color);
    }
}
