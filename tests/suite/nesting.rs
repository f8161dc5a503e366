//! One `Vm` used from inside another, and each way back into the first.

use std::cell::RefCell;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ksjit::{Capture, Error, ErrorKind, FromValue, IntoValue, JitMode, Result, Value, Vm};

/// Allocates enough for several collections.
const CHURN: &str = "len([[i] for i in range(200000)])";

/// An argument that runs code when it is converted.
struct Hook<F>(F);

impl<R: IntoValue, F: FnOnce(&Vm) -> Result<R>> IntoValue for Hook<F> {
    fn into_value(self, vm: &Vm) -> Result<Value> {
        self.0(vm)?.into_value(vm)
    }
}

/// Runs `work` from inside a call into `vm`.
fn inside(vm: &Vm, work: impl FnOnce(&Vm) -> Result<i64>) -> Result<i64> {
    vm.call("int", (Hook(work),))
}

/// Gives the script `detour(f)`, which calls `f` from inside a new `Vm`.
fn with_detour(vm: Vm) -> Result<Vm> {
    vm.register("detour", |vm, (f,): (Value,)| inside(&Vm::new()?, |_| f.call(vm, ())))?;
    vm.run(&format!("func churn() {{ ret {CHURN} }}"))?;
    Ok(vm)
}

fn in_every_mode(test: impl Fn(Vm) -> Result<()>) -> Result<()> {
    let modes = [JitMode::Off, JitMode::Eager, JitMode::On];
    modes.into_iter().try_for_each(|mode| test(with_detour(Vm::builder().jit(mode).build()?)?))
}

#[test]
fn a_conversion_for_another_vm_may_use_the_first() -> Result<()> {
    let vm = Vm::new()?;
    let source = "len([[i] for i in range(500000)])";
    vm.register("across", move |vm, ()| inside(&Vm::new()?, |_| vm.eval(source)))?;
    assert_eq!(vm.eval::<Vec<i64>>("[1, across(), 3]")?, [1, 500_000, 3]);
    Ok(())
}

#[test]
fn what_only_the_waiting_frames_hold_survives_a_collection() -> Result<()> {
    in_every_mode(|vm| {
        vm.run(
            "func hold(n, f) {
                a = [str(n)]; b = (a, 'b' + n); c = {n: b}
                detour(f)
                ret a[0] + b[1] + c[n][0][0]
            }
            for n in range(20) { hold(n, () -> 0) }",
        )?;
        assert_eq!(vm.eval::<String>("hold(77, churn)")?, "77b7777");
        let held = "[hold(n, churn) for n in sorted([20, 10], x -> x + detour(churn))]";
        assert_eq!(vm.eval::<Vec<String>>(held)?, ["10b1010", "20b2020"]);
        Ok(())
    })
}

#[test]
fn two_vms_may_take_turns_many_levels_deep() -> Result<()> {
    fn bounce(here: &Vm, there: &Vm, left: i64) -> Result<i64> {
        let kept: Value = here.eval(&format!("[str({left})]"))?;
        here.collect_garbage()?;
        let below = if left == 0 { 0 } else { inside(here, |here| bounce(there, here, left - 1))? };
        Ok(below + kept.item::<String>(here, 0)?.parse::<i64>().map_err(Error::other)?)
    }
    in_every_mode(|vm| {
        vm.register("start", |vm, ()| bounce(&Vm::new()?, vm, 100))?;
        assert_eq!(vm.eval::<i64>("start()")?, 5050);
        Ok(())
    })
}

#[test]
fn closures_and_results_of_a_vm_in_a_thread_local_lead_back() -> Result<()> {
    thread_local!(static SHARED: Vm = Vm::new().unwrap());
    struct Churned(i64);
    impl FromValue for Churned {
        fn from_value(value: Value, vm: &Vm) -> Result<Churned> {
            SHARED.with(|shared| inside(shared, |_| value.call(vm, ()))).map(Churned)
        }
    }
    let vm = with_detour(Vm::new()?)?;
    vm.register("take", |_, (churned,): (Churned,)| Ok(churned.0))?;
    assert_eq!(vm.eval::<Churned>("churn")?.0, 200_000);
    assert_eq!(vm.eval::<i64>("take(churn)")?, 200_000);
    let error = vm.run("take(() -> take(churn))").unwrap_err();
    assert!(error.message().contains("already running"), "{error:?}");
    Ok(())
}

#[test]
fn recursion_without_end_is_an_error_by_any_route() -> Result<()> {
    fn bounce(here: &Vm, there: &Vm) -> Result<i64> {
        inside(here, |here| bounce(there, here))
    }
    assert_eq!(bounce(&Vm::new()?, &Vm::new()?).unwrap_err().type_name(), "RecursionError");
    let vm = with_detour(Vm::builder().max_heap(256 << 20).build()?)?;
    vm.run(
        "func down(n, f) { ret f() if n == 0 else down(n - 1, f) + 1 }
        func again() { ret detour(again) }
        func twice(n) { ret down(n, () -> detour(() -> down(n, () -> 0))) }",
    )?;
    for source in ["again()", "twice(150000)"] {
        assert_eq!(vm.run(source).unwrap_err().type_name(), "RecursionError");
    }
    assert_eq!(vm.eval::<i64>("twice(100000)")?, 200_000);
    Ok(())
}

#[test]
fn script_threads_take_turns_while_inside_other_vms() -> Result<()> {
    in_every_mode(|vm| {
        vm.run(
            "import os, time; results = []
            func slowly() { time.sleep(0.01); ret churn() }
            func work(n) { mine = [str(n)]; count = detour(slowly); results.push(mine[0] + count) }
            for n in range(1, 3) { os.thread(work, (n,)).start() }
            work(3)",
        )?;
        vm.join_threads()?;
        assert_eq!(vm.eval::<Vec<String>>("sorted(results)")?, ["1200000", "2200000", "3200000"]);
        Ok(())
    })
}

#[test]
fn panics_and_exceptions_cross_both_vms() -> Result<()> {
    in_every_mode(|vm| {
        vm.register("burst", |vm, ()| {
            inside(&Vm::new()?, |_| inside(vm, |_| panic!("three deep")))
        })?;
        assert_eq!(vm.run("burst()").unwrap_err().message(), "'burst' panicked: three deep");
        vm.run(
            "mine = KeyError('k'); func fail() { throw mine }
            try { detour(fail) } catch KeyError as e { caught = e }",
        )?;
        assert!(vm.eval::<bool>("caught === mine")?);
        vm.register("foreign", |_, ()| Vm::new()?.run("1 // 0"))?;
        assert_eq!(vm.run("foreign()").unwrap_err().type_name(), "MathError");
        assert_eq!(vm.eval::<i64>("detour(churn)")?, 200_000);
        Ok(())
    })
}

#[test]
fn a_stop_reaches_only_the_vm_that_it_is_for() -> Result<()> {
    let timed = || Vm::builder().timeout(Duration::from_millis(250)).build();
    let vm = timed()?;
    vm.register("spin", |vm, ()| inside(&Vm::new()?, |_| vm.eval("while true {}")))?;
    assert_eq!(vm.run("try { spin() } catch {}").unwrap_err().kind(), ErrorKind::TimedOut);

    let vm = Vm::new()?;
    vm.register("inner", move |vm, ()| {
        let error = inside(&timed()?, |other| inside(vm, |_| other.eval("while true {}")));
        Ok(error.unwrap_err().kind() == ErrorKind::TimedOut)
    })?;
    assert!(vm.eval::<bool>("inner()")?);
    vm.register("stop", |vm, (halt,): (bool,)| {
        inside(&Vm::new()?, |other| {
            let handle = vm.interrupt_handle();
            if halt {
                handle.halt()
            } else {
                handle.interrupt()
            }
            assert_eq!(other.eval::<i64>("sum(range(5))")?, 10);
            vm.eval("while true {}")
        })
    })?;
    assert_eq!(vm.run("stop(false)").unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(vm.run("stop(true)").unwrap_err().kind(), ErrorKind::Halted);
    assert_eq!(vm.eval::<i64>("1 + 1")?, 2);
    Ok(())
}

#[test]
fn writers_and_destructors_may_use_any_vm_but_their_own() -> Result<()> {
    thread_local! {
        static OWN: Vm = Vm::builder().stdout(Visitor).stderr(Visitor).build().unwrap();
        static VISITS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    }
    struct Visitor;
    fn visit() {
        let outcome = inside(&Vm::new().unwrap(), |other| {
            assert_eq!(other.eval::<i64>(CHURN)?, 200_000);
            OWN.with(|own| own.function("f", |_, ()| Ok(())).map(|_| 0))
        });
        VISITS.with_borrow_mut(|visits| visits.push(outcome.unwrap_err().type_name().to_owned()));
    }
    impl Write for Visitor {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            visit();
            Ok(bytes.len())
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    struct Farewell;
    impl Drop for Farewell {
        fn drop(&mut self) {
            visit();
        }
    }
    OWN.with(|own| {
        own.run("import os; print(1); os.stderr.write('2')")?;
        assert_eq!(VISITS.take(), ["InternalError"; 2]);
        // A stale word on the stack may keep one closure, but not two.
        for farewell in [Farewell, Farewell] {
            drop(own.function("f", move |_, ()| Ok(size_of_val(&farewell)))?);
        }
        own.run(CHURN).and_then(|()| own.collect_garbage())?;
        assert_eq!(VISITS.take().first().map(String::as_str), Some("InternalError"));
        Ok(())
    })
}

#[test]
fn a_vm_may_be_dropped_two_levels_inside_another() -> Result<()> {
    let (vm, output) = (with_detour(Vm::new()?)?, Capture::new());
    let sink = output.clone();
    vm.register("brief", move |vm, ()| {
        let doomed = Vm::builder().stdout(sink.clone()).build()?;
        doomed.run("import os, time; os.thread(time.sleep, (1000,)).start(); print('bye')")?;
        inside(&Vm::new()?, |_| {
            inside(vm, |vm| {
                drop(doomed);
                vm.call("churn", ())
            })
        })
    })?;
    assert_eq!((vm.eval::<i64>("brief()")?, output.take()), (200_000, "bye\n".to_owned()));
    Ok(())
}

#[test]
fn handles_stay_with_their_own_vm() -> Result<()> {
    let (vm, kept) = (Vm::new()?, Arc::new(Mutex::new(Vec::new())));
    let strays = kept.clone();
    vm.register("mix", move |vm, (ours,): (Value,)| {
        inside(&Vm::new()?, |other| {
            let theirs = other.value([2])?;
            for refusal in [ours.repr(other), theirs.repr(vm), vm.call("str", (&theirs,))] {
                assert_eq!(refusal.unwrap_err().type_name(), "ValError");
            }
            strays.lock().unwrap().push(theirs.clone());
            Ok(ours.item::<i64>(vm, 0)? + theirs.item::<i64>(other, 0)?)
        })
    })?;
    assert_eq!(vm.eval::<i64>("mix([1])")?, 3);
    assert!(format!("{:?}", kept.lock().unwrap()).starts_with("[Value(@"));
    Ok(())
}

#[test]
fn a_writer_or_a_result_that_misbehaves_leaves_the_vm_usable() -> Result<()> {
    #[derive(Debug)]
    struct Bomb;
    impl Drop for Bomb {
        fn drop(&mut self) {
            panic!("in a destructor");
        }
    }
    impl FromValue for Bomb {
        fn from_value(_: Value, _: &Vm) -> Result<Bomb> {
            Ok(Bomb)
        }
    }
    struct Writer(fn() -> std::io::Result<usize>);
    impl Write for Writer {
        fn write(&mut self, _: &[u8]) -> std::io::Result<usize> {
            self.0()
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let (boasting, bursting) = (Writer(|| Ok(usize::MAX)), Writer(|| std::panic::panic_any(Bomb)));
    let vm = Vm::builder().stderr(boasting).stdout(bursting).build()?;
    vm.run("import os; os.stderr.write('a')")?;
    let error = vm.run("print(1); os.stdout.flush()").unwrap_err();
    assert!(error.message().contains("the writer panicked"));
    // The flush fails after the result is made, so the result is dropped.
    assert!(catch_unwind(AssertUnwindSafe(|| vm.eval::<Bomb>("print(1)"))).is_err());
    assert_eq!(vm.eval::<i64>("1 + 1")?, 2);
    Ok(())
}
