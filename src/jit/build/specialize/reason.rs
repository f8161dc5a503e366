//! Why an instruction takes the general path, and what its author can do about it.
//!
//! The reason is written down as the path is built, from the feedback and the knowledge that the
//! specializers have just declined. The profiler prints it only if time is spent there.

use ksjit_runtime::shape::{Layout, ShapeId};
use ksjit_runtime::{Sym, Value};

use super::{attribute, fixed};
use crate::interp::feedback::{Site, Types};
use crate::ir::{Name, Op, Test};
use crate::jit::build::context::Builder;
use crate::jit::build::guess;
use crate::jit::explain;
use crate::jit::ssa::V;

pub fn record(cx: &mut Builder, operands: &[V]) {
    let reason = match cx.inst().op {
        Op::GetAttr(name) | Op::GetMethod(name) | Op::SetAttr(name) => of_attribute(cx, name),
        Op::Call | Op::CallMethod | Op::CallSpread => of_call(cx, operands),
        Op::IterNext { .. } => of_step(cx),
        Op::Throw | Op::Rethrow => Some(
            "makes an exception and its call stack; catch it nearer, or return a value".to_owned(),
        ),
        Op::DelAttr(_) => Some(
            "removes an attribute that is not the object's newest; set it to none instead"
                .to_owned(),
        ),
        Op::NewType { .. } | Op::NewEnum => Some("defines a type; do that once".to_owned()),
        Op::Import(_) | Op::ImportFrom(_) => Some("imports; do that once, at the top".to_owned()),
        Op::FoldEnd { .. } => Some(
            "gathers its items first, because they are not all plain numbers or strs".to_owned(),
        ),
        _ => None,
    };
    let reason = reason.unwrap_or_else(|| of_operands(cx, operands));
    let code = explain::quote(cx.script(), cx.pc());
    let position = cx.emit.graph.positions.len() as u32 - 1;
    cx.emit.graph.reasons.push((position, format!("{code} {reason}")));
}

/// The names of the types that the `nth` operand has had, as a script knows them.
fn type_names(cx: &Builder, nth: usize) -> Vec<String> {
    let seen = cx.site().arg(nth);
    let shapes = cx.site().objects().shapes.get(nth).and_then(|it| it.all()).unwrap_or_default();
    let plain = seen.without(Types::SHAPED).members().filter_map(Types::shape);
    let mut names: Vec<String> = Vec::new();
    for name in plain.chain(shapes).map(|shape| cx.world.vm.shape(shape).ty.to_string()) {
        let name = name.trim_end_matches("_type").to_owned();
        names.extend((!names.contains(&name)).then_some(name));
    }
    names
}

fn has_too_many_shapes(cx: &Builder, nth: usize) -> bool {
    cx.site().objects().shapes.get(nth).is_some_and(|shapes| shapes.all().is_none())
}

fn of_operands(cx: &Builder, operands: &[V]) -> String {
    let is_call = matches!(cx.inst().op, Op::Call | Op::CallMethod | Op::CallSpread);
    let count = if is_call { 2 } else { operands.len().min(2) };
    let types: Vec<Vec<String>> = (0..count).map(|nth| type_names(cx, nth)).collect();
    if (0..count).any(|nth| has_too_many_shapes(cx, nth)) {
        return "meets objects of too many types; split the code by type".to_owned();
    }
    if let Some(mixed) = types.iter().find(|names| names.len() > 1) {
        let subject = match cx.inst().op {
            Op::Branch { test: Test::Truth, .. } | Op::Not => "tests a value",
            _ => "has an operand",
        };
        return format!("{subject} that is {} by turns; keep it to one type", mixed.join(" or "));
    }
    if cx.site().throws.get() == u8::MAX {
        return "often throws; test for that case first".to_owned();
    }
    if !cx.may_be_bold() {
        return "had operands that its fast path does not cover, and no longer has one".to_owned();
    }
    let names: Vec<&str> = types.iter().flatten().map(String::as_str).collect();
    match names[..] {
        [] => "has no fast path; move it out of the loop if you can".to_owned(),
        _ => format!(
            "has no fast path for {}; move it out of the loop if you can",
            names.join(" and ")
        ),
    }
}

fn of_attribute(cx: &mut Builder, name: Name) -> Option<String> {
    let (name, is_store) = (cx.sym(name), matches!(cx.inst().op, Op::SetAttr(_)));
    let shapes = cx.site().objects().shapes[0].all()?;
    shapes.into_iter().find_map(|shape| of_attribute_on(cx, shape, name, is_store))
}

fn of_attribute_on(cx: &mut Builder, shape: ShapeId, name: Sym, is_store: bool) -> Option<String> {
    let (ty, layout) = (cx.world.vm.shape(shape).ty, cx.world.vm.shape(shape).layout);
    let is_own = cx.world.vm.shape(shape).place_of(name).is_some();
    let inherited = if is_own { Value::EMPTY } else { cx.world.vm.lookup(ty, name) };
    Some(match () {
        () if layout == Layout::Dictionary => format!(
            "reaches a '{ty}' that keeps its attributes in a dict, after `__attr`, too many names, or \
             `del` on a large object; use a dict for those"
        ),
        () if inherited.is_property() => {
            format!("runs a builtin property of '{ty}'; keep its value in a variable")
        }
        () if is_store && !attribute::stores_directly(cx, shape, name) => {
            format!("goes through the `__setattr` of '{ty}'")
        }
        () if is_store && guess::seen(cx, 0).within(Types::TYPE | Types::MODULE) => {
            "changes a type or a module; keep the value in an object or a variable".to_owned()
        }
        () if !inherited.is_empty() && cx.world.vm.type_binding(ty, name).is_variable() => {
            format!("looks up something that keeps being replaced on '{ty}'; define it once")
        }
        () => return None,
    })
}

fn of_call(cx: &mut Builder, operands: &[V]) -> Option<String> {
    if cx.inst().op == Op::CallSpread && fixed::list_items(cx, operands[1]).is_none() {
        let most = fixed::MAX_ITEMS;
        return Some(format!(
            "spreads a varying number of arguments, or over {most}; pass one list"
        ));
    }
    let (site, targets) = (cx.site(), cx.site().objects().targets.all());
    let has_objects = site.objects().callables.all() != Some(Vec::new());
    Some(match targets.as_deref() {
        None | Some([_, _, ..]) => {
            "calls several kinds of thing, or functions with different parameters; give each kind \
             its own call"
                .to_owned()
        }
        _ if site.has(Site::UNUSUAL) || has_objects => {
            "calls objects of several types, or with a builtin `__call`".to_owned()
        }
        _ => return None,
    })
}

fn of_step(cx: &Builder) -> Option<String> {
    (cx.site().arg(0) == Types::OTHER).then(|| {
        "walks an iterator that only the runtime can step, or several kinds of iterator; loop over \
         a list or a range, and do the rest in the body"
            .to_owned()
    })
}
