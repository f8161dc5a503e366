//! What only a whole process shows of input and output: its real standard streams and its limits.

use std::process::{Command, Output};

use super::support::runner;

/// Runs a shell line in which `ks` runs `code`.
fn shell(line: &str, code: &str) -> (String, String, Option<i32>) {
    let Output { stdout, stderr, status } = Command::new("/bin/sh")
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
    for input in [r"a\nb\n", r"\357\273\277a\r\nb", r"\377\376a\0\r\0\n\0b\0"] {
        assert_eq!(shell(&format!("printf '{input}' | ks"), code).0, "['a'] ['b']\n", "{input}");
    }
    let latin1 = r"printf 'a\n\351' | ks";
    let (_, stderr, _) = shell(latin1, code);
    assert!(stderr.contains("byte 0xE9 at offset 2"), "{stderr}");
    let cure = "import io; print(list(io.fdopen(0, 'r', 'latin1')))";
    assert_eq!(shell(latin1, cure).0, "['a', 'é']\n");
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
