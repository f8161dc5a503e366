//! Drivers: a consumer and its chain of `map` and `filter`, written out as a loop in kscript.
//!
//! A loop in Rust pays for a call at each stage of each item. A loop in kscript is compiled with
//! those functions inlined. So a chain that has seen enough items gets a driver, generated as source.
//! Chains of different functions have different drivers, so that each has its own type feedback.
//!
//! A script cannot tell. The driver's frame is in no call stack and counts toward no depth, and it
//! shares its position with the chain (see [`Source::share`]), which a stage may advance.

use std::fmt::Write;

use foldhash::HashMap;
use ksjit_runtime::vm::Program;
use ksjit_runtime::{Builtin, Core, Gc, Intrinsic, Kept, List, Res, Value, Vm, fail};

use super::Source;
use super::pipeline::{FUSED_STAGES, Filter, Map};
use crate::collection::less;

/// Fewer items than this do not repay looking for the driver.
const MIN_ITEMS: i64 = 16;
/// A chain gets its driver once it has been given this many items in all.
const WARM_ITEMS: i64 = 256;
/// When this many chains are known, all are forgotten, and those still in use warm up again.
const MAX_CHAINS: usize = 512;

/// What becomes of the items. Each starts from a `total`, and may have a function `f`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Consumer {
    Sum,
    Product,
    Fold,
    Count,
    /// Pushes onto `total`.
    Collect,
    /// These two give `(item,)`, or `none` if there are no items.
    Min,
    Max,
    /// These two give `(index, item)` for the first item that passes, or fails; otherwise `none`.
    Find,
    Refute,
}

impl Consumer {
    /// The code before the loop, for each item `x`, and for the result.
    fn code(self, has_function: bool) -> (&'static str, String, &'static str) {
        let applied = if has_function { "f(x)" } else { "x" };
        let step = match self {
            Self::Sum => {
                "if isinst(x, str) && !isinst(total, str), refuse(x)\ntotal = total + x".into()
            }
            Self::Product => "total = total * x".into(),
            Self::Fold => "total = f(total, x)".into(),
            Self::Count if has_function => "if f(x), total += 1".into(),
            Self::Count => "total += 1".into(),
            Self::Collect => "push(total, x)".into(),
            Self::Find => format!("if {applied}, ret (total, x)\ntotal += 1"),
            Self::Refute => format!("if !{applied}, ret (total, x)\ntotal += 1"),
            Self::Min | Self::Max => {
                let (a, b) = if self == Self::Min { ("rank", "best") } else { ("best", "rank") };
                let step = format!(
                    "rank = {applied}
                    is_real = type(rank) === int || type(rank) === float
                    if is_first || ({a} < {b} if is_real && was_real else less({a}, {b})) {{
                        best = rank; total = x; was_real = is_real; is_first = false
                    }}"
                );
                let start = "best = 0; was_real = false; is_first = true";
                return (start, step, "none if is_first else (total,)");
            }
        };
        ("", step, if matches!(self, Self::Find | Self::Refute) { "none" } else { "total" })
    }
}

pub(super) fn cannot_sum(vm: &mut Vm, text: Value) -> Res {
    fail!(vm, TypeError, "Cannot sum the str {}; use 'join'", vm.describe(text)?)
}

/// What a driver calls where kscript has no operator of the same meaning.
static HELPERS: &[Builtin] = &[
    Builtin::new("refuse(item)", "Throws for a str in a sum.", |vm, args| cannot_sum(vm, args[0])),
    Builtin::new("less(a, b)", "The order of min and max.", |vm, args| {
        less(vm, args[0], args[1]).map(Value::bool)
    }),
    Builtin::new("push(items, item)", "Appends, whatever the list's type.", |vm, args| {
        args[0].as_list().map_or(Ok(()), |items| items.push(vm, args[1])).map(|()| Value::NONE)
    })
    .intrinsic(Intrinsic::ListPush),
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Walk {
    Up,
    Down,
    Items,
}

/// The address of a function's prototype, or 0 for no function. A driver is right for any functions,
/// so an address that is reused costs only speed.
type Callee = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    Absent,
    Map(Callee),
    Filter(Callee),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Chain {
    walk: Walk,
    /// From the consumer back to the source.
    stages: [Stage; FUSED_STAGES],
    consumer: Consumer,
    function: Callee,
}

impl Chain {
    /// A program whose result is the driver. `xs` is the sequence or the range's end, and `at` holds
    /// the position.
    fn source(&self) -> String {
        let name = format!("{:?}_chain", self.consumer).to_lowercase();
        let functions: String = (0..FUSED_STAGES).map(|nth| format!(", f{nth}")).collect();
        let (start, step, result) = self.consumer.code(self.function != 0);
        let (has_more, item) = match self.walk {
            Walk::Up => ("i < xs", "i"),
            Walk::Down => ("i > xs", "i"),
            Walk::Items => ("i < len(xs)", "xs[i]"),
        };
        let mut stages = String::new();
        for (nth, stage) in self.stages.iter().enumerate().rev() {
            _ = match stage {
                Stage::Absent => Ok(()),
                Stage::Map(_) => writeln!(stages, "x = f{nth}(x)"),
                Stage::Filter(0) => writeln!(stages, "if !x, cont"),
                Stage::Filter(_) => writeln!(stages, "if !f{nth}(x), cont"),
            };
        }
        format!(
            "func {name}(xs, at, step, total, f{functions}) {{
                {start}
                while true {{
                    i = at[0]
                    if !({has_more}), break
                    at[0] = i + step
                    x = {item}
                    {stages}
                    {step}
                }}
                ret {result}
            }}
            {name}"
        )
    }
}

enum Progress {
    Warming {
        items: i64,
    },
    /// With its position in `Drivers::made`.
    Driven(usize),
}

#[derive(Default)]
struct Drivers {
    chains: HashMap<Chain, Progress>,
    /// A list of the drivers.
    made: Option<Kept>,
}

fn made_drivers(vm: &mut Vm) -> Gc<List> {
    let kept = vm.state::<Drivers>().made.unwrap_or_else(|| {
        let list = vm.empty_list();
        let kept = vm.heap.keep_forever(list.value());
        *vm.state::<Drivers>().made.insert(kept)
    });
    vm.heap.kept(kept).as_list().expect("made as a list")
}

/// The chain's driver, unless even with `items` more it is not yet worth one.
fn driver_for(vm: &mut Vm, chain: Chain, items: i64) -> Res<Option<Value>> {
    let made = made_drivers(vm);
    let drivers = vm.state::<Drivers>();
    if drivers.chains.len() >= MAX_CHAINS {
        drivers.chains.clear();
        made.truncate(0);
    }
    match drivers.chains.entry(chain).or_insert(Progress::Warming { items: 0 }) {
        Progress::Driven(position) => return Ok(made.get(*position)),
        Progress::Warming { items: seen } if *seen + items < WARM_ITEMS => {
            *seen += items;
            return Ok(None);
        }
        Progress::Warming { .. } => {}
    }
    let (name, source) = ("<iterator chain>", chain.source());
    let module = vm.new_module(name, None);
    vm.define_functions(module, HELPERS);
    let program = Program { name, bytes: source.as_bytes(), module, keep_result: true };
    let program = (vm.config.compile)(vm, program)?;
    let driver = call_unseen(vm, program, &[])?;
    vm.state::<Drivers>().chains.insert(chain, Progress::Driven(made.len()));
    made.push_bounded(vm, driver);
    Ok(Some(driver))
}

/// Calls generated code, and leaves no trace of its frame.
fn call_unseen(vm: &mut Vm, function: Value, args: &[Value]) -> Res {
    vm.call_unseen(function, args).inspect_err(|_| {
        let is_helper = |it: &Builtin| HELPERS.as_ptr_range().contains(&std::ptr::from_ref(it));
        vm.drop_frame_if(|code| code.as_builtin().is_some_and(is_helper));
    })
}

/// `None` unless `function` is `none`, or is written in kscript and takes `arity` arguments.
fn callee(function: Value, arity: usize) -> Option<Callee> {
    if function.is_none() {
        return Some(0);
    }
    let function = function.as_function().filter(|it| it.proto().arity == arity)?;
    Some(function.proto().value().bits() as usize)
}

/// How to walk a source, its `xs` and `step`, and about how many items it has left.
fn measure(source: &Source) -> Option<(Walk, Value, i64, i64)> {
    let (sequence, at) = (source.source, source.position.get().as_small()?);
    if let Some(items) = sequence.as_items() {
        return Some((Walk::Items, sequence, 1, items.len() as i64 - at));
    }
    let (_, end, step) = sequence.as_range()?.compact()?;
    Some((if step > 0 { Walk::Up } else { Walk::Down }, Value::small(end), step, (end - at) / step))
}

/// The consumer's result, or `None`, with nothing consumed, if this is no job for a driver.
/// `function` is the consumer's own, or `none`.
pub(super) fn consume(
    vm: &mut Vm,
    iterable: Value,
    consumer: Consumer,
    total: Value,
    function: Value,
) -> Res<Option<Value>> {
    let arity = if consumer == Consumer::Fold { 2 } else { 1 };
    let Some(own) = callee(function, arity) else { return Ok(None) };
    let (mut stages, mut functions) = ([Stage::Absent; FUSED_STAGES], [Value::NONE; FUSED_STAGES]);
    let (mut inner, mut map, mut filter) = (iterable, None, None);
    for (stage, slot) in stages.iter_mut().zip(&mut functions) {
        // An instance of a subtype may have a `__next` of its own.
        if inner.as_cell().is_none_or(|cell| cell.is_extended()) {
            return Ok(None);
        }
        let kind: fn(Callee) -> Stage = if let Some(it) = inner.as_native::<Map>() {
            (inner, *slot, map, filter) = (it.source.source, it.function, Some(it), None);
            Stage::Map
        } else if let Some(it) = inner.as_native::<Filter>() {
            (inner, *slot, map, filter) = (it.source.source, it.function, None, Some(it));
            Stage::Filter
        } else {
            break;
        };
        let Some(callee) = callee(*slot, 1) else { return Ok(None) };
        *stage = kind(callee);
    }
    if (own == 0 && functions.iter().all(|it| it.is_none()))
        || ![Core::Range, Core::List, Core::Tuple].iter().any(|&core| inner.is_exactly(core))
    {
        return Ok(None);
    }
    let source = match (&map, &filter) {
        (Some(map), _) => &map.source,
        (_, Some(filter)) => &filter.source,
        _ if inner.as_range().is_some_and(|range| range.compact().is_none()) => return Ok(None),
        _ => &Source::new(vm, inner)?,
    };
    let Some((walk, xs, step, left @ MIN_ITEMS..)) = measure(source) else { return Ok(None) };
    let chain = Chain { walk, stages, consumer, function: own };
    // The position is shared from here on, since other threads may run while the driver is made.
    source.share(vm, |vm, at| {
        let Some(driver) = driver_for(vm, chain, left)? else { return Ok(None) };
        let mut args = [Value::NONE; 5 + FUSED_STAGES];
        args[..5].copy_from_slice(&[xs, at, Value::small(step), total, function]);
        args[5..].copy_from_slice(&functions);
        call_unseen(vm, driver, &args).map(Some)
    })
}

/// Appends the items to `list` and returns true, if this is a job for a driver.
pub(crate) fn collect(vm: &mut Vm, list: Gc<List>, iterable: Value) -> Res<bool> {
    consume(vm, iterable, Consumer::Collect, list.value(), Value::NONE).map(|it| it.is_some())
}
