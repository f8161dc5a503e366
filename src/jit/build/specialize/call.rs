//! Calls: finding out what is called, and calling it directly.

use foldhash::HashMap;
use ksjit_builtins::collection::attrtuple_type;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::ops::Argument;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Intrinsic, Kind, Sym, Type, Value, layout};

use super::{attribute, fixed, intrinsic, queue, subtype};
use crate::interp::Script;
use crate::interp::feedback::{Site, Types};
use crate::ir::FunctionKind;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::{flow, inline, merge, throw};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::memory::{self, globals};
use crate::jit::build::{convert, exit, facts, specialize};
use crate::jit::routines;
use crate::jit::ssa::{
    Access, After, Cause, Effects, Entry, IntOp, Known, Op, Repr, Tag, Target, V,
};

/// A longer `*rest` list is left to the runtime.
const MAX_REST: usize = 16;

/// A method that was looked up on a value of one of several shapes.
#[derive(Clone)]
struct Dispatch {
    shape: V,
    methods: Vec<(ShapeId, Value)>,
}

/// By the node that chooses the method.
#[derive(Default)]
pub struct Dispatches(HashMap<V, Dispatch>);

impl Dispatches {
    pub fn add(&mut self, chosen: V, shape: V, methods: Vec<(ShapeId, Value)>) {
        self.0.insert(chosen, Dispatch { shape, methods });
    }
}

/// A call that may run any script code. `inputs` are the target's, after the depth.
pub fn emit_call(cx: &mut Builder, target: Target, inputs: &[V], after: After) -> Built {
    globals::keep_only(cx, &[]);
    let deeper =
        cx.emit.raw(cx.frames.all().len() - usize::from(matches!(target, Target::Slow { .. })));
    let depth = cx.emit.int_op(IntOp::Add, Repr::Raw, cx.frames.depth, deeper);
    cx.takes_side_paths = false;
    let caught = after == After::Next || throw::is_caught(cx);
    let op = Op::Call { target, caught };
    let result = memory::effect(cx, op, Repr::Tagged, &[&[depth], inputs].concat());
    cx.state.checkpoint = Some(exit::snapshot_after(cx, after, result));
    cx.emit[result].exit = Some(exit::new(cx, Cause::Call));
    exit::stress(cx)?;
    if caught {
        let threw = convert::is_word(cx, result, Value::EMPTY);
        let split = flow::branch(cx, threw);
        if let Ok(exception) = merge::paths(cx, split.yes).and_then(|()| throw::take_pending(cx)) {
            throw::out_of_call(cx, exception, after);
        }
        merge::paths(cx, split.no)?;
    }
    Ok(result)
}

pub fn call_slowly(
    cx: &mut Builder,
    name: &'static str,
    routine: routines::Slow,
    args: &[V],
    after: After,
) -> Built {
    let mut inputs = vec![cx.emit.raw(cx.script().address()), cx.emit.raw(cx.pc() as usize)];
    inputs.extend(args.iter().map(|&arg| convert::tagged(cx, arg)));
    emit_call(cx, Target::Slow { name, address: routine as usize }, &inputs, after)
}

pub fn method(cx: &mut Builder, callee: V, receiver: V, args: &[V]) -> Built<Option<V>> {
    if let Some(choices) = cx.dispatches.0.get(&callee).cloned() {
        return dispatch(cx, choices, receiver, args).map(Some);
    }
    let lacks_receiver = convert::is_word(cx, receiver, Value::EMPTY);
    let site = cx.site();
    let lacks_it = match (
        cx.emit.constant(lacks_receiver),
        site.has(Site::RECEIVER),
        site.has(Site::NO_RECEIVER),
    ) {
        (Some(known), ..) => known != 0,
        (None, true, true) => return Ok(None),
        (None, has_one, _) => !has_one,
    };
    let is_as_expected = if lacks_it { lacks_receiver } else { cx.emit.not(lacks_receiver) };
    exit::require(cx, is_as_expected, Cause::Callee)?;
    if lacks_it { any(cx, callee, args) } else { any(cx, callee, &[&[receiver], args].concat()) }
}

/// Calls the method that goes with the receiver's shape.
fn dispatch(
    cx: &mut Builder,
    Dispatch { shape, methods }: Dispatch,
    receiver: V,
    args: &[V],
) -> Built {
    let mut distinct: Vec<Value> = methods.iter().map(|it| it.1).collect();
    distinct.sort_by_key(|&method| methods.iter().position(|it| it.1 == method));
    distinct.dedup();
    let shapes_of =
        |method| methods.iter().filter(|it| it.1 == method).map(|it| it.0).collect::<Vec<_>>();
    let (&last, others) = distinct.split_last().expect("several methods");
    let test = |cx: &mut Builder, method| cx.emit.is_among(shape, &shapes_of(method));
    flow::cases(cx, others, test, |cx, method| {
        let method = method.unwrap_or(last);
        // The arguments were worked out since the shape was read, and may have changed it.
        let (shapes, mut receiver) = (shapes_of(method), receiver);
        if shapes.iter().all(|&it| cx.world.rely_on_shape(it)) {
            let cell = convert::trust(cx, receiver, Tag::Cell);
            receiver = guess::assume_shapes(cx, cell, &shapes);
        }
        let callee = cx.tagged_constant(method);
        let result = call_constant(cx, method, callee, &[&[receiver], args].concat())?;
        result.map_or_else(|| specialize::general(cx), Ok)
    })
}

pub fn any(cx: &mut Builder, callee: V, args: &[V]) -> Built<Option<V>> {
    let constant = cx.value_of(callee);
    let kind =
        cx.state.objects.get(callee).map(|it| it.object.kind).or(constant.and_then(Value::kind));
    match (kind, constant) {
        (Some(Kind::Method), _) => call_bound(cx, callee, args),
        (Some(Kind::Function), _) => call_function(cx, callee, args, After::Call),
        (Some(Kind::Instance), _) => call_object(cx, callee, args),
        (_, Some(constant)) => call_constant(cx, constant, callee, args),
        _ if cx.site().objects().callables.all() != Some(Vec::new()) => {
            call_object(cx, callee, args)
        }
        _ if cx.site().has(Site::UNUSUAL) => Ok(None),
        _ if cx.site().has(Site::BOUND) && cx.may_be_bold() => call_bound(cx, callee, args),
        _ if cx.site().has(Site::BOUND) => Ok(None),
        _ => call_as_before(cx, callee, args),
    }
}

/// A call of an object whose type has `__call`.
fn call_object(cx: &mut Builder, object: V, args: &[V]) -> Built<Option<V>> {
    let (site, known) = (cx.site(), cx.known(object));
    let seen =
        site.objects().callables.all().filter(|_| {
            !site.has(Site::UNUSUAL) && site.objects().targets.all() == Some(Vec::new())
        });
    let shapes = facts::known_shape(cx, object).map(|shape| vec![shape]).or(seen);
    let Some(shapes) = shapes.filter(|it| !it.is_empty() && known.may_be(Types::OBJECT)) else {
        return Ok(None);
    };
    let mut method_of =
        |shape| cx.world.rely_on_lookup(shape, Sym::CALL).filter(|it| it.as_function().is_some());
    let Some(methods) = shapes.iter().map(|&shape| method_of(shape)).collect::<Option<Vec<_>>>()
    else {
        return Ok(None);
    };
    let result = guess::by_plan(cx, object, &shapes, &methods, |cx, object, method| {
        let method = cx.tagged_constant(method);
        let result = call_function(cx, method, &[&[object], args].concat(), After::Call)?;
        result.map_or_else(|| specialize::general(cx), Ok)
    });
    result.map(Some)
}

fn call_bound(cx: &mut Builder, method: V, args: &[V]) -> Built<Option<V>> {
    let cell = guess::expect_tag(cx, method, Tag::Cell)?;
    let is_bound = guess::has_kind(cx, cell, Kind::Method);
    let cell = exit::guard(cx, cell, is_bound, Cause::Callee)?;
    guess::note_checked(cx, cell, Types::OTHER);
    let [function, receiver] = [layout::METHOD_FUNCTION, layout::METHOD_RECEIVER]
        .map(|offset| memory::load(cx, cell, Access::word(offset, Effects::NONE), Repr::Tagged));
    let args = [&[receiver], args].concat();
    match cx.value_of(function) {
        Some(constant) => call_constant(cx, constant, function, &args),
        None => call_as_before(cx, function, &args),
    }
}

fn call_constant(cx: &mut Builder, constant: Value, callee: V, args: &[V]) -> Built<Option<V>> {
    match (constant.as_function(), constant.as_builtin(), constant.as_type()) {
        (Some(_), ..) => call_function(cx, callee, args, After::Call),
        (_, Some(builtin), _) => match intrinsic::builtin(cx, callee, builtin, args)? {
            None => call_special(cx, callee, args, After::Call),
            result => Ok(result),
        },
        (.., Some(ty))
            if ty.def.is_none()
                || ty == cx.world.vm.core(Core::Object)
                || ty.is_subtype_of(cx.world.vm.core(Core::Exception)) =>
        {
            construct(cx, ty, args)?.map_or_else(|| make(cx, callee, args), Ok).map(Some)
        }
        (.., Some(ty)) => intrinsic::convert_to(cx, ty, args)?
            .map_or_else(|| make(cx, callee, args), Ok)
            .map(Some),
        _ => Ok(None),
    }
}

/// A call of a type, through its `__new` and `__init`.
fn make(cx: &mut Builder, ty: V, args: &[V]) -> Built {
    call_slowly(cx, "call", routines::call_value, &[&[ty], args].concat(), After::Call)
}

/// A call whose callee is likely to be one of those it has been.
fn call_as_before(cx: &mut Builder, callee: V, args: &[V]) -> Built<Option<V>> {
    let targets = cx.site().objects().targets.all().unwrap_or_default();
    let (protos, constants): (Vec<Value>, Vec<Value>) =
        targets.into_iter().partition(|target| target.as_proto().is_some());
    match (&protos[..], &constants[..]) {
        (_, []) => call_among(cx, callee, &protos, args),
        ([], &[target]) => {
            let callee = guess::expect_word(cx, callee, target, Cause::Callee)?;
            call_constant(cx, target, callee, args)
        }
        _ => {
            let test = |cx: &mut Builder, target| convert::is_word(cx, callee, target);
            let result = flow::cases(cx, &constants, test, |cx, target| {
                let result = match target {
                    Some(target) => {
                        let callee = cx.tagged_constant(target);
                        call_constant(cx, target, callee, args)?
                    }
                    None if protos.is_empty() => return Err(exit::leave(cx, Cause::Callee)),
                    None => call_among(cx, callee, &protos, args)?,
                };
                result.map_or_else(|| specialize::general(cx), Ok)
            });
            result.map(Some)
        }
    }
}

/// A call of a function that is likely to have one of these prototypes.
fn call_among(cx: &mut Builder, callee: V, protos: &[Value], args: &[V]) -> Built<Option<V>> {
    let Some((&last, others)) = protos.split_last().filter(|_| protos.len() <= 3) else {
        return call_any_function(cx, callee, args);
    };
    let function = guess::expect_cell(cx, callee, Likely::FUNCTION)?;
    let proto = proto_of(cx, function);
    let address = |target: Value| target.as_proto().map_or(0, |it| std::ptr::from_ref(it) as u64);
    let test = |cx: &mut Builder, target| cx.emit.compare_to(CmpOp::Eq, proto, address(target));
    let result = flow::cases(cx, others, test, |cx, target| {
        let checked = if target.is_some() {
            cx.emit.pin(function)
        } else {
            let is_last = test(cx, last);
            exit::guard(cx, function, is_last, Cause::Callee)?
        };
        guess::note_checked(cx, checked, Types::FUNCTION);
        let script = Script::of_proto(target.unwrap_or(last).as_proto().expect("a prototype"));
        call_script(cx, script, checked, args, After::Call)?
            .map_or_else(|| specialize::general(cx), Ok)
    });
    result.map(Some)
}

/// A call through the entry point of whatever function it is, if its parameters match.
fn call_any_function(cx: &mut Builder, callee: V, args: &[V]) -> Built<Option<V>> {
    if !cx.may_be_bold() {
        return Ok(None);
    }
    let function = guess::expect_cell(cx, callee, Likely::FUNCTION)?;
    let proto = proto_of(cx, function);
    let arity = memory::load_through(
        cx,
        proto,
        proto,
        None,
        Access::word(layout::PROTO_ARITY, Effects::NONE),
        Repr::Raw,
    );
    let matches = cx.emit.compare_to(CmpOp::Eq, arity, args.len() as u64);
    exit::require(cx, matches, Cause::Callee)?;
    enter(cx, Some(proto), function, args, After::Call).map(Some)
}

pub fn proto_of(cx: &mut Builder, function: V) -> V {
    memory::load(cx, function, Access::word(layout::FUNCTION_PROTO, Effects::NONE), Repr::Raw)
}

/// One of a function's defaults or captures.
pub fn closed_over(cx: &mut Builder, function: V, nth: usize) -> V {
    let access = Access::word(layout::FUNCTION_CLOSED_OVER, Effects::NONE);
    match u16::try_from(nth * 8).ok().and_then(|bytes| bytes.checked_add(access.offset)) {
        Some(offset) => memory::load(cx, function, Access { offset, ..access }, Repr::Tagged),
        None => {
            let index = cx.emit.raw(nth);
            memory::load_through(cx, function, function, Some(index), access, Repr::Tagged)
        }
    }
}

/// A call of a constant that is a function or a builtin.
pub fn call_special(cx: &mut Builder, callee: V, args: &[V], after: After) -> Built<Option<V>> {
    if cx.value_of(callee).and_then(Value::as_builtin).is_none() {
        return call_function(cx, callee, args, after);
    }
    if let Some(result) = queue::method(cx, callee, args)? {
        return Ok(Some(result));
    }
    let args = [&[callee], args].concat();
    call_slowly(cx, "builtin", routines::call_builtin::<true>, &args, after).map(Some)
}

/// `callee(*arguments)`, where the list of arguments is unallocated.
pub fn spread(cx: &mut Builder, callee: V, arguments: V) -> Built<Option<V>> {
    fixed::list_items(cx, arguments).map_or(Ok(None), |args| any(cx, callee, &args))
}

/// A call of a function that is a constant, or that this code has made.
pub fn call_function(cx: &mut Builder, callee: V, args: &[V], after: After) -> Built<Option<V>> {
    let function = convert::unbox(cx, callee, Tag::Cell);
    let script = cx.value_of(function).and_then(Value::as_function).map(Script::of);
    let script = script.unwrap_or_else(|| {
        let proto = proto_of(cx, function);
        cx.world.script_at(cx.emit.constant(proto).expect("the function is known"))
    });
    call_script(cx, script, function, args, after)
}

pub fn call_script(
    cx: &mut Builder,
    script: Script,
    function: V,
    args: &[V],
    after: After,
) -> Built<Option<V>> {
    let Some(args) = bind(cx, script, function, args) else { return Ok(None) };
    cx.world.keep(script.value());
    if inline::should_inline(cx, script, &args) {
        return inline::call(cx, script, function, &args, after).map(Some);
    }
    let is_itself = script == cx.request.script && cx.request.entry == Entry::Function;
    let proto = (!is_itself).then(|| cx.emit.raw(cx.world.proto_address(script)));
    let result = enter(cx, proto, function, &args, after)?;
    if script.code.ir.kind == FunctionKind::Generator {
        facts::note(cx, result, |fact| fact.known = Known::always(Types::GENERATOR));
    }
    Ok(Some(result))
}

/// A value for each parameter, if the arguments suit them.
fn bind(cx: &mut Builder, script: Script, function: V, args: &[V]) -> Option<Vec<V>> {
    let value_of = |argument| match argument {
        Argument::Given(nth) => Some(args[nth]),
        Argument::Default(nth) => Some(closed_over(cx, function, nth)),
        Argument::Rest(spare) => {
            (spare.len() <= MAX_REST).then(|| fixed::new_list(cx, &args[spare]))
        }
    };
    script.proto.bind(args.len()).ok()?.map(value_of).collect()
}

/// Calls through a prototype's entry point or, with none, the code being compiled.
fn enter(cx: &mut Builder, proto: Option<V>, function: V, args: &[V], after: After) -> Built {
    let mut inputs: Vec<V> =
        [function].iter().chain(args).map(|&value| convert::tagged(cx, value)).collect();
    let Some(proto) = proto else { return emit_call(cx, Target::Itself, &inputs, after) };
    inputs.insert(0, memory::load_afresh(cx, proto, layout::PROTO_ENTRY, Repr::Raw));
    emit_call(cx, Target::Entry, &inputs, after)
}

/// `ty(args)` for a type whose instances are plain objects.
fn construct(cx: &mut Builder, ty: Type, args: &[V]) -> Built<Option<V>> {
    let id = cx.world.vm.instance_shape(ty);
    let (Some(new), Some(init)) =
        (cx.world.rely_on_lookup(id, Sym::NEW), cx.world.rely_on_lookup(id, Sym::INIT))
    else {
        return Ok(None);
    };
    if matches!(new.as_builtin().and_then(|it| it.intrinsic), Some(Intrinsic::NewAttrTuple)) {
        let is_plain = cx.world.vm.is_default(Sym::INIT, init)
            && ty.is_subtype_of(attrtuple_type(cx.world.vm));
        return Ok(is_plain.then(|| subtype::new_attrtuple(cx, ty, args)).flatten());
    }
    let has_no_init = cx.world.vm.is_default(Sym::INIT, init) && args.is_empty();
    let is_plain_exception = args.len() <= 1
        && matches!(init.as_builtin().and_then(|it| it.intrinsic), Some(Intrinsic::InitException));
    if !cx.world.vm.is_default(Sym::NEW, new)
        || !(has_no_init || is_plain_exception || init.as_function().is_some())
    {
        return Ok(None);
    }
    let instance = if cx.world.vm.shape(id).reserved == 0 {
        attribute::new_instance(cx, id)
    } else {
        let what = cx.world.vm.literal("");
        let what = cx.tagged_constant(what);
        throw::new_exception(cx, ty, what)
    };
    if has_no_init {
        return Ok(Some(instance));
    }
    if is_plain_exception {
        let done = attribute::init_exception(cx, instance, args.first().copied(), 0)?;
        return Ok(done.map(|_| instance));
    }
    cx.set_held(&[instance]);
    let init = cx.tagged_constant(init);
    let result = call_function(cx, init, &[&[instance], args].concat(), After::Construct)?;
    let slot = cx.frames.top().base + 1;
    Ok(cx.state.slots[slot].take().filter(|_| result.is_some()))
}
