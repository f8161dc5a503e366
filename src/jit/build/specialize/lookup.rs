//! Attributes at a site that has seen too many shapes to test for each. Native code probes the cache
//! that the interpreter uses. If that has not been enough, a routine looks further.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Sym, Value, layout};

use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, exit, invoke, memory, specialize};
use crate::jit::routines;
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Op, Repr, Tag, V, Width};

/// A field that is in different places is tested for in up to this many shapes.
const MAX_BRANCHES: usize = 4;

const READ: Access =
    Access { offset: layout::RESOLUTION_READ, width: Width::Byte, part: Effects::VOLATILE };
const WRITE: Access = Access { offset: layout::RESOLUTION_WRITE, ..READ };
const METHOD: Access = Access::word(layout::RESOLUTION_METHOD, Effects::VOLATILE);

/// Whether a site has seen instances of so many shapes that a cache suits it better than tests.
pub fn is_megamorphic(cx: &mut Builder, object: V) -> bool {
    guess::likely(cx, object, 0) == Likely::OBJECT
        && cx.may_be_bold()
        && guess::likely_shapes(cx, object, 0).is_none_or(|it| it.len() > MAX_BRANCHES)
}

/// The cell, and one of the answers in the runtime's cache for its shape, which is not zero.
fn probe(cx: &mut Builder, object: V, name: Sym, answer: Access) -> Built<(V, V)> {
    let cell = guess::expect_tag(cx, object, Tag::Cell)?;
    let shape = guess::load_shape(cx, cell, false);
    let (first, tag) = layout::resolution_of(name);
    let (cache, size) = (cx.world.addresses.resolutions, layout::RESOLUTION_SIZE.into());
    let [cache, first, tag, mask, size] =
        [cache, first, tag as usize, layout::RESOLUTIONS - 1, size].map(|word| cx.emit.raw(word));
    let mut apply = |op, a, b| cx.emit.int_op(op, Repr::Raw, a, b);
    let (index, key) = (apply(IntOp::Add, shape, first), apply(IntOp::Or, shape, tag));
    let index = apply(IntOp::And, index, mask);
    let offset = apply(IntOp::Mul, index, size);
    let line = apply(IntOp::Add, cache, offset);
    let read = |cx: &mut Builder, line, access| {
        memory::load_through(cx, line, line, None, access, Repr::Raw)
    };
    let cached = read(cx, line, Access::word(layout::RESOLUTION_KEY, Effects::VOLATILE));
    let is_hit = cx.emit.compare(CmpOp::Eq, cached, key);
    let answer = flow::either(cx, is_hit, |cx, is_hit| {
        if is_hit {
            return Ok(read(cx, line, answer));
        }
        cx.emit.mark_cold();
        let inputs = [cx.vm_address(), cell, cx.emit.raw(name.number() as usize)];
        let filled = invoke::routine(cx, routines::resolve(), Repr::Raw, &inputs);
        Ok(read(cx, filled, answer))
    })?;
    let is_found = cx.emit.compare_to(CmpOp::Ne, answer, 0);
    Ok((cell, exit::guard(cx, answer, is_found, Cause::Shape)?))
}

pub fn get(cx: &mut Builder, object: V, name: Sym, for_call: bool) -> Built {
    let (cell, answer) = probe(cx, object, name, if for_call { METHOD } else { READ })?;
    if !for_call {
        return Ok(cx.emit.append(
            Op::Load(Access::word(0, Effects::named(name))),
            Repr::Tagged,
            &[cell, answer],
        ));
    }
    let method = memory::load_afresh(cx, answer, layout::BINDING_VALUE, Repr::Tagged);
    cx.assign(cx.inst().aux, cell);
    guess::expect_cell(cx, method, Likely::FUNCTION)
}

fn set(cx: &mut Builder, object: V, name: Sym, value: V) -> Built {
    cx.world.vm.stop_tracking(name);
    let is_intercepted = memory::load_flag(cx, cx.world.addresses.stores_are_intercepted);
    let is_direct = cx.emit.not(is_intercepted);
    exit::require(cx, is_direct, Cause::Shape)?;
    let ((cell, index), word) = (probe(cx, object, name, WRITE)?, convert::storable(cx, value));
    memory::append_store(cx, Access::word(0, Effects::named(name)), &[cell, word, index]);
    Ok(cx.none())
}

/// An attribute for which tests of shapes will not do.
pub fn get_any(cx: &mut Builder, object: V, name: Sym, for_call: bool) -> Built<Option<V>> {
    if is_megamorphic(cx, object) {
        return get(cx, object, name, for_call).map(Some);
    }
    if for_call || guess::likely(cx, object, 0) != Likely::OBJECT {
        return Ok(None);
    }
    let inputs =
        [cx.vm_address(), convert::tagged(cx, object), cx.emit.raw(name.number() as usize)];
    let found = invoke::routine(cx, routines::own_attribute(), Repr::Tagged, &inputs);
    or_general(cx, found)
}

pub fn set_any(cx: &mut Builder, object: V, name: Sym, value: V) -> Built<Option<V>> {
    if is_megamorphic(cx, object) && guess::likely_shapes(cx, object, 0).is_none() {
        return set(cx, object, name, value).map(Some);
    }
    if guess::likely(cx, object, 0) != Likely::OBJECT {
        return Ok(None);
    }
    let [object, value] = [object, value].map(|it| convert::tagged(cx, it));
    let inputs = [cx.vm_address(), object, cx.emit.raw(name.number() as usize), value];
    let done = invoke::routine(cx, routines::set_attribute(name), Repr::Tagged, &inputs);
    or_general(cx, done)
}

/// The result of a routine or, where that is empty, of the general path.
fn or_general(cx: &mut Builder, result: V) -> Built<Option<V>> {
    let has_failed = convert::is_word(cx, result, Value::EMPTY);
    flow::either(cx, has_failed, |cx, it| if it { specialize::general(cx) } else { Ok(result) })
        .map(Some)
}
