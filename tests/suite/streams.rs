//! What only a whole process shows of input and output: its real standard streams and its limits.

use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use super::signals::heed_ctrl_c;
use super::support::{Process, Running, Sandbox, runner};

/// Runs a shell line in which `ks` runs `code`, in an empty folder.
fn shell(line: &str, code: &str) -> (String, String, Option<i32>) {
    let sandbox = Sandbox::new();
    let Output { stdout, stderr, status } = heed_ctrl_c(&mut Command::new("/bin/sh"))
        .current_dir(sandbox.path())
        .args(["-c", &format!(r#"ks() {{ $RUNNER "$KS" --timeout=20 -c "$CODE"; }}; {line}"#)])
        .env("KS", env!("CARGO_BIN_EXE_ks"))
        .env("RUNNER", runner().join(" "))
        .env("CODE", code)
        .output()
        .unwrap();
    (String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap(), status.code())
}

#[test]
fn a_closed_pipe_ends_the_script_quietly() {
    let (stdout, stderr, _) = shell("{ ks; echo $? >&2; } | head -1", "while true, print('y')");
    assert_eq!((&*stdout, &*stderr), ("y\n", "0\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for code in ["print(1)", "import os; print(1); os.stderr.write('')"] {
        let (_, stderr, status) = shell("ks >/dev/full", code);
        assert!(stderr.starts_with("OSError[28]: Failed to write to standard output"), "{stderr}");
        assert_eq!(status, Some(1));
    }
}

#[test]
fn output_keeps_its_order_with_errors_and_children() {
    let code =
        r"import os; print(1); os.exec('echo 2'); print(3); os.stderr.write('4\n'); print(5)";
    assert_eq!(shell("ks 2>&1", code).0, "1\n2\n3\n4\n5\n");
}

#[test]
fn standard_input_is_decoded_as_a_file_is() {
    let code = "import os; print([input()], list(os.stdin))";
    for input in [
        r"a\nb\n",
        r"a\rb\r",
        r"\376\377\0a\0\r\0b",
        r"\357\273\277a\r\nb",
        r"\377\376a\0\r\0\n\0b\0",
    ] {
        assert_eq!(shell(&format!("printf '{input}' | ks"), code).0, "['a'] ['b']\n", "{input}");
    }
    let latin1 = r"printf 'a\n\351' | ks";
    let (_, stderr, _) = shell(latin1, code);
    assert!(stderr.contains("byte 0xE9 at offset 2"), "{stderr}");
    let cure = "import io; print(list(io.fdopen(0, 'r', 'latin1')))";
    assert_eq!(shell(latin1, cure).0, "['a', 'é']\n");
}

#[test]
fn a_pipe_has_the_same_lines_however_it_is_cut() {
    for (pieces, lines) in [
        (r"'a\r' '\nb\r' '\n'", "['a', 'b']"),
        (r"'a\r' 'b\r' 'c'", "['a', 'b', 'c']"),
        (r"'a\r' 'b\r' 'c\n'", r"['a\rb\rc']"),
    ] {
        let line = format!("for piece in {pieces}; do printf $piece; sleep 0.2; done | ks");
        assert_eq!(shell(&line, "import os; print(list(os.stdin))").0.trim_end(), lines);
    }
}

#[test]
fn an_endless_pipe_of_cr_lines_is_read_as_it_comes() {
    assert_eq!(shell(r"yes | tr '\n' '\r' | ks", "print(input(), input())").0, "y y\n");
}

#[test]
fn an_inherited_descriptor_shares_its_position() {
    let write = r"import io; import os; io.fdopen(3, 'w').write('2\n'); os.exec('echo 3 >&3')";
    for line in [
        "{ echo 1 >&3; ks; echo 4 >&3; } 3>out; cat out",
        "echo 1 >out; ks 3>>out; echo 4 >>out; cat out",
        "{ echo 1; ks; echo 4; } 3>&1",
    ] {
        assert_eq!(shell(line, write).0, "1\n2\n3\n4\n", "{line}");
    }
    assert_eq!(shell("echo abcdefg >out; ks 3<>out; cat out", write).0, "2\n3\nefg\n");
    let line = r"printf 'head\nbody\n\351' >in; { read first <&3; ks; } 3<in";
    let (stdout, stderr, _) = shell(line, "import io; for line in io.fdopen(3), print(line)");
    assert!(stdout == "body\n" && stderr.contains("at offset 10"), "{stdout}{stderr}");
}

/// A connected pair: our end, and a non-blocking one for a child.
fn non_blocking() -> (UnixStream, OwnedFd) {
    let (ours, theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    (ours, theirs.into())
}

#[test]
fn a_slow_reader_of_a_non_blocking_stream_gets_everything() {
    const LENGTH: usize = 1_000_000;
    for code in [
        "print(text)",
        "os.stderr.write(text)",
        "io.fdopen(os.dup(2), 'w').write(text)",
        "throw Error(text)",
        "exit(text)",
        "logger('a').error(text)",
    ] {
        let (mut ours, theirs) = non_blocking();
        let (sandbox, code) = (Sandbox::new(), format!("text = chr(126) * {LENGTH}; {code}"));
        let mut command = sandbox.command(&["-ios", "-iio", "--jit-stats", "-c", &code]);
        command.stdout(theirs.try_clone().unwrap()).stderr(theirs);
        let _process = Process(command.spawn().unwrap());
        drop(command);
        std::thread::sleep(Duration::from_millis(200));
        let mut text = String::new();
        ours.read_to_string(&mut text).unwrap();
        assert!(text.matches('~').count() >= LENGTH && text.contains("JIT statistics"), "{code}");
    }
}

#[test]
fn a_slow_writer_of_a_non_blocking_input_is_waited_for() {
    for args in [&["-"][..], &["-c", "eval(input())"]] {
        let ((mut ours, theirs), sandbox) = (non_blocking(), Sandbox::new());
        let running = Running::start(sandbox.command(args).stdin(Stdio::from(theirs)));
        for piece in ["print(", "42)"] {
            std::thread::sleep(Duration::from_millis(100));
            ours.write_all(piece.as_bytes()).unwrap();
        }
        drop(ours);
        running.finish().assert_prints("42\n");
    }
}

#[test]
fn dropped_streams_give_their_descriptors_back() {
    let code = "import os
        for i in range(200) { open('/dev/null', 'w').write(i); os.pipe() }
        print('done')";
    assert_eq!(shell("ulimit -n 32; ks", code), ("done\n".into(), String::new(), Some(0)));
}

#[test]
fn an_endless_file_meets_the_heap_limit() {
    let (_, stderr, _) =
        shell(r#"$RUNNER "$KS" --max-heap=32M -c "$CODE""#, "open('/dev/zero').read()");
    assert!(stderr.starts_with("MemoryError"), "{stderr}");
}

#[test]
fn an_error_in_a_thread_is_reported() {
    let code = "import os; t = os.thread(() -> 1 / 0, (), 'worker'); t.start(); t.join(); print(1)";
    let (stdout, stderr, _) = shell("ks", code);
    assert!(stderr.starts_with("MathError") && stderr.ends_with("<thread 'worker'>\n"), "{stderr}");
    assert_eq!(stdout, "1\n");
}

#[test]
fn ctrl_c_ends_every_kind_of_wait() {
    let waits = [
        "reader.read()",
        "writer.write('x' * 1000000)",
        "os.proc(['cat']).join()",
        "os.exec(['sleep', '20'])",
        "blocked.join()",
        "lock.lock()",
    ];
    for wait in waits {
        let code = format!(
            "import os
            reader, writer = os.pipe()
            lock = os.mutex()
            lock.lock()
            blocked = os.thread(lock.lock)
            blocked.start()
            try {{
                sender = os.proc('sleep 0.2; kill -INT $PPID')
                {wait}
            }} catch InterruptException {{ print('interrupted') }}
            lock.unlock()"
        );
        assert_eq!(shell("ks", &code).0, "interrupted\n", "{wait}");
    }
}
