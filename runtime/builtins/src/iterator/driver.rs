//! Running a consumer's loop: in Rust at first, and in kscript once it is hot.
//!
//! A loop in Rust pays for a call at each adaptor and function, for each item. A `for` loop is compiled
//! with all of those inlined. So a call that has had many items gets a *driver*, its loop generated as
//! source. Each call has its own for each build of iterator, and so its own type feedback.
//!
//! A script cannot tell. The driver's frame is in no call stack and counts toward no depth.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::HashMap;
use ksjit_runtime::ops::{Cursor, Parts};
use ksjit_runtime::vm::Program;
use ksjit_runtime::{Builtin, Gc, Kept, Kind, List, Res, Value, Vm};

use super::job::{Consumer, HELPERS, Job};
use crate::collection::View;

/// Fewer items than this do not repay looking for the driver.
const MIN_ITEMS: usize = 12;
/// A call gets its driver once it has had this many times the turns that make a loop hot.
const WARM_FACTOR: usize = 8;
/// When this many calls are known, all are forgotten, and those still in use warm up again.
const MAX_CALLS: usize = 512;
/// How many of an iterator's parts tell it from others.
const MAX_PARTS: usize = 10;

#[derive(Clone, Copy)]
enum Progress {
    Warming {
        items: usize,
    },
    /// With its position in `Drivers::made`.
    Driven(usize),
}

/// A consumer, whether it has a function, and a hash of the call and of what it is given. A driver is
/// right for any iterator and function, so a hash that is shared costs only speed.
type Call = (Consumer, bool, u64);

#[derive(Default)]
struct Drivers {
    calls: HashMap<Call, Progress>,
    /// A list that starts with `made_count` drivers.
    made: Option<Kept>,
    made_count: usize,
}

/// The job's total once it has taken the items. It is empty if a minimum or a maximum has none.
#[inline(always)]
pub(super) fn consume(vm: &mut Vm, iterable: Value, mut job: Job) -> Res {
    let least = vm.hot_threshold.map(|it| MIN_ITEMS.min(it as usize));
    let may_drive = least.is_some_and(|least| most_items(iterable) >= least);
    let mut cursor = match may_drive {
        true => Cursor { source: vm.builtin_iterator(iterable)?, position: Value::NONE },
        false => Cursor::new(vm, iterable)?,
    };
    if matches!(job.consumer, Consumer::Min | Consumer::Max) {
        let Some(first) = cursor.next(vm)? else { return Ok(Value::EMPTY) };
        (job.total, job.extra) = (first, job.rank(vm, first)?);
    }
    let call = may_drive.then(|| call_of(vm, cursor.source, job.consumer, job.function)).flatten();
    let patience = match call.map(|call| *progress(vm, call)) {
        None => usize::MAX,
        Some(Progress::Warming { items }) => {
            vm.hot_threshold.map_or(0, |it| it as usize * WARM_FACTOR).saturating_sub(items)
        }
        Some(Progress::Driven(position)) => {
            let driver = made_drivers(vm).items().at(position);
            return drive(vm, driver, cursor.source, job);
        }
    };
    for count in 0..patience {
        let is_done = match cursor.next(vm)? {
            Some(item) => job.take(vm, item)?.is_break(),
            None => true,
        };
        if is_done {
            call.inspect(|&call| note_items(vm, call, count));
            return Ok(job.total);
        }
    }
    let driver = make_driver(vm, call.expect("patience has an end"))?;
    drive(vm, driver, cursor.source, job)
}

/// How many items an iterable can have, as far as is quickly seen.
#[inline]
fn most_items(mut iterable: Value) -> usize {
    for _ in 0..MAX_PARTS {
        if let Some(len) = iterable.quick_len() {
            return len;
        }
        if let Some(view) = iterable.as_native::<View>() {
            return view.table().len();
        }
        if let Some((start, end, step)) = iterable.as_range().and_then(|it| it.compact()) {
            return ((end - start) / step).max(0) as usize;
        }
        let Some(parts) = Parts::of(iterable) else { break };
        iterable = parts.sources()[0];
    }
    usize::MAX
}

/// `None` for an instance of a subtype, whose `__iter` a `for` loop would call a second time.
fn call_of(vm: &Vm, iterator: Value, consumer: Consumer, function: Value) -> Option<Call> {
    let cell = iterator.as_cell().filter(|cell| !cell.is_extended())?;
    matches!(cell.kind(), Kind::Native | Kind::Generator).then_some(())?;
    let mut hasher = foldhash::fast::FixedState::default().build_hasher();
    vm.calling_instruction().hash(&mut hasher);
    describe(function, &mut hasher, &mut 1);
    describe(iterator, &mut hasher, &mut { MAX_PARTS });
    Some((consumer, !function.is_none(), hasher.finish()))
}

/// Hashes what native code would be specialized on.
fn describe(value: Value, hasher: &mut impl Hasher, budget: &mut usize) {
    let Some(left) = budget.checked_sub(1) else { return };
    *budget = left;
    if let Some(parts) = Parts::of(value) {
        (parts.class as u8).hash(hasher);
        describe(parts.function, hasher, &mut 1);
        parts.sources().iter().for_each(|&source| describe(source, hasher, budget));
    } else if let Some(function) = value.as_function() {
        function.proto().value().bits().hash(hasher);
    } else if let Some(builtin) = value.as_builtin() {
        std::ptr::from_ref(builtin).hash(hasher);
    } else {
        value.shape().0.hash(hasher);
    }
}

fn note_items(vm: &mut Vm, call: Call, count: usize) {
    if let Progress::Warming { items } = progress(vm, call) {
        *items += count;
    }
}

fn progress(vm: &mut Vm, call: Call) -> &mut Progress {
    let drivers = vm.state::<Drivers>();
    if drivers.calls.len() >= MAX_CALLS {
        drivers.calls.clear();
        drivers.made_count = 0;
    }
    drivers.calls.entry(call).or_insert(Progress::Warming { items: 0 })
}

fn made_drivers(vm: &mut Vm) -> Gc<List> {
    let kept = vm.state::<Drivers>().made.unwrap_or_else(|| {
        let list = vm.empty_list();
        let kept = vm.heap.keep_forever(list.value());
        *vm.state::<Drivers>().made.insert(kept)
    });
    vm.heap.kept(kept).as_list().expect("made as a list")
}

/// Has a driver do the rest of the job.
#[inline(never)]
fn drive(vm: &mut Vm, driver: Value, iterator: Value, job: Job) -> Res {
    let args = [iterator, job.function, job.total, job.extra];
    match job.consumer {
        // Items are compared one level down, as in `Vm::same_item`.
        Consumer::Index => vm.nested(|vm| call_unseen(vm, driver, &args)),
        _ => call_unseen(vm, driver, &args),
    }
}

#[cold]
fn make_driver(vm: &mut Vm, call @ (consumer, has_function, _): Call) -> Res {
    let (name, source) = ("<iterator>", consumer.source(has_function));
    let module = vm.new_module(name, None);
    vm.define_functions(module, HELPERS);
    let program = Program { name, bytes: source.as_bytes(), module, keep_result: true };
    let program = (vm.config.compile)(vm, program)?;
    let driver = call_unseen(vm, program, &[])?;
    let (made, drivers) = (made_drivers(vm), vm.state::<Drivers>());
    made.truncate(drivers.made_count);
    drivers.calls.insert(call, Progress::Driven(drivers.made_count));
    drivers.made_count += 1;
    made.push_bounded(vm, driver);
    Ok(driver)
}

/// Calls generated code, and leaves no trace of its frame.
fn call_unseen(vm: &mut Vm, function: Value, args: &[Value]) -> Res {
    vm.call_unseen(function, args).inspect_err(|_| {
        let is_helper = |it: &Builtin| HELPERS.as_ptr_range().contains(&std::ptr::from_ref(it));
        vm.drop_frame_if(|code| code.as_builtin().is_some_and(is_helper));
    })
}
