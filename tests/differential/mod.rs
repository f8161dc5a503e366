//! The differential fuzzer: random programs must do the same in native code as in the interpreter.
//!
//! The tests here are a short run. `examples/differential.rs` makes long ones from the same parts.

mod campaign;
mod generate;
mod grammar;
mod run;
mod shrink;
mod worker;

use std::path::Path;

use crate::suite::support::{DEADLINE, runner};

#[test]
fn tiers_agree() {
    worker::serve_if_worker();
    let mut command = runner();
    command.push(std::env::current_exe().unwrap().display().to_string());
    command.extend(["--exact", "differential::tiers_agree", "--nocapture"].map(str::to_owned));
    let campaign = campaign::Campaign {
        seeds: 0..100,
        jobs: std::thread::available_parallelism().map_or(1, usize::from),
        max_failures: 1,
        patience: DEADLINE,
        worker: command,
        folder: Path::new(env!("CARGO_TARGET_TMPDIR")).join("differential"),
    };
    let summary = campaign.run(|_| {});
    assert!(summary.failures.is_empty() && summary.unusable.is_empty(), "{summary}");
    // Agreement means nothing unless native code ran.
    assert!(summary.active.iter().all(|&count| count >= 25), "{summary}");
}

/// Each signal arrives just before a power of big ints, in native code.
#[test]
fn signals_are_neither_lost_nor_handled_under_hoisted_guards() {
    let source = "
        import os; import time
        func count(exponent) {
            caught = 0
            for i in range(20) {
                try {
                    interrupt(); power = 3 ** (exponent + i); for k in range(3), ...
                } catch InterruptException { caught += 1 }
            }
            ret caught
        }
        print(count(200), count(100000))
        xs = [1, 1]; turns = [0]
        func meddle() { while true { turns[0] += 1; if turns[0] == 12, xs[0] = 1.0; nudge() } }
        os.thread(meddle).start()
        while !turns[0], time.sleep(0.0001)
        func watch(xs) {
            ones = 0
            for i in range(40) { nudge(); power = 3 ** (200 + i); if xs[i & 1] == 1, ones += 1 }
            ret ones
        }
        print(watch(xs))";
    for tier in run::Tier::ALL {
        let run::Run { output, report, .. } = run::execute(source, tier);
        assert_eq!(output + &report, "20 20\n40\n", "{tier:?}");
    }
}

#[test]
fn a_seed_names_one_program() {
    assert_eq!(generate::program(1), generate::program(1));
    assert_ne!(generate::program(1), generate::program(2));
}

#[test]
fn shrinking_keeps_only_what_fails() {
    let source = "a = 1\nif a {\nb = 2\n} else {\nc = (a + (b * (x // 0)))\nd = 4\n}\nprint(c)\n";
    let small = shrink::shrink(source, |it| it.contains("c = ") && it.contains("// 0"));
    assert_eq!(small, "c = (x // 0)\n");
}
