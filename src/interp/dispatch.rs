//! The dispatch loop.
//!
//! Every arm either finishes its instruction and continues, or falls out of the `match` into the
//! slow path, having changed nothing.

use ksjit_runtime::binding::Binding;
use ksjit_runtime::contents::Contents;
use ksjit_runtime::object::Proto;
use ksjit_runtime::operator::{BinOp, CmpOp, UnOp};
use ksjit_runtime::ops::{Cursor, arith};
use ksjit_runtime::sampling::Activation;
use ksjit_runtime::shape::{Place, Resolved, ShapeId};
use ksjit_runtime::{Core, Gc, Res, Sym, Value, Vm};

use super::code::{Opcode, Quick, Source};
use super::feedback::{Site, Steps, Types};
use super::frame::{self, Start, link};
use super::{Script, TIER, activation, fold};
use crate::ir::Consumer;

use super::quick::{
    arguments, begin_construction, call_builtin, call_natively, display, finish, is_interpreted,
    push_call, record_result, resolve,
};
use super::slow::{go_on, step_slowly, turn_slowly, unwind};
use super::state::State;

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
    list.is_among(quick.variant).then_some((list, index as usize))
}

/// Whether the feedback covers what it records of an indexing operation besides types.
#[inline(always)]
fn is_usual_index(quick: &Quick, object: Value, index: Value) -> bool {
    object.as_dict().is_some()
        || ((quick.short != 0 || index.as_small().is_none_or(|index| index >= 0))
            && object.as_list().is_none_or(|list| list.is_among(quick.variant))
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
        if vm.is_profiled() {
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
            // For an operation that may call anything.
            macro_rules! attempt {
                ($operation:expr) => {{
                    state.note_site(vm);
                    or_throw!($operation)
                }};
            }
            macro_rules! or_throw {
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
                        give!(Value::computed(TIER, result))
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
                            .closed_over(TIER)
                            .get_unchecked(quick.b as usize)
                            .get()
                    )
                }
                Opcode::SwapHandled => {
                    give!(std::mem::replace(&mut vm.thread(TIER).handling, state.get(quick.b)))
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
                    let (object, value) = (state.get(quick.b), state.get(quick.c));
                    if has_shape(object)
                        && !vm.stores_are_intercepted()
                        && Contents::from_parts(quick.variant, quick.a).admits(value)
                    {
                        let (instance, place) = field(object);
                        instance.set_shape(ShapeId(quick.k as u32));
                        instance.slot(place).set(vm, value);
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
                        && vm.admits(
                            instance.header().shape(),
                            Sym::from_number(TIER, quick.k as u32),
                            state.get(quick.c),
                        )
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
                    or_throw!(list.as_list().unwrap_unchecked().push(vm, item));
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
                Opcode::SeenFold => if_seen!(|partial, item| {
                    let consumer = Consumer::ALL[quick.variant as usize];
                    give!(record_result(state, or_throw!(fold::step(vm, consumer, partial, item))))
                }),
                Opcode::SeenItem => if_seen!(|sequence| {
                    give!(
                        sequence
                            .as_items()
                            .unwrap_unchecked()
                            .get(quick.c as usize)
                            .unwrap_unchecked()
                    )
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
                            give!(or_throw!(call_natively(vm, state, callee.value(), args)))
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
                        give!(or_throw!(result))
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
                        && source.as_list().is_none_or(|list| list.is_among(quick.variant))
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
                    vm.thread(TIER).depth -= 1;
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
            state.ip = or_throw!(step_slowly(vm, state));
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
