//! Calls every declared builtin with the values of `awkward.ks`. Each call must return or throw.
//!
//! Most random arguments fail the first type check. So a method usually gets a receiver of its own
//! type, and arguments that worked are kept and varied one at a time.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use ksjit::internals::engine::{Engine, Options};
use ksjit_runtime::safepoint::Signal;
use ksjit_runtime::{Builtin, Core, Res, Rooted, Type, Value, Vm};

use super::{Random, cases, evaluate};

/// How long the calls of one builtin may go without a result.
const PATIENCE: Duration = Duration::from_secs(20);

/// Whether it touches files or processes, or waits.
fn acts_outside(builtin: &Builtin) -> bool {
    let name = builtin.full_name();
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    let is_pure = starts(&["os.path.", "os.getenv", "os.mutex."]) && name != "os.mutex.lock";
    starts(&["os.", "io.FileIO.", "io.fdopen", "open", "input", "time.sleep"]) && !is_pure
}

struct Target {
    function: Value,
    builtin: &'static Builtin,
    /// The type that it is a member of.
    owner: Option<Type>,
}

struct Pool {
    arguments: Value,
    exercise: Value,
    /// Each value's type, and the value itself if it is a type.
    types: Vec<(Type, Option<Type>)>,
}

impl Pool {
    fn new(vm: &mut Vm) -> Pool {
        let parts = evaluate(vm, include_str!("awkward.ks"));
        let Some([count, arguments, exercise]) = parts.as_items().and_then(|it| it.to_array())
        else {
            panic!("not a triple")
        };
        let mut pool = Pool { arguments, exercise, types: Vec::new() };
        for pick in 0..count.as_small().unwrap() as usize {
            let made = pool.make(vm, &[pick]).unwrap_or_else(|thrown| {
                let exception = vm.catch(thrown);
                panic!("{}", vm.report(exception, false))
            });
            vm.heap.keep_forever(made);
            let value = made.as_items().unwrap().at(0);
            pool.types.push((vm.type_of(value), value.as_type()));
        }
        pool
    }

    fn make(&self, vm: &mut Vm, picks: &[usize]) -> Res {
        vm.call(self.arguments, &picks.iter().copied().map(Value::size).collect::<Vec<_>>())
    }

    /// The values that suit the first parameter.
    fn receivers(&self, target: &Target) -> Vec<usize> {
        let is_constructor = target.builtin.name() == "__new";
        let suits = |pick: &usize| {
            let ty = if is_constructor { self.types[*pick].1 } else { Some(self.types[*pick].0) };
            ty.zip(target.owner).is_some_and(|(ty, owner)| ty.is_subtype_of(owner))
        };
        (0..self.types.len()).filter(suits).collect()
    }
}

/// The builtins of every module, and of every type that a module or the pool leads to.
fn targets(vm: &mut Vm, pool: &Pool) -> BTreeMap<&'static str, Target> {
    let mut modules = vec![vm.builtins()];
    modules.extend(vm.config.modules.clone().iter().map(|def| vm.import(def.name).unwrap()));
    let globals = modules.iter().flat_map(|it| it.names().into_iter().filter_map(|n| it.get(n)));
    let types = pool.types.iter().map(|(ty, _)| ty.value());
    let mut pending: Vec<_> = globals.chain(types).map(|value| (value, None)).collect();
    let (mut seen, mut targets) = (Vec::new(), BTreeMap::new());
    while let Some((function, owner)) = pending.pop() {
        if let Some(builtin) = function.as_builtin().filter(|it| !acts_outside(it)) {
            targets.insert(builtin.signature, Target { function, builtin, owner });
        }
        for ty in function.as_type().into_iter().flat_map(Type::ancestors) {
            if !seen.contains(&ty.value()) {
                seen.push(ty.value());
                pending.extend(vm.own_type_attrs(ty).map(|(_, it)| (it, Some(ty))));
            }
        }
    }
    targets
}

/// Whether the call returned, or the fault that it showed.
fn try_call(vm: &mut Vm, pool: &Pool, target: &Target, picks: &[usize]) -> Result<bool, String> {
    let result = catch_unwind(AssertUnwindSafe(|| {
        let args = pool.make(vm, picks)?;
        let given = Rooted::from_items(vm, args.as_items().unwrap()).unwrap();
        let result = vm.call(target.function, &given);
        let returned = vm.catching(Core::Error, result)?;
        assert!(returned.is_none_or(|it| !it.is_empty()), "it returned no value");
        vm.call(pool.exercise, &[returned.unwrap_or(Value::NONE)])?;
        Ok(returned.is_some())
    }));
    result.map_err(|_| "panicked".to_owned())?.or_else(|thrown| {
        let exception = vm.catch(thrown);
        let is_stuck = vm.is_instance(exception, Core::InterruptException);
        if is_stuck { Err("did not finish".to_owned()) } else { Ok(false) }
    })
}

fn try_builtin(
    vm: &mut Vm,
    pool: &Pool,
    target: &Target,
    calls: u64,
    progress: impl Fn(),
) -> Result<(), String> {
    let Builtin { signature, min_args, max_args, .. } = *target.builtin;
    let (receivers, mut random) = (pool.receivers(target), Random::named(signature));
    let mut worked: Vec<Vec<usize>> = Vec::new();
    for _ in cases(calls) {
        let count = min_args + random.below((max_args - min_args).min(3) + 1);
        let mut picks: Vec<_> = (0..count).map(|_| random.below(pool.types.len())).collect();
        if count > 0 && !receivers.is_empty() && random.below(8) > 0 {
            picks[0] = random.pick(&receivers);
        }
        if count > 1 && !worked.is_empty() && random.below(4) > 0 {
            let (varied, earlier) = (random.below(count), random.pick(&worked));
            for at in (0..count.min(earlier.len())).filter(|&at| at != varied) {
                picks[at] = earlier[at];
            }
        }
        if count > 1 && random.below(12) == 0 {
            picks[1] = picks[0];
        }
        progress();
        match try_call(vm, pool, target, &picks) {
            Ok(returned) => worked.extend(returned.then_some(picks)),
            Err(fault) => {
                let args = pool.make(vm, &picks);
                return Err(format!(
                    "{signature} {fault} on {picks:?}: {}",
                    super::outcome(vm, args)
                ));
            }
        }
    }
    Ok(())
}

fn try_all(calls: u64, stress_gc: bool) {
    let options = Options { stress_gc, max_heap: Some(64 << 20), ..Default::default() };
    let only = std::env::var("KS_ONLY").unwrap_or_default();
    let faults: Vec<_> = Engine::new(options).unwrap().enter(|vm| {
        vm.output.set_stdout(Box::new(std::io::sink()));
        vm.output.set_stderr(Box::new(std::io::sink()));
        let pool = Pool::new(vm);
        let targets = targets(vm, &pool);
        assert!(targets.len() > 550, "only {} builtins were found", targets.len());

        let ((progress, watched), signals) = (mpsc::channel(), vm.signals().clone());
        std::thread::spawn(move || {
            loop {
                match watched.recv_timeout(PATIENCE) {
                    Ok(()) => {}
                    Err(RecvTimeoutError::Timeout) => signals.raise(Signal::Interrupt),
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        });
        let chosen = targets.iter().filter(|(name, _)| only.split(',').any(|it| name.contains(it)));
        let fault = |(name, target)| {
            // With `--nocapture`, the last line names a builtin that killed the process.
            println!("{name}");
            try_builtin(vm, &pool, target, calls, || progress.send(()).unwrap())
                .err()
                .inspect(|fault| println!("{fault}"))
        };
        chosen.filter_map(fault).collect()
    });
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_builtin_survives_awkward_values() {
    try_all(40, false);
}

#[test]
fn every_builtin_survives_awkward_values_and_constant_collection() {
    try_all(6, true);
}
