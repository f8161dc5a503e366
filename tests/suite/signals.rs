//! Ctrl-C and `--timeout`, in a loop, in a system call, and in an operation with no safepoint.

use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use super::support::{Outcome, Running, Sandbox, wait_for};

const SPIN: &str = "while true {}";
const WAITS: [&str; 6] = [
    SPIN,
    "time.sleep(1000)",
    "input()",
    "p = os.proc(['cat']); p.stdout.read()",
    "os.proc('while echo; do sleep 0.1; done').stdin.write('x' * 1000000)",
    "t = os.thread(func { while true {} }); t.start(); t.join()",
];
/// A search of many seconds, which follows thousands of states at each character.
const STUCK: &str = "pattern.matches(text)";
const PRELUDE: &str = "print('before'); pattern = regex('(a|b)*a[ab]{9000}[cd]'); \
    text = bin(3 ** 9000)[2:].replace('0', 'a').replace('1', 'b') * 500";
/// Operands that are made at once, and on which one operation takes seconds.
const HUGE: &str = "import m; x = (1 << 400000000) // 1000003; y = (1 << 200000000) // 999983";

/// The tests may run as a background job, which ignores Ctrl-C and hands that down.
pub fn heed_ctrl_c(command: &mut Command) -> &mut Command {
    with_action(command, libc::SIGINT, libc::SIG_DFL)
}

fn with_action(command: &mut Command, signal: i32, action: libc::sighandler_t) -> &mut Command {
    // SAFETY: `signal` may be called between `fork` and `exec`, and neither action is a handler.
    unsafe {
        command.pre_exec(move || {
            libc::signal(signal, action);
            Ok(())
        })
    }
}

/// Starts `source` with an input that stays open.
fn start(sandbox: &Sandbox, options: &[&str], source: &str) -> Running {
    Running::start(sandbox.command(&[options, &["-c", source]].concat()).stdin(Stdio::piped()))
}

/// Presses Ctrl-C, once the script has made the file `ready`, until the process ends or `presses` are used up.
fn interrupt(source: &str, presses: usize) -> Outcome {
    let sandbox = Sandbox::new();
    let mut running = start(&sandbox, &["-i", "os", "-i", "time"], source);
    wait_for(|| sandbox.path().join("ready").exists().then_some(()))
        .expect("the script never started");
    for _ in 0..presses {
        std::thread::sleep(Duration::from_millis(150));
        if running.process.0.try_wait().unwrap().is_some() {
            break;
        }
        // SAFETY: the process is our child, and has not been waited for.
        unsafe { libc::kill(running.process.0.id() as libc::pid_t, libc::SIGINT) };
    }
    running.finish()
}

#[test]
fn ctrl_c_runs_finally_and_passes_an_untyped_catch() {
    for wait in WAITS {
        let source = format!(
            "try {{ open('ready', 'w'); {wait} }} catch {{ print('caught') }} finally {{ print('f') }}"
        );
        let outcome = interrupt(&source, 1);
        outcome.assert_fails(130, "InterruptException");
        assert_eq!(outcome.stdout, "f\n", "{wait}");
    }
}

#[test]
fn one_ctrl_c_stops_a_builtin_that_would_run_for_long() {
    let prelude = "import m; shared = T -> range(90).fold(T(), (x, _) -> T([x, x]))";
    for work in [
        "[1].cycle().count()",
        "pow(3, 7 ** 30000, 7 ** 30000 + 2)",
        "pow(7 ** 300000, -1, 11 ** 300000)",
        "m.isprime(2 ** 216091 - 1)",
        "shared(list) == shared(list)",
        "hash(shared(tuple))",
        "isinst(1, shared(tuple))",
    ] {
        let source = format!("{prelude}; try {{ open('ready', 'w'); {work} }} finally print('f')");
        let outcome = interrupt(&source, 1);
        assert_eq!((outcome.code, &*outcome.stdout), (Some(130), "f\n"), "{work}");
    }
}

#[test]
fn one_ctrl_c_stops_an_operation_on_huge_ints() {
    for work in [
        "x * y",
        "x // y",
        "divmod(x, y)",
        "y ** 3",
        "str(x)",
        "int('7' * 10 ** 8)",
        "m.isqrt(x)",
        "m.gcd(x, y)",
        "rational(x, y)",
    ] {
        let source = format!(
            "{HUGE}; r = 0; try {{ open('ready', 'w'); r = {work} }} finally print(r == 0)"
        );
        let outcome = interrupt(&source, 1);
        assert_eq!((outcome.code, &*outcome.stdout), (Some(130), "true\n"), "{work}");
    }
}

#[test]
fn ctrl_c_can_be_caught() {
    let source =
        format!("try {{ open('ready', 'w'); {SPIN} }} catch InterruptException {{ print(1) }}");
    interrupt(&source, 1).assert_prints("1\n");
}

#[test]
fn an_ignored_ctrl_c_stays_ignored_also_in_children() {
    let source = "print(os.exec('kill -INT $PPID $$')); time.sleep(0.1); print('alive')";
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&["-ios", "-itime", "--timeout=100", "-c", source]);
    let running = Running::start(with_action(&mut command, libc::SIGINT, libc::SIG_IGN));
    running.finish().assert_prints("0\nalive\n");
}

#[test]
fn children_get_the_default_actions() {
    let source = "print(os.exec('kill -INT $$'), os.exec('kill -PIPE $$'))";
    start(&Sandbox::new(), &["-ios"], source).finish().assert_prints("-2 -13\n");
}

#[test]
fn exit_codes_survive_an_ignored_sigchld() {
    let sandbox = Sandbox::new();
    let source = "print(os.exec('exit 3'), os.proc('exit 4').join())";
    let mut command = sandbox.command(&["-ios", "-c", source]);
    let running = Running::start(with_action(&mut command, libc::SIGCHLD, libc::SIG_IGN));
    running.finish().assert_prints("3 4\n");
}

#[test]
fn a_second_ctrl_c_ends_a_stuck_script_and_keeps_its_output() {
    let outcome = interrupt(&format!("{PRELUDE}; open('ready', 'w'); {STUCK}"), 50);
    outcome.assert_fails(130, "InterruptException");
    assert_eq!(outcome.stdout, "before\n");
}

#[test]
fn a_timeout_cannot_be_caught() {
    for wait in WAITS {
        let source = format!(
            "try {{ {wait} }} catch Exception {{ print('caught') }} finally {{ print('f') }}"
        );
        let outcome =
            start(&Sandbox::new(), &["--timeout=0.2", "-ios", "-itime"], &source).finish();
        outcome.assert_fails(124, "ks: timed out after 0.2 s\n");
        assert_eq!(outcome.stdout, "", "{wait}");
    }
}

#[test]
fn a_timeout_ends_a_stuck_script_and_keeps_its_output() {
    let outcome = start(&Sandbox::new(), &["--timeout=1"], &format!("{PRELUDE}; {STUCK}")).finish();
    outcome.assert_fails(124, "timed out");
    assert_eq!(outcome.stdout, "before\n");
}

#[test]
fn a_script_that_ends_in_time_does_not_wait_for_the_timeout() {
    start(&Sandbox::new(), &["--timeout=1e6"], "print(1)").finish().assert_prints("1\n");
}

/// A failed allocation in Rust ends in the same signal.
#[test]
fn an_abort_is_reported_and_keeps_the_output() {
    let sandbox = Sandbox::new();
    let running = start(&sandbox, &[], &format!("print('before'); open('ready', 'w'); {SPIN}"));
    wait_for(|| sandbox.path().join("ready").exists().then_some(())).unwrap();
    // SAFETY: the process is our child, and has not been waited for.
    unsafe { libc::kill(running.process.0.id() as libc::pid_t, libc::SIGABRT) };
    let outcome = running.finish();
    outcome.assert_fails(1, "InternalError");
    assert_eq!(outcome.stdout, "before\n");
}
