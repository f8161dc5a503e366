//! Interpreter frames, and the ways into the interpreter.
//!
//! Frames lie end to end on the thread's value stack: a [`Link`], then the registers. A call from
//! one interpreted function to another only pushes a frame. A call from Rust or native code pushes
//! one that returns from the dispatch loop.

use ksjit_runtime::object::{ENTRY_ARGS, Function, Generator, Proto};
use ksjit_runtime::safepoint::MAX_DEPTH;
use ksjit_runtime::thread::level_bytes;
use ksjit_runtime::{Gc, Powers, Res, Value, Vm};

use super::code::Quick;
use super::{Context, Script, TIER, Tier, dispatch};
use crate::ir::{Pc, Reg};

/// Where a frame starts or goes on running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    At(Pc),
    /// As if this instruction had just thrown the pending exception.
    Throwing(Pc),
}

#[repr(C)]
pub(super) struct Link {
    /// The caller's registers and its call instruction. Null to leave the dispatch loop.
    pub caller: *mut Value,
    pub call: *mut Quick,
    /// The instance that a constructor's frame gives in place of its result, or the generator that
    /// the frame belongs to. Otherwise empty.
    pub owner: Value,
    pub callee: Gc<Function>,
}

const LINK_WORDS: usize = size_of::<Link>() / 8;

/// # Safety
/// `registers` must be those of a live frame.
#[inline(always)]
pub(super) unsafe fn link<'a>(registers: *mut Value) -> &'a mut Link {
    // SAFETY: a link precedes the registers.
    unsafe { &mut *registers.sub(LINK_WORDS).cast() }
}

/// The running frame, as the tier above is given it at the head of a loop.
#[derive(Clone, Copy)]
pub struct TopFrame(*mut Value);

impl TopFrame {
    /// # Safety
    /// `registers` must be those of the top frame for as long as the result is used.
    pub(super) unsafe fn new(registers: *mut Value) -> TopFrame {
        TopFrame(registers)
    }

    pub fn callee(self) -> Gc<Function> {
        // SAFETY: the frame is live.
        unsafe { link(self.0) }.callee
    }

    pub fn script(self) -> Script {
        Script::of(self.callee())
    }

    pub fn registers(self) -> *mut Value {
        self.0
    }

    /// `None` unless the register is live at `head`, where the frame is.
    pub fn register(self, head: Pc, register: Reg) -> Option<Value> {
        let is_live = self.script().code.liveness().is_live_in(head, register);
        // SAFETY: the frame has its live registers, and they hold values.
        is_live.then(|| unsafe { *self.0.add(register as usize) })
    }
}

impl Script {
    #[inline(always)]
    pub fn of_proto(proto: &Proto) -> Script {
        // SAFETY: every prototype is made by `load`, in a cell of this type.
        unsafe { Script::from_address((proto.value().bits() & Value::ADDRESS_MASK) as usize) }
    }

    /// # Safety
    /// `address` must come from [`Script::address`], of a script that is still alive.
    #[inline(always)]
    pub unsafe fn from_address(address: usize) -> Script {
        // SAFETY: promised by the caller.
        Script(unsafe { Gc::from_address(address) })
    }
}

#[inline]
pub(super) fn tier<'a>(vm: &Vm) -> &'a dyn Tier {
    // SAFETY: the engine sets this pointer before it runs anything, and outlives all that runs.
    unsafe { &*(*vm.engine.get(TIER).cast::<Context>()).tier }
}

/// Pushes a frame, and returns its registers, which hold garbage. `None` if there is no room.
#[inline(always)]
pub(super) fn push(vm: &mut Vm, link: Link) -> Option<*mut Value> {
    let start = vm.thread(TIER).values_top;
    let top = start.wrapping_add(LINK_WORDS + Script::of(link.callee).code.registers);
    if top > vm.thread(TIER).values_end {
        return None;
    }
    vm.thread(TIER).values_top = top;
    // SAFETY: the frame fits the value stack.
    unsafe {
        start.cast::<Link>().write(link);
        Some(start.add(LINK_WORDS))
    }
}

#[inline(always)]
pub(super) fn pop(vm: &mut Vm, registers: *mut Value) {
    vm.thread(TIER).values_top = registers.wrapping_sub(LINK_WORDS);
}

/// Counts a call or a resumption toward compiling the function.
#[inline(always)]
pub(super) fn count_call(vm: &mut Vm, script: Script) {
    let left = script.code.countdown.get().saturating_sub(1);
    script.code.countdown.set(left);
    if left == 0 {
        script.code.countdown.set(tier(vm).hot_function(vm, script));
    }
}

/// Pushes a frame that leaves the dispatch loop when it ends.
#[inline(always)]
fn push_outermost(
    vm: &mut Vm,
    callee: Gc<Function>,
    owner: Value,
    depth: usize,
) -> Res<*mut Value> {
    let link = Link { caller: std::ptr::null_mut(), call: std::ptr::null_mut(), owner, callee };
    vm.exercise(Powers::RUN_SCRIPT);
    vm.thread(TIER).depth = depth;
    if depth <= MAX_DEPTH { push(vm, link) } else { None }.ok_or_else(|| vm.too_deep())
}

/// Runs a pushed frame from `pc`, unless the safepoint on the way in throws.
#[inline(always)]
unsafe fn begin(vm: &mut Vm, script: Script, registers: *mut Value, pc: Pc) -> Value {
    if vm.poll().is_err() {
        pop(vm, registers);
        return Value::EMPTY;
    }
    count_call(vm, script);
    // SAFETY: the caller has pushed the frame and filled in what is live.
    unsafe { dispatch::run(vm, registers, Start::At(pc)) }
}

/// Calls `put` with each argument that an entry point was given.
#[inline(always)]
unsafe fn for_each_arg(
    vm: &Vm,
    count: usize,
    first: [Value; ENTRY_ARGS],
    mut put: impl FnMut(usize, Value),
) {
    for (index, value) in first.into_iter().enumerate().take(count) {
        put(index, value);
    }
    for index in ENTRY_ARGS..count {
        // SAFETY: the caller of an entry point passes the rest this way.
        put(index, unsafe { *vm.thread_ref(TIER).extra_args.add(index - ENTRY_ARGS) });
    }
}

/// # Safety
/// `callee` must be a function, and its `Vm` not otherwise in use until this returns.
#[inline(always)]
unsafe fn open<'a>(callee: Value) -> (&'a mut Vm, Gc<Function>) {
    // SAFETY: promised by the caller.
    unsafe {
        let function = callee.as_function().unwrap_unchecked();
        (&mut *function.proto().vm, function)
    }
}

/// The entry point of a function that has no native code.
///
/// # Safety
/// As for any `Entry`.
pub unsafe extern "C" fn interpret(
    callee: Value,
    depth: usize,
    a: Value,
    b: Value,
    c: Value,
    d: Value,
) -> Value {
    // SAFETY: promised by the caller; a frame has a register for each parameter.
    unsafe {
        let (vm, function) = open(callee);
        let Ok(registers) = push_outermost(vm, function, Value::EMPTY, depth) else {
            return Value::EMPTY;
        };
        let count = function.proto().params.len();
        for_each_arg(vm, count, [a, b, c, d], |index, value| registers.add(index).write(value));
        begin(vm, Script::of(function), registers, 0)
    }
}

/// Whether [`MAX_DEPTH`] frames with this many registers would overfill their stack. Such a function
/// is never compiled, apart from its loops, and its entry points count its frames.
pub fn is_wide(registers: usize) -> bool {
    frame_bytes(registers) > level_bytes()
}

fn frame_bytes(registers: usize) -> usize {
    (LINK_WORDS + registers) * size_of::<Value>()
}

/// Runs a wide function's frame, if there is room for one more.
unsafe fn in_wide_frame(callee: Value, run: impl FnOnce() -> Value) -> Value {
    // SAFETY: promised by the caller of the entry point.
    let (vm, function) = unsafe { open(callee) };
    let room = vm.thread(TIER).room_for_wide_frames;
    let Some(left) = room.checked_sub(frame_bytes(Script::of(function).code.registers)) else {
        _ = vm.too_deep();
        return Value::EMPTY;
    };
    vm.thread(TIER).room_for_wide_frames = left;
    let result = run();
    vm.thread(TIER).room_for_wide_frames = room;
    result
}

pub(super) unsafe extern "C" fn interpret_wide(
    callee: Value,
    depth: usize,
    a: Value,
    b: Value,
    c: Value,
    d: Value,
) -> Value {
    // SAFETY: promised by the caller of any entry point.
    unsafe { in_wide_frame(callee, || interpret(callee, depth, a, b, c, d)) }
}

pub(super) unsafe extern "C" fn interpret_wide_generator(value: Value, depth: usize) -> Value {
    // SAFETY: promised by the caller of any resume point.
    unsafe {
        let callee = value.as_generator().unwrap_unchecked().function().value();
        in_wide_frame(callee, || interpret_generator(value, depth))
    }
}

/// The entry point of a function that yields.
pub(super) unsafe extern "C" fn start_generator(
    callee: Value,
    _depth: usize,
    a: Value,
    b: Value,
    c: Value,
    d: Value,
) -> Value {
    // SAFETY: promised by the caller of any entry point.
    unsafe {
        let (vm, function) = open(callee);
        let generator = vm.new_generator(TIER, function, Script::of(function).code.registers);
        for_each_arg(vm, function.proto().params.len(), [a, b, c, d], |index, value| {
            generator.registers(TIER)[index].set(vm, value);
        });
        vm.collect_if_due();
        generator.value()
    }
}

/// Resumes a generator that has no native code.
///
/// # Safety
/// As for any `Resume`.
pub unsafe extern "C" fn interpret_generator(value: Value, depth: usize) -> Value {
    // SAFETY: promised by the caller; the generator has as many registers as the frame.
    unsafe {
        let generator = value.as_generator().unwrap_unchecked();
        let (vm, function) = open(generator.function().value());
        let Ok(registers) = push_outermost(vm, function, value, depth) else { return Value::EMPTY };
        for (index, slot) in generator.registers(TIER).iter().enumerate() {
            registers.add(index).write(slot.get());
        }
        let pc = generator.state.get(TIER);
        generator.state.set(TIER, Generator::RUNNING);
        let result = begin(vm, Script::of(function), registers, pc as Pc);
        if generator.state.get(TIER) == Generator::RUNNING {
            generator.state.set(TIER, pc);
        }
        result
    }
}

/// Saves the frame in its generator, to go on at `pc`.
///
/// # Safety
/// `registers` must be those of the generator's frame.
pub(super) unsafe fn suspend(vm: &Vm, generator: Gc<Generator>, registers: *mut Value, pc: Pc) {
    for (index, slot) in generator.registers(TIER).iter().enumerate() {
        // SAFETY: a generator's frame starts with every register set, so none holds garbage.
        slot.set(vm, unsafe { *registers.add(index) });
    }
    generator.state.set(TIER, pc.into());
}

/// Finishes in the interpreter a call that native code began, and returns as its entry point would.
/// `generator` is empty unless the frame is one's.
pub fn resume_frame(
    vm: &mut Vm,
    callee: Gc<Function>,
    generator: Value,
    depth: usize,
    live: impl Iterator<Item = (Reg, Value)>,
    start: Start,
) -> Value {
    let count = Script::of(callee).code.registers;
    let Ok(registers) = push_outermost(vm, callee, generator, depth) else {
        generator
            .as_generator()
            .inspect(|generator| generator.state.set(TIER, Generator::FINISHED));
        return Value::EMPTY;
    };
    // SAFETY: the frame was just pushed with this many registers.
    let slots = unsafe { std::slice::from_raw_parts_mut(registers, count) };
    if !generator.is_empty() {
        slots.fill(Value::NONE);
    }
    live.for_each(|(register, value)| slots[register as usize] = value);
    // SAFETY: all that is live at `start` is filled in.
    unsafe { dispatch::run(vm, registers, start) }
}
