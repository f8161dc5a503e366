//! The Rust library, used as a program that embeds it would.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use ksjit::{
    Bytes, Capture, Error, ErrorKind, FromValue, Integer, IntoValue, JitMode, Result, Value, Vm,
};

use super::support::{Sandbox, runner};

fn in_every_mode(test: impl Fn(Vm) -> Result<()>) -> Result<()> {
    let modes = [JitMode::Off, JitMode::Eager, JitMode::On];
    modes.into_iter().try_for_each(|mode| test(Vm::builder().jit(mode).build()?))
}

#[track_caller]
fn thrown<T: Debug>(result: Result<T>) -> String {
    result.unwrap_err().type_name().to_owned()
}

#[test]
fn values_make_the_round_trip() -> Result<()> {
    #[track_caller]
    fn check<T: IntoValue + FromValue + Clone + PartialEq + Debug>(vm: &Vm, sent: T, repr: &str) {
        let value = vm.value(sent.clone()).unwrap();
        assert_eq!(value.repr(vm).unwrap(), repr);
        assert_eq!(value.to::<T>(vm).unwrap(), sent);
    }
    let vm = &Vm::new()?;
    check(vm, (), "none");
    check(vm, true, "true");
    for n in [0, -1, (1 << 49) - 1, 1 << 49, i64::MIN.into(), i128::MIN, i128::MAX] {
        check(vm, n, &n.to_string());
    }
    check(vm, u128::MAX, &u128::MAX.to_string());
    let digits = format!("-{}", "9".repeat(200));
    check(vm, digits.parse::<Integer>()?, &digits);
    check(vm, 0.5, "0.5");
    check(vm, ('é', "naïve".to_owned()), "('é', 'naïve')");
    check(vm, vec![vec![Some(1u8), None], vec![]], "[[1, none], []]");
    check(vm, BTreeMap::from([(1, (2.5,)), (3, (4.5,))]), "{1: (2.5,), 3: (4.5,)}");
    check(vm, HashMap::from([("a".to_owned(), vec![1])]), "{'a': [1]}");
    check(vm, BTreeSet::from([7]), "{7}");
    assert_eq!(vm.value(Bytes(vec![0, 200]))?.to::<Bytes>(vm)?.0, [0, 200]);
    assert!(vm.value(f64::from_bits(u64::MAX))?.to::<f64>(vm)?.is_nan());
    Ok(())
}

#[test]
fn a_conversion_that_would_lose_something_fails() -> Result<()> {
    #[derive(Debug)]
    struct Tree;
    impl FromValue for Tree {
        fn from_value(value: Value, vm: &Vm) -> Result<Tree> {
            value.to::<Vec<Tree>>(vm).map(|_| Tree)
        }
    }
    let vm = Vm::builder().max_heap(16 << 20).build()?;
    assert_eq!(thrown(vm.eval::<u32>("-1")), "OverflowError");
    assert_eq!(thrown(vm.eval::<i128>("2 ** 127")), "OverflowError");
    assert_eq!(thrown(vm.eval::<f64>("10 ** 400")), "OverflowError");
    assert_eq!(thrown(vm.eval::<i64>("1.5")), "TypeError");
    assert_eq!(thrown(vm.eval::<bool>("1")), "TypeError");
    assert_eq!(thrown(vm.eval::<char>("'ab'")), "TypeError");
    assert_eq!(thrown(vm.eval::<Vec<String>>("'ab'")), "TypeError");
    assert_eq!(thrown(vm.eval::<HashMap<i64, i64>>("[(1, 2)]")), "TypeError");
    assert_eq!(thrown(vm.eval::<(i64, Option<i64>)>("[1]")), "SizeError");
    assert_eq!(thrown(vm.eval::<Tree>("loop = []; loop.push(loop); loop")), "RecursionError");
    assert_eq!(thrown(vm.value("x".repeat(32 << 20))), "MemoryError");
    Ok(())
}

#[test]
fn errors_have_a_kind_and_leave_the_vm_usable() -> Result<()> {
    in_every_mode(|vm| {
        for (source, kind) in [
            ("x = (", ErrorKind::Syntax),
            ("func f() { ret f() + 1 }; f()", ErrorKind::Limit),
            ("exit('no')", ErrorKind::Exit),
            ("type Odd extends Error { func __str(s) { ret 1 / 0 } }; throw Odd()", {
                ErrorKind::Exception
            }),
        ] {
            let error = vm.run(source).unwrap_err();
            assert_eq!(error.kind(), kind, "{error:?}");
            assert!(error.report().starts_with(error.type_name()));
            assert_eq!(vm.eval::<i64>("1 + 1")?, 2);
        }
        Ok(())
    })
}

#[test]
fn an_exception_keeps_its_identity_and_frames_through_a_closure() -> Result<()> {
    in_every_mode(|vm| {
        vm.register("relay", |vm, (f,): (Value,)| f.call::<Value>(vm, ()))?;
        vm.register("refuse", |_, (ty,): (String,)| Err::<(), _>(Error::new(ty, "no")))?;
        vm.run("type Mine extends Error {}; mine = Mine('x'); func inner() { throw mine }")?;
        vm.run(
            "for i in range(50) { try { relay(inner) } catch Mine as e { assert e === mine } }",
        )?;
        let error = vm.run("relay(inner)").unwrap_err();
        assert!(error.report().contains("relay(*args)") && error.report().contains("'inner()'"));
        assert_eq!(vm.run("refuse('Mine')").unwrap_err().to_string(), "Mine: no");
        assert_eq!(vm.run("refuse('int')").unwrap_err().to_string(), "Error: int: no");
        assert_eq!(thrown(vm.run("func deep() { relay(deep) }; deep()")), "RecursionError");
        assert_eq!(thrown(vm.run("relay.__func(1)")), "TypeError");
        assert_eq!(thrown(vm.run("relay(1, 2)")), "ArgError");
        Ok(())
    })
}

#[test]
fn eval_from_rust_runs_in_the_module_of_the_innermost_script() -> Result<()> {
    in_every_mode(|vm| {
        vm.set("x", "main")?;
        assert_eq!(vm.call::<String>("eval", ("x",))?, "main");
        vm.register("ask", |vm, (first,): (Value,)| {
            first.call::<()>(vm, ()).and_then(|()| vm.call::<String>("eval", ("x",)))
        })?;
        vm.run("other = eval('f -> ask(f)', 'other', {'x': 'other', 'ask': ask})")?;
        assert_eq!(vm.eval::<String>("other(() -> str(1))")?, "other");
        assert_eq!(vm.call::<String>("eval", ("x",))?, "main");
        Ok(())
    })
}

#[test]
fn a_logger_names_the_line_that_takes_the_items() -> Result<()> {
    let source = "busy = eval('n -> str(n)', 'other', {})
        for n in range(20) {
            warned = map(logger('it').warn, map(busy, [n]))
            for _ in warned {}
            shown = map(debug, map(busy, [n]))
            none in shown
        }";
    for mode in [JitMode::Off, JitMode::Eager] {
        let stderr = Capture::new();
        Vm::builder().jit(mode).stderr(stderr.clone()).build()?.run_named("a", source)?;
        let lines = (0..20).map(|n| format!("[it:WARN ] [@a:4] {n}\n[a:6] '{n}'\n"));
        assert_eq!(stderr.take(), lines.collect::<String>());
    }
    Ok(())
}

#[test]
fn panics_stop_at_the_boundary() -> Result<()> {
    struct Bomb;
    impl Drop for Bomb {
        fn drop(&mut self) {
            panic!("in a destructor");
        }
    }
    struct Broken;
    impl std::io::Write for Broken {
        fn write(&mut self, _: &[u8]) -> std::io::Result<usize> {
            panic!("in a writer");
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    in_every_mode(|vm| {
        vm.register("check", |_, (n,): (i64,)| if n < 5000 { Ok(n) } else { panic!("at {n}") })?;
        let error = vm.run("func go() { for i in range(9000) { check(i) } }; go()").unwrap_err();
        assert_eq!(error.to_string(), "InternalError: 'check' panicked: at 5000");
        let bomb = Bomb;
        drop(vm.function("bomb", move |_, ()| Ok(size_of_val(&bomb)))?);
        vm.collect_garbage()?;
        assert_eq!(vm.call::<i64>("check", (1,))?, 1);
        Ok(())
    })?;
    let error = Vm::builder().stdout(Broken).build()?.run("print(1)").unwrap_err();
    assert!(error.message().contains("the writer panicked"));
    Ok(())
}

#[test]
fn an_outer_vm_refuses_to_be_reentered() -> Result<()> {
    thread_local!(static OUTER: Vm = Vm::new().unwrap());
    OUTER.with(|vm| {
        vm.register("outer", |_, ()| OUTER.with(|outer| outer.run("1")))?;
        vm.register("fresh", |_, ()| Vm::new()?.eval::<i64>("6 * 7"))?;
        assert_eq!(thrown(vm.run("outer()")), "InternalError");
        assert_eq!(vm.eval::<i64>("fresh()")?, 42);
        Ok(())
    })
}

#[test]
fn handles_hold_values_until_they_are_dropped() -> Result<()> {
    let vm = Vm::builder().max_heap(32 << 20).build()?;
    let kept = (0..500).map(|n| vm.value([format!("item {n}")])).collect::<Result<Vec<_>>>()?;
    for _ in 0..200 {
        let megabyte: Value = vm.eval("'x' * 2 ** 20")?;
        std::thread::spawn(move || drop(megabyte)).join().unwrap();
    }
    vm.run("for i in range(100000) { [str(i)] }")?;
    vm.collect_garbage()?;
    for (n, value) in kept.iter().enumerate() {
        assert_eq!(value.item::<String>(&vm, 0)?, format!("item {n}"));
    }
    Ok(())
}

#[test]
fn a_name_that_is_not_found_is_not_kept() -> Result<()> {
    let vm = Vm::builder().max_heap(4 << 20).build()?;
    let list = vm.value([1])?;
    for n in 0..400 {
        let name = format!("{}{n}", "a".repeat(20_000));
        assert_eq!(thrown(vm.get::<()>(&name)), "NameError");
        assert_eq!(thrown(vm.import(&name)), "ImportError");
        assert_eq!(thrown(list.attr::<()>(&vm, &name)), "AttrError");
        assert_eq!(thrown(list.set_attr(&vm, &name, 1)), "AttrError");
        assert_eq!(thrown(list.call_method::<()>(&vm, &name, ())), "AttrError");
    }
    Ok(())
}

#[test]
fn a_handle_is_useless_but_harmless_elsewhere() -> Result<()> {
    let (home, other) = (Vm::new()?, Vm::new()?);
    let (list, error) = (home.value([1])?, home.run("{}['k']").unwrap_err());
    drop(home);
    assert_eq!(thrown(other.set("x", vec![list.clone()])), "ValError");
    assert_eq!(thrown(list.to::<Vec<i64>>(&other)), "ValError");
    assert!(format!("{list:?}").starts_with("Value("));
    other.register("stray", move |_, ()| Ok(list.clone()))?;
    assert_eq!(thrown(other.run("stray()")), "ValError");
    let (name, error) = (error.type_name().to_owned(), std::sync::Mutex::new(Some(error)));
    other.register("late", move |_, ()| error.lock().unwrap().take().map_or(Ok(()), Err))?;
    assert_eq!(thrown(other.run("late()")), name);
    Ok(())
}

#[test]
fn nothing_outlasts_the_timeout() -> Result<()> {
    let vm = Vm::builder().timeout(Duration::from_millis(250)).build()?;
    vm.register("retry", |vm, (f,): (Value,)| Ok((0..3).any(|_| f.call::<()>(vm, ()).is_ok())))?;
    vm.run("import os, time; func spin() { while true {} }")?;
    for source in [
        "while true { try { spin() } catch {} finally { spin() } }",
        "while true { retry(spin) }",
        "time.sleep(1000)",
        "worker = os.thread(spin); worker.start(); worker.join()",
    ] {
        let error = vm.run(source).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TimedOut, "{error:?}");
        assert_eq!(error.message(), "Timed out after 0.25 s");
    }
    assert!(!vm.eval::<bool>("worker.isalive()")?);
    assert_eq!(thrown(vm.run("type S extends Error { func __str(s) { spin() } }; throw S()")), "S");
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!(vm.eval::<i64>("n = 0; while n < 10 { n += 1 }; n")?, 10);
    Ok(())
}

#[test]
fn a_timeout_lands_inside_one_huge_multiplication() -> Result<()> {
    let vm = Vm::builder().timeout(Duration::from_millis(250)).build()?;
    vm.set("x", Integer::from_le_bytes(&vec![0x55; 30 << 20]))?;
    let error = vm.run("product = none; product = x * x").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TimedOut, "{error:?}");
    assert!(vm.eval::<bool>("product == none")?);
    Ok(())
}

/// Native code does these itself, with no leave to poll.
#[test]
fn an_interrupt_lands_once_inside_a_huge_operation_of_a_hot_function() -> Result<()> {
    in_every_mode(|vm| {
        vm.register("interrupt_soon", |vm, (): ()| {
            let handle = vm.interrupt_handle();
            std::thread::spawn(move || {
                std::thread::sleep(Duration::from_millis(50));
                handle.interrupt();
            });
            Ok(())
        })?;
        vm.run(
            "x = (1 << 200000000) // 1000003; y = (1 << 100000000) // 999983; small = 7 ** 900",
        )?;
        for (work, short, long) in [
            ("n * n", "small", "x"),
            ("rational(n[0], n[1])", "(small, small + 2)", "(x, y)"),
            ("n * n.num", "rational(small)", "rational(x)"),
            ("int(n)", "str(small)", "'7' * 50000000"),
        ] {
            vm.run(&format!(
                "func work(n) {{ r = 0; try {{ r = {work} }} catch InterruptException {{ }}; ret r }}
                short, long = {short}, {long}
                for i in range(20) {{ work(short) }}
                interrupt_soon(); result = work(long); work(short)"
            ))?;
            assert!(vm.eval::<bool>("result == 0")?, "{work}");
        }
        Ok(())
    })
}

#[test]
fn an_interrupt_can_be_caught_and_a_halt_cannot() -> Result<()> {
    in_every_mode(|vm| {
        vm.register("stop_soon", |vm, (halt,): (bool,)| {
            let handle = vm.interrupt_handle();
            std::thread::spawn(move || {
                std::thread::sleep(Duration::from_millis(20));
                if halt { handle.halt() } else { handle.interrupt() }
            });
            Ok(())
        })?;
        vm.run(
            "func spin(halt) { try { stop_soon(halt); while true {} } catch Exception { ret 1 } }",
        )?;
        assert_eq!(vm.call::<i64>("spin", (true,)).unwrap_err().kind(), ErrorKind::Halted);
        assert_eq!(vm.call::<i64>("spin", (false,))?, 1);
        Ok(())
    })
}

#[test]
fn a_file_imports_its_neighbours_and_both_streams_are_captured() -> Result<()> {
    let main = "import os, near; print(near.answer); os.stderr.write('warned')";
    let folder = Sandbox::new().with("main.ks", main).with("near.ks", "answer = 42");
    let (stdout, stderr) = (Capture::new(), Capture::new());
    let vm = Vm::builder().stdout(stdout.clone()).stderr(stderr.clone()).build()?;
    vm.run_file(folder.path().join("main.ks"))?;
    assert_eq!([stdout.take(), stderr.take()], ["42\n", "warned"]);
    assert!(thrown(vm.run_file(folder.path().join("absent.ks"))).starts_with("OSError"));
    Ok(())
}

#[test]
fn dropping_stops_threads_flushes_files_and_drops_closures() -> Result<()> {
    let (folder, ticks) = (Sandbox::new(), Arc::new(AtomicUsize::new(0)));
    let (vm, counter, log) = (Vm::new()?, ticks.clone(), folder.path().join("log"));
    vm.register("tick", move |_, ()| Ok(counter.fetch_add(1, SeqCst)))?;
    vm.set("path", log.to_str())?;
    vm.run(
        "import os, time
        log = open(path, 'w'); log.write('kept')
        func spin() { while true { tick() } }
        for i in range(3) { os.thread(spin).start() }
        os.thread(time.sleep, (1000,)).start()
        time.sleep(0.05)",
    )?;
    drop(vm);
    assert_eq!(Arc::strong_count(&ticks), 1);
    assert_eq!(std::fs::read_to_string(log)?, "kept");
    Ok(())
}

#[test]
fn vms_run_side_by_side() {
    let source = "total = 0; for i in range(20000) { total += len([i, str(i)]) * step }; total";
    let workers = [1, 2, 3, 4].map(|step| {
        let builder = Vm::builder().jit(JitMode::Eager);
        std::thread::spawn(move || {
            let vm = builder.build()?;
            vm.set("step", step).and_then(|()| vm.eval::<i64>(source))
        })
    });
    assert_eq!(workers.map(|it| it.join().unwrap().unwrap()), [40_000, 80_000, 120_000, 160_000]);
}

/// Other tests map memory too, so this one starts itself again in a process of its own.
#[cfg(target_os = "linux")]
#[test]
fn thousands_of_vms_do_not_grow_the_address_space() -> Result<()> {
    const ALONE: &str = "KS_TEST_ALONE";
    if std::env::var_os(ALONE).is_none() {
        let mut words: Vec<std::ffi::OsString> = runner().into_iter().map(Into::into).collect();
        words.push(std::env::current_exe()?.into());
        let output = std::process::Command::new(&words[0])
            .args(&words[1..])
            .arg("thousands_of_vms")
            .envs([(ALONE, "1"), ("MALLOC_ARENA_MAX", "1")])
            .output()?;
        let stdout = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && stdout.contains("1 passed"), "{stdout}");
        return Ok(());
    }
    let address_space_after = |count: usize| -> Result<usize> {
        for nth in 0..count {
            let mode = [JitMode::Eager, JitMode::On].get(nth % 20).unwrap_or(&JitMode::Off);
            let vm = Vm::builder().jit(*mode).timeout(Duration::from_secs(600)).build()?;
            vm.register("same", |_, (value,): (Value,)| Ok(value))?;
            vm.run("func f(n) { ret same(2 ** 200 + n) }; for i in range(4) { f(i) }")?;
            if nth % 50 == 0 {
                vm.run("import os, time; os.thread(time.sleep, (1000,)).start()")?;
            }
        }
        let status = std::fs::read_to_string("/proc/self/status")?;
        let size = status.lines().find_map(|line| line.strip_prefix("VmSize:")).unwrap();
        Ok(size.trim_end_matches("kB").trim().parse().unwrap())
    };
    let (before, after) = (address_space_after(100)?, address_space_after(2000)?);
    assert!(after < before + 4096, "grew from {before} kB to {after} kB");
    Ok(())
}
