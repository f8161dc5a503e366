//! The dispatch loop.
//!
//! Every arm either finishes its instruction and continues, or falls out of the `match` into the
//! slow path, having changed nothing.

use ksjit_runtime::binding::Binding;
use ksjit_runtime::object::{Generator, Instance, Proto};
use ksjit_runtime::operator::{BinOp, CmpOp, UnOp};
use ksjit_runtime::ops::{Cursor, arith};
use ksjit_runtime::safepoint::MAX_DEPTH;
use ksjit_runtime::sampling::Activation;
use ksjit_runtime::shape::{Layout, Place, Resolved, ShapeId};
use ksjit_runtime::{Core, Gc, Res, Sym, Value, Vm};

use super::code::{Opcode, Quick, Source};
use super::feedback::{Site, Steps, Types};
use super::frame::{self, Link, Start, link};
use super::quicken::{MAX_QUICK_OPERANDS, quicken};
use super::{Script, activation, execute, note_site};
use crate::ir::{Op, Operand, Pc};

/// The running frame, as the loop keeps it in machine registers.
#[derive(Clone, Copy)]
struct State {
    ip: *mut Quick,
    registers: *mut Value,
    /// One byte before the constants, since their offsets have the low bit set.
    constants: *const u8,
}

// Every method relies on the frame being live, and on the IR's verifier for its offsets.
impl State {
    #[inline(always)]
    unsafe fn of(registers: *mut Value, pc: Pc) -> State {
        // SAFETY: see above.
        let script = Script::of(unsafe { link(registers) }.callee);
        let ip = script.code.quick.as_ptr().cast::<Quick>().cast_mut().wrapping_add(pc as usize);
        State {
            ip,
            registers,
            constants: script.code.constants.as_ptr().cast::<u8>().wrapping_sub(1),
        }
    }

    #[inline(always)]
    unsafe fn script(self) -> Script {
        // SAFETY: see above.
        Script::of(unsafe { link(self.registers) }.callee)
    }

    #[inline(always)]
    unsafe fn pc(self) -> Pc {
        // SAFETY: see above.
        unsafe { self.ip.offset_from(self.script().code.quick.as_ptr().cast()) as Pc }
    }

    #[inline(always)]
    unsafe fn get(self, source: Source) -> Value {
        let registers = self.registers.cast_const().cast();
        let base = std::hint::select_unpredictable(source & 1 == 1, self.constants, registers);
        // SAFETY: see above.
        unsafe { *base.wrapping_add(source as usize).cast() }
    }

    #[inline(always)]
    unsafe fn set(self, offset: u32, value: Value) {
        // SAFETY: see above.
        unsafe { *self.registers.byte_add(offset as usize) = value };
    }

    /// The operands of a call or a display.
    #[inline(always)]
    unsafe fn operands<'a>(self, quick: &Quick) -> &'a [Source] {
        // SAFETY: see above.
        unsafe {
            let first = self.script().code.operands.as_ptr().add(quick.b as usize);
            std::slice::from_raw_parts(first, quick.short as usize)
        }
    }

    #[inline(always)]
    unsafe fn gather(self, operands: &[Source], into: &mut [Value]) {
        for (slot, &operand) in into.iter_mut().zip(operands) {
            // SAFETY: see above.
            *slot = unsafe { self.get(operand) };
        }
    }
}

#[inline(always)]
fn was_seen(quick: &Quick, first: Value) -> bool {
    Types::of(first).meets(Types(quick.j as u32))
}

#[inline(always)]
fn were_seen(quick: &Quick, first: Value, second: Value) -> bool {
    was_seen(quick, first) && Types::of(second).meets(Types((quick.j >> 32) as u32))
}

/// The position that an index means in a list, if the feedback covers both.
#[inline(always)]
fn list_position(
    quick: &Quick,
    list: Value,
    index: Value,
) -> Option<(Gc<ksjit_runtime::List>, usize)> {
    let (list, index) =
        (list.as_list().filter(|it| !it.header().is_extended())?, index.as_small()?);
    let index = if index < 0 && quick.short != 0 { index + list.len() as i64 } else { index };
    (quick.variant >> list.elements() as u8 & 1 == 1).then_some((list, index as usize))
}

/// Whether the feedback covers what it records of an indexing operation besides types.
#[inline(always)]
fn is_usual_index(quick: &Quick, object: Value, index: Value) -> bool {
    object.as_dict().is_some()
        || ((quick.short != 0 || index.as_small().is_none_or(|index| index >= 0))
            && object.as_list().is_none_or(|list| quick.variant >> list.elements() as u8 & 1 == 1)
            && object.as_string().is_none_or(|string| string.is_ascii()))
}

/// Runs the frame, which is the outermost of those this call runs, and pops it. Returns as an entry
/// point does.
///
/// # Safety
/// The frame must be the top one, with every register filled in that is live at `start`.
#[inline(always)]
pub(super) unsafe fn run(vm: &mut Vm, registers: *mut Value, start: Start) -> Value {
    // SAFETY: promised by the caller.
    unsafe {
        if vm.is_profiled {
            return run_profiled(vm, registers, start);
        }
        dispatch::<false>(vm, registers, start, std::ptr::null_mut())
    }
}

#[cold]
#[inline(never)]
unsafe fn run_profiled(vm: &mut Vm, registers: *mut Value, start: Start) -> Value {
    // SAFETY: as for `run`.
    activation::with_new(vm, |vm, it| unsafe { dispatch::<true>(vm, registers, start, it) })
}

#[inline(never)]
unsafe fn dispatch<const IS_PROFILED: bool>(
    vm: &mut Vm,
    registers: *mut Value,
    start: Start,
    activation: *mut Activation,
) -> Value {
    // SAFETY: `state` is always the top frame. A quick instruction's fields hold what `quicken` put
    // there for its opcode, and the script's `keep` list or module keeps the cells in them alive.
    unsafe {
        let Some(mut state) = go_on(vm, registers, start) else { return Value::EMPTY };
        loop {
            if IS_PROFILED {
                activation::publish(activation, state.ip, state.registers);
            }
            let quick = &*state.ip;
            macro_rules! jump {
                ($distance:expr) => {{
                    state.ip = state.ip.byte_offset($distance as i32 as isize);
                    continue;
                }};
            }
            macro_rules! next {
                () => {
                    jump!(size_of::<Quick>())
                };
            }
            macro_rules! give {
                ($value:expr) => {{
                    // Running the operation may quicken this instruction again, but leaves `a`.
                    let value = $value;
                    state.set((*state.ip).a, value);
                    next!()
                }};
            }
            macro_rules! jump_if {
                ($condition:expr) => {
                    if $condition { jump!((*state.ip).a) } else { next!() }
                };
            }
            macro_rules! throw {
                () => {{
                    let Some(handler) = unwind(vm, state) else { return Value::EMPTY };
                    state = handler;
                    continue;
                }};
            }
            macro_rules! attempt {
                ($result:expr) => {
                    match $result {
                        Ok(value) => value,
                        Err(_) => throw!(),
                    }
                };
            }
            macro_rules! on_ints {
                (|$a:ident, $b:ident| $result:expr) => {
                    if let (Some($a), Some($b)) =
                        (state.get(quick.b).as_small(), state.get(quick.c).as_small())
                        && let Some(result) = $result.and_then(Value::try_small)
                    {
                        give!(result)
                    }
                };
            }
            macro_rules! on_floats {
                ($op:ident) => {
                    if let (Some(a), Some(b)) =
                        (state.get(quick.b).as_float(), state.get(quick.c).as_float())
                        && let Some(result) = arith::on_floats(BinOp::$op, a, b)
                    {
                        give!(Value::computed(result))
                    }
                };
            }
            macro_rules! compare_ints {
                ($op:tt) => {
                    if let (Some(a), Some(b)) = (state.get(quick.b).as_small(), state.get(quick.c).as_small()) {
                        jump_if!(a $op b)
                    }
                };
            }
            macro_rules! if_seen {
                (|$a:ident| $body:expr) => {{
                    let $a = state.get(quick.b);
                    if was_seen(quick, $a) {
                        $body
                    }
                }};
                (|$a:ident, $b:ident| $body:expr) => {{
                    let ($a, $b) = (state.get(quick.b), state.get(quick.c));
                    if were_seen(quick, $a, $b) {
                        $body
                    }
                }};
            }
            let binding = || Gc::<Binding>::from_address(quick.k as usize);
            let has_shape =
                |value: Value| value.as_cell().is_some_and(|it| it.shape().0 == quick.j as u32);
            let field =
                |value: Value| (value.as_instance().unwrap_unchecked(), Place::Inline(quick.short));
            let when = || quick.short != 0;

            match quick.opcode {
                Opcode::Slow | Opcode::General => {}
                Opcode::Move => give!(state.get(quick.b)),
                Opcode::GetGlobal => {
                    if let Some(value) = binding().get().present() {
                        give!(value)
                    }
                }
                Opcode::SetGlobal => {
                    if state.get(quick.b).present().is_some_and(|it| binding().try_store(vm, it)) {
                        next!()
                    }
                }
                Opcode::CheckBound => {
                    if !state.get(quick.b).is_empty() {
                        next!()
                    }
                }
                Opcode::GetCell => {
                    give!(state.get(quick.b).as_variable().unwrap_unchecked().content.get())
                }
                Opcode::SetCell => {
                    state
                        .get(quick.b)
                        .as_variable()
                        .unwrap_unchecked()
                        .content
                        .set(vm, state.get(quick.c));
                    next!()
                }
                Opcode::GetCapture => {
                    give!(
                        link(state.registers)
                            .callee
                            .closed_over()
                            .get_unchecked(quick.b as usize)
                            .get()
                    )
                }
                Opcode::SwapHandled => {
                    give!(std::mem::replace(&mut vm.thread.handling, state.get(quick.b)))
                }
                Opcode::Callee => give!(link(state.registers).callee.value()),

                Opcode::AddInt => on_ints!(|a, b| Some(a + b)),
                Opcode::SubInt => on_ints!(|a, b| Some(a - b)),
                Opcode::MulInt => on_ints!(|a, b| a.checked_mul(b)),
                Opcode::FloorDivInt => on_ints!(|a, b| arith::floor_div(a, b)),
                Opcode::ModInt => on_ints!(|a, b| arith::floor_mod(a, b)),
                Opcode::AndInt => on_ints!(|a, b| Some(a & b)),
                Opcode::OrInt => on_ints!(|a, b| Some(a | b)),
                Opcode::XorInt => on_ints!(|a, b| Some(a ^ b)),
                Opcode::ShlInt => {
                    on_ints!(|a, b| (0..63).contains(&b).then(|| a.checked_mul(1 << b)).flatten())
                }
                Opcode::ShrInt => on_ints!(|a, b| (0..64).contains(&b).then(|| a >> b)),
                Opcode::AddFloat => on_floats!(Add),
                Opcode::SubFloat => on_floats!(Sub),
                Opcode::MulFloat => on_floats!(Mul),
                Opcode::DivFloat => on_floats!(Div),
                Opcode::SeenReal => if_seen!(|a, b| {
                    let op = std::mem::transmute::<u8, BinOp>(quick.variant);
                    if (op == BinOp::Div || a.is_float() || b.is_float())
                        && let (Some(a), Some(b)) = (a.as_real(), b.as_real())
                        && let Some(result) = arith::on_floats(op, a, b)
                    {
                        give!(Value::float(result))
                    }
                }),
                Opcode::SeenBinary => if_seen!(|a, b| {
                    let result =
                        attempt!(binary(vm, std::mem::transmute::<u8, BinOp>(quick.variant), a, b));
                    give!(record_result(state, result))
                }),
                Opcode::SeenUnary => if_seen!(|a| {
                    let result =
                        attempt!(vm.unary(std::mem::transmute::<u8, UnOp>(quick.variant), a));
                    give!(record_result(state, result))
                }),
                Opcode::SeenCompare => if_seen!(|a, b| {
                    give!(attempt!(compare(
                        vm,
                        std::mem::transmute::<u8, CmpOp>(quick.variant),
                        a,
                        b
                    )))
                }),
                Opcode::SeenNot => if_seen!(|a| give!((!attempt!(truth(vm, a))).into())),
                Opcode::SeenContains => if_seen!(|a, b| give!(attempt!(vm.contains(b, a)).into())),

                Opcode::JumpIfLess => compare_ints!(<),
                Opcode::JumpIfAtMost => compare_ints!(<=),
                Opcode::JumpIfEqual => compare_ints!(==),
                Opcode::JumpIfUnequal => compare_ints!(!=),
                Opcode::JumpOnFloats => {
                    if let (Some(a), Some(b)) =
                        (state.get(quick.b).as_float(), state.get(quick.c).as_float())
                    {
                        jump_if!(
                            std::mem::transmute::<u8, CmpOp>(quick.variant).test(a, b) == when()
                        )
                    }
                }
                Opcode::SeenJumpOnCompare => if_seen!(|a, b| {
                    let (op, when) = (std::mem::transmute::<u8, CmpOp>(quick.variant), when());
                    jump_if!(attempt!(test(vm, op, a, b)) == when)
                }),
                Opcode::JumpOnBool => {
                    if let Some(truth) = state.get(quick.b).as_bool() {
                        jump_if!(truth == when())
                    }
                }
                Opcode::SeenJumpOnTruth => if_seen!(|a| {
                    let when = when();
                    jump_if!(attempt!(truth(vm, a)) == when)
                }),
                Opcode::SeenJumpOnIdentity => if_seen!(|a, b| jump_if!(a.identical(b) == when())),
                Opcode::JumpOnBound => jump_if!(state.get(quick.b).is_empty() != when()),

                Opcode::GetField => {
                    let object = state.get(quick.b);
                    if has_shape(object) {
                        let (instance, place) = field(object);
                        give!(instance.slot(place).get())
                    }
                }
                Opcode::SetField | Opcode::AddField => {
                    let object = state.get(quick.b);
                    if has_shape(object) && !vm.stores_are_intercepted {
                        let (instance, place) = field(object);
                        instance.set_shape(ShapeId(quick.k as u32));
                        instance.slot(place).set(vm, state.get(quick.c));
                        next!()
                    }
                }
                Opcode::GetMethod => {
                    let (object, method) = (state.get(quick.b), binding().get());
                    if object.shape().0 == quick.j as u32 && method.is_bindable() {
                        state.set(quick.c, object);
                        give!(method)
                    }
                }
                Opcode::GetAnyField => {
                    if let Some((instance, Resolved::Field(place))) =
                        resolve(vm, quick, state.get(quick.b))
                    {
                        give!(instance.slot(place).get())
                    }
                }
                Opcode::GetAnyMethod => {
                    if let Some((instance, Resolved::OnType(binding))) =
                        resolve(vm, quick, state.get(quick.b))
                        && binding.get().is_bindable()
                    {
                        state.set(quick.c, instance.value());
                        give!(binding.get())
                    }
                }
                Opcode::SetAnyField => {
                    if let Some((instance, Resolved::Field(place))) =
                        resolve(vm, quick, state.get(quick.b))
                        && vm.stores_directly(instance.header().shape())
                    {
                        instance.slot(place).set(vm, state.get(quick.c));
                        next!()
                    }
                }
                Opcode::GetStatic | Opcode::GetStaticMethod => {
                    let value = binding().get();
                    // A module does not show the builtins that its code sees.
                    let is_there = if when() {
                        binding().is_own()
                    } else {
                        !value.is_empty() && !value.is_property()
                    };
                    if state.get(quick.b).bits() == quick.j && is_there {
                        if quick.opcode == Opcode::GetStaticMethod {
                            state.set(quick.c, Value::EMPTY);
                        }
                        give!(value)
                    }
                }

                Opcode::GetListItem => {
                    if let Some((list, at)) =
                        list_position(quick, state.get(quick.b), state.get(quick.c))
                        && let Some(item) = list.get(at)
                    {
                        give!(item)
                    }
                }
                Opcode::SetListItem => {
                    let value = state.get(quick.k as Source);
                    if let Some((list, at)) =
                        list_position(quick, state.get(quick.b), state.get(quick.c))
                        && Types::of(value).meets(Types(quick.a))
                        && list.set(vm, at, value)
                    {
                        next!()
                    }
                }
                Opcode::SeenGetElem => if_seen!(|object, index| {
                    if is_usual_index(quick, object, index) {
                        give!(attempt!(get_elem(vm, object, index)))
                    }
                }),
                Opcode::SeenSetElem => if_seen!(|object, index| {
                    let value = state.get(quick.k as Source);
                    if is_usual_index(quick, object, index)
                        && Types::of(value).meets(Types(quick.a))
                    {
                        attempt!(set_elem(vm, object, index, value));
                        next!()
                    }
                }),
                Opcode::ListPush => if_seen!(|list, item| {
                    attempt!(list.as_list().unwrap_unchecked().push(vm, item));
                    next!()
                }),
                Opcode::NewTuple | Opcode::NewList => {
                    give!(display(vm, state, quick))
                }
                Opcode::UnpackTuple => {
                    let tuple = state.get(quick.b);
                    if tuple.is_exactly(Core::Tuple) && tuple.quick_len() == Some(quick.c as usize)
                    {
                        give!(tuple)
                    }
                }
                Opcode::SeenItem => if_seen!(|sequence| {
                    give!(*sequence.as_items().unwrap_unchecked().get_unchecked(quick.c as usize))
                }),

                Opcode::CallScript => {
                    let operands = state.operands(quick);
                    if let Some(callee) = state.get(*operands.get_unchecked(0)).as_function()
                        && (std::ptr::eq(callee.proto(), quick.k as *const Proto)
                            || (*(quick.j as *const Site)).has_called(callee.proto()))
                        && let Some(args) = arguments(state, quick, operands)
                    {
                        (*state.ip).c = quick.c.saturating_add(1);
                        if !is_interpreted(callee.proto()) || callee.proto().arity != args.len() {
                            give!(attempt!(call_natively(vm, state, callee.value(), args)))
                        }
                        if let Some(registers) = push_call(vm, state, callee, Value::EMPTY) {
                            state.gather(
                                args,
                                std::slice::from_raw_parts_mut(registers, args.len()),
                            );
                            frame::count_call(vm, Script::of(callee));
                            state = State::of(registers, 0);
                            continue;
                        }
                    }
                }
                Opcode::Construct => {
                    let operands = state.operands(quick);
                    let ty = state.get(*operands.get_unchecked(0));
                    if ty.bits() == quick.k
                        && let Some(args) = arguments(state, quick, operands)
                        && let Some(registers) = begin_construction(vm, state, ty, args)
                    {
                        (*state.ip).c = quick.c.saturating_add(1);
                        state = State::of(registers, 0);
                        continue;
                    }
                }
                Opcode::SeenCallBuiltin => {
                    if let Some(result) = call_builtin(vm, state, quick) {
                        give!(attempt!(result))
                    }
                }

                Opcode::NextInRange => {
                    if let Some((_, end, step)) =
                        state.get(quick.b).as_range().and_then(|it| it.compact())
                        && quick.variant & Steps::bit(step) != 0
                        && let Some(at) = state.get(quick.c).as_small()
                    {
                        if if step > 0 { at >= end } else { at <= end } {
                            jump!(quick.k)
                        }
                        state.set(quick.c, Value::small(at + step));
                        give!(Value::small(at))
                    }
                }
                Opcode::NextInList => {
                    if let Some((list, at)) =
                        list_position(quick, state.get(quick.b), state.get(quick.c))
                    {
                        let Some(item) = list.get(at) else { jump!(quick.k) };
                        state.set(quick.c, Value::size(at + 1));
                        give!(item)
                    }
                }
                Opcode::SeenNext => if_seen!(|source| {
                    if source.as_range().is_none()
                        && source.as_string().is_none_or(|string| string.is_ascii())
                        && source
                            .as_list()
                            .is_none_or(|list| quick.variant >> list.elements() as u8 & 1 == 1)
                    {
                        let (position, done) = (quick.c, quick.k);
                        let mut cursor = Cursor { source, position: state.get(position) };
                        let Some(item) = attempt!(advance(vm, &mut cursor)) else { jump!(done) };
                        state.set(position, cursor.position);
                        give!(item)
                    }
                }),

                Opcode::Jump => jump!(quick.a),
                Opcode::Nothing => next!(),
                Opcode::Loop => {
                    if (quick.c > 1) & !vm.needs_poll() {
                        (*state.ip).c = quick.c - 1;
                        jump!((*state.ip).a)
                    }
                    let Some(next) = turn_slowly(vm, state) else { return Value::EMPTY };
                    state = next;
                    continue;
                }
                Opcode::Return => {
                    let (result, link) = (state.get(quick.b), link(state.registers));
                    frame::pop(vm, state.registers);
                    if link.caller.is_null() {
                        return finish(link.owner, result);
                    }
                    vm.thread.depth -= 1;
                    state = State { ip: link.call, ..State::of(link.caller, 0) };
                    give!(link.owner.present().unwrap_or(result))
                }
                Opcode::Yield => {
                    let generator = link(state.registers).owner.as_generator().unwrap_unchecked();
                    frame::suspend(vm, generator, state.registers, state.pc() + 1);
                    frame::pop(vm, state.registers);
                    return state.get(quick.b);
                }
            }
            state.ip = attempt!(step_slowly(vm, state));
        }
    }
}

// These keep the runtime's inlined fast paths from crowding the loop's registers.
macro_rules! out_of_line {
    ($($name:ident($($arg:ident: $ty:ty),*) -> $result:ty;)*) => {
        $(#[inline(never)] fn $name(vm: &mut Vm, $($arg: $ty),*) -> $result { vm.$name($($arg),*) })*
    };
}

out_of_line! {
    binary(op: BinOp, left: Value, right: Value) -> Res;
    compare(op: CmpOp, left: Value, right: Value) -> Res;
    test(op: CmpOp, left: Value, right: Value) -> Res<bool>;
    truth(value: Value) -> Res<bool>;
    get_elem(object: Value, index: Value) -> Res;
    set_elem(object: Value, index: Value, value: Value) -> Res<()>;
}

#[inline(never)]
fn advance(vm: &mut Vm, cursor: &mut Cursor) -> Res<Option<Value>> {
    cursor.advance(vm)
}

/// What an outermost frame's entry point returns when the frame returns `result`.
#[inline(always)]
fn finish(owner: Value, result: Value) -> Value {
    let Some(generator) = owner.as_generator() else { return result };
    generator.state.set(Generator::FINISHED);
    Value::DONE
}

#[inline(always)]
fn is_interpreted(proto: &Proto) -> bool {
    std::ptr::fn_addr_eq(proto.entry.get(), frame::interpret as ksjit_runtime::object::Entry)
}

// The functions from here on are given the state of the top frame.

/// Where an instance has an attribute, at a site that sees several shapes.
#[inline(never)]
unsafe fn resolve(vm: &mut Vm, quick: &Quick, object: Value) -> Option<(Gc<Instance>, Resolved)> {
    let (instance, shape) = (object.as_instance()?, object.shape());
    // SAFETY: the instruction holds the address of its own site.
    let is_recorded = unsafe { &*(quick.j as *const Site) }.note_instance(shape);
    (is_recorded && vm.shape(shape).layout == Layout::Fields)
        .then(|| (instance, vm.resolve(shape, Sym::from_number(quick.k as u32))))
}

#[inline(never)]
unsafe fn record_result(state: State, result: Value) -> Value {
    // SAFETY: the state is valid.
    unsafe { state.script().code.sites[state.pc() as usize].record_result(result) };
    result
}

#[inline(never)]
unsafe fn display(vm: &mut Vm, state: State, quick: &Quick) -> Value {
    let mut items = [Value::NONE; MAX_QUICK_OPERANDS];
    // SAFETY: the state is valid.
    unsafe { state.gather(state.operands(quick), &mut items) };
    let items = &items[..quick.short as usize];
    if quick.opcode == Opcode::NewTuple { vm.new_tuple(items) } else { vm.new_list(items).value() }
}

/// The operands that a call passes, if it has a receiver or lacks one as it did when quickened.
#[inline(always)]
unsafe fn arguments<'a>(
    state: State,
    quick: &Quick,
    operands: &'a [Source],
) -> Option<&'a [Source]> {
    let skipped = quick.variant as usize & 3;
    // SAFETY: the state is valid, and a method call has a second operand.
    unsafe {
        (quick.variant & 4 == 0
            || state.get(*operands.get_unchecked(1)).is_empty() == (skipped == 2))
            .then(|| operands.get_unchecked(skipped..))
    }
}

/// Pushes a callee's frame, unless the call needs a safepoint or is too deep.
#[inline(always)]
fn push_call(
    vm: &mut Vm,
    state: State,
    callee: Gc<ksjit_runtime::object::Function>,
    owner: Value,
) -> Option<*mut Value> {
    if vm.needs_poll() | (vm.thread.depth >= MAX_DEPTH) {
        return None;
    }
    let registers =
        frame::push(vm, Link { caller: state.registers, call: state.ip, owner, callee })?;
    vm.thread.depth += 1;
    Some(registers)
}

#[inline(never)]
unsafe fn call_natively(vm: &mut Vm, state: State, callee: Value, args: &[Source]) -> Res {
    let mut values = [Value::NONE; MAX_QUICK_OPERANDS];
    // SAFETY: the state is valid.
    unsafe { state.gather(args, &mut values) };
    vm.call(callee, &values[..args.len()])
}

/// Makes a plain instance and pushes the frame of its interpreted `__init`, if that is all it takes.
#[inline(never)]
unsafe fn begin_construction(
    vm: &mut Vm,
    state: State,
    ty: Value,
    args: &[Source],
) -> Option<*mut Value> {
    let ty = ty.as_type()?;
    let (new, init) = (vm.lookup(ty, Sym::NEW), vm.lookup(ty, Sym::INIT).as_function()?);
    if !vm.is_default(Sym::NEW, new)
        || init.proto().arity != args.len() + 1
        || !is_interpreted(init.proto())
    {
        return None;
    }
    let instance = vm.new_instance(ty).value();
    let registers = push_call(vm, state, init, instance)?;
    // SAFETY: the new frame has a register for each parameter.
    unsafe {
        registers.write(instance);
        state.gather(args, std::slice::from_raw_parts_mut(registers.add(1), args.len()));
    }
    frame::count_call(vm, Script::of(init));
    Some(registers)
}

#[inline(never)]
unsafe fn call_builtin(vm: &mut Vm, state: State, quick: &Quick) -> Option<Res> {
    let mut values = [Value::NONE; MAX_QUICK_OPERANDS];
    // SAFETY: the state is valid.
    unsafe {
        let operands = state.operands(quick);
        let (callee, args) = (state.get(operands[0]), arguments(state, quick, operands)?);
        state.gather(args, &mut values);
        let (values, script, pc) = (&values[..args.len()], state.script(), state.pc());
        let site = &script.code.sites[pc as usize];
        if callee.bits() != quick.k || !site.covers(values) {
            return None;
        }
        note_site(vm, script, pc);
        let result = match callee.as_builtin() {
            Some(builtin) => vm.call_builtin(callee, builtin, values),
            None => vm.call(callee, values),
        };
        Some(result.inspect(|&result| site.record_result(result)))
    }
}

/// Runs one instruction the general way, and returns the next.
#[inline(never)]
unsafe fn step_slowly(vm: &mut Vm, state: State) -> Res<*mut Quick> {
    // SAFETY: the state is valid. The arguments go above the frame, where the collector sees them.
    unsafe {
        let (script, pc) = (state.script(), state.pc());
        let (inst, site) = (&script.code.ir.code[pc as usize], &script.code.sites[pc as usize]);
        let top = vm.thread.values_top;
        if top.wrapping_add(inst.args.len()) > vm.thread.values_end {
            return Err(vm.too_deep());
        }
        let args = std::slice::from_raw_parts_mut(top, inst.args.len());
        for (slot, &operand) in args.iter_mut().zip(&inst.args) {
            *slot = match operand {
                Operand::Reg(register) => *state.registers.add(register as usize),
                Operand::Const(index) => script.code.constants[index as usize],
            };
        }
        vm.thread.values_top = top.add(args.len());
        site.record(vm, script, inst.op, args);
        // A call is quickened first, so that a recursive one need not return to become quick.
        let is_call = matches!(inst.op, Op::Call | Op::CallMethod);
        let wants_form = (*state.ip).opcode != Opcode::General;
        let shape = args.first().map_or(ShapeId::INTERNAL, |first| first.shape());
        if is_call {
            quicken(vm, script, pc, args, shape);
        }
        let result = execute(vm, script, pc, args);
        vm.thread.values_top = top;
        let result = result?;
        if is_call || matches!(inst.op, Op::Binary(_) | Op::Unary(_)) {
            site.record_result(result);
        }
        if wants_form && !is_call {
            quicken(vm, script, pc, args, shape);
        }
        let at = |target: Pc| state.ip.add((target - pc) as usize);
        match inst.op {
            Op::Branch { when, target, .. } if result == Value::bool(when) => {
                return Ok(at(target));
            }
            Op::IterNext { done } if result == Value::DONE => return Ok(at(done)),
            _ => {}
        }
        inst.aux.inspect(|aux| state.set(aux * 8, vm.thread.second_result));
        inst.dst.inspect(|dst| state.set(dst * 8, result));
        Ok(state.ip.add(1))
    }
}

/// Takes a loop's back edge through a safepoint or the tier above.
#[inline(never)]
unsafe fn turn_slowly(vm: &mut Vm, state: State) -> Option<State> {
    // SAFETY: the state is valid.
    unsafe {
        let (script, pc) = (state.script(), state.pc());
        if vm.poll().is_err() {
            return unwind(vm, state);
        }
        let Op::Loop { head } = script.code.ir.code[pc as usize].op else { unreachable!() };
        let (turns, start) = match (*state.ip).c {
            0 | 1 => super::tier(vm).hot_loop(
                vm,
                link(state.registers).callee.value(),
                head,
                state.registers,
            ),
            left => (left - 1, None),
        };
        script.code.set_loop_countdown(pc, turns);
        go_on(vm, state.registers, start.unwrap_or(Start::At(head + 1)))
    }
}

#[inline(always)]
unsafe fn go_on(vm: &mut Vm, registers: *mut Value, start: Start) -> Option<State> {
    // SAFETY: the registers are the top frame's.
    unsafe {
        match start {
            Start::At(pc) => Some(State::of(registers, pc)),
            Start::Throwing(pc) => unwind(vm, State::of(registers, pc)),
        }
    }
}

/// Pops frames until one handles the pending exception. `None` if the outermost is popped too.
#[cold]
#[inline(never)]
unsafe fn unwind(vm: &mut Vm, mut state: State) -> Option<State> {
    // SAFETY: the state is valid, and so is each caller's.
    unsafe {
        loop {
            let (script, pc) = (state.script(), state.pc());
            super::note_throw(vm, script, pc);
            if let Some(handler) = script.code.ir.handler_for(pc).filter(|_| !vm.halting) {
                let exception = std::mem::replace(&mut vm.thread.pending, Value::NONE);
                if vm.is_instance(exception, Core::MemoryError) {
                    // What the handler lets go of must not live on in a spent temporary.
                    let is_dead =
                        |&it: &u32| !script.code.liveness().is_live_in(handler.target, it);
                    (0..script.code.ir.registers)
                        .filter(is_dead)
                        .for_each(|it| state.set(it * 8, Value::NONE));
                }
                state.set(handler.exception * 8, exception);
                return Some(State::of(state.registers, handler.target));
            }
            let link = link(state.registers);
            frame::pop(vm, state.registers);
            if link.caller.is_null() {
                finish(link.owner, Value::EMPTY);
                return None;
            }
            vm.thread.depth -= 1;
            state = State { ip: link.call, ..State::of(link.caller, 0) };
        }
    }
}
