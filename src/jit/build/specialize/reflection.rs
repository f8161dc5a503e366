//! `hasattr`, `getattr` and `setattr` of plain objects, for a name that is a constant. It often is
//! where `__getattr` or `__setattr` has been inlined.

use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Sym, Value};

use super::attribute::{self, Read};
use super::contents;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::guess::{self, Likely};
use crate::jit::ssa::V;

/// Builds `arm` for each shape that the object has had, if `plan` has a way for them all.
fn by_name<T: Copy>(
    cx: &mut Builder,
    (object, name): (V, V),
    plan: impl Fn(&mut Builder, ShapeId, Sym) -> Option<T>,
    arm: impl Fn(&mut Builder, V, T, Sym) -> Built,
) -> Built<Option<V>> {
    let name = cx.value_of(name).filter(|it| it.is_exactly(Core::Str));
    let name = name.and_then(|it| cx.world.vm.find_name(it.as_str()?));
    let is_object = guess::likely(cx, object, 0) == Likely::OBJECT;
    let Some((name, shapes)) = name.zip(guess::likely_shapes(cx, object, 0).filter(|_| is_object))
    else {
        return Ok(None);
    };
    let plans: Option<Vec<T>> = shapes.iter().map(|&shape| plan(cx, shape, name)).collect();
    let Some(plans) = plans else { return Ok(None) };
    guess::by_plan(cx, object, &shapes, &plans, |cx, cell, plan| arm(cx, cell, plan, name))
        .map(Some)
}

/// A read that runs no script code, and that finds something unless `may_miss`.
fn plain_read(cx: &mut Builder, shape: ShapeId, name: Sym, may_miss: bool) -> Option<Read> {
    attribute::plan_read(cx, shape, name).filter(|read| match read {
        Read::Missing(fallback) => may_miss && fallback.is_empty(),
        _ => true,
    })
}

pub fn has(cx: &mut Builder, object: V, name: V) -> Built<Option<V>> {
    let plan = |cx: &mut Builder, shape, name| plain_read(cx, shape, name, true);
    by_name(cx, (object, name), plan, |cx, cell, read, name| {
        if let Read::Shared(_) = read {
            // This checks that it is still there.
            attribute::read(cx, cell, read, name, false)?;
        }
        Ok(cx.emit.bool(read != Read::Missing(Value::EMPTY)))
    })
}

pub fn get(cx: &mut Builder, object: V, name: V, default: Option<V>) -> Built<Option<V>> {
    let plan = |cx: &mut Builder, shape, name| plain_read(cx, shape, name, default.is_some());
    by_name(cx, (object, name), plan, |cx, cell, read, name| match (read, default) {
        (Read::Missing(_), Some(default)) => Ok(default),
        _ => attribute::read(cx, cell, read, name, false),
    })
}

/// Unless it `asks_type`, any `__setattr` is passed over.
pub fn set(cx: &mut Builder, object: V, name: V, value: V, asks_type: bool) -> Built<Option<V>> {
    let plan = if asks_type { attribute::plan_write } else { attribute::plan_field };
    let plan = |cx: &mut Builder, shape, name| {
        plan(cx, shape, name).inspect(|_| contents::give_up(cx, shape, name))
    };
    by_name(cx, (object, name), plan, |cx, cell, plan, name| {
        Ok(attribute::write(cx, cell, plan, name, value))
    })
}
