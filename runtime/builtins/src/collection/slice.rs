//! The type `slice`, which `x[a:b:c]` passes to `x`. It gives its parts no meaning of its own.

use ksjit_runtime::object::Slice;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Builtin, Gc, Res, TypeDef, Value, Vm};

use super::repr_items;

pub static SLICE: TypeDef = TypeDef::new("slice", "The indexes in x[start:end:step].", MEMBERS);

static MEMBERS: &[Builtin] = &[
    Builtin::new(
        "slice.__new(tp, start, end=none, step=none)",
        "A slice. One argument is the end.",
        new,
    ),
    Builtin::new("slice.__repr(self)", "The call that makes it.", |vm, args| {
        let slice = receiver(vm, args)?;
        repr_items(vm, args[0], ["slice(", ")"], parts(slice).into_iter())
    }),
    Builtin::new("slice.__eq(L, R)", "Whether the parts are equal.", equal),
    Builtin::new("slice.__hash(self)", "A hash of the parts.", |vm, args| {
        let parts = parts(receiver(vm, args)?);
        let parts = vm.new_tuple(&parts);
        vm.hash(parts)
    }),
    Builtin::new("slice.start", "The first index, or none.", |vm, args| {
        Ok(receiver(vm, args)?.start)
    }),
    Builtin::new("slice.end", "The index to stop before, or none.", |vm, args| {
        Ok(receiver(vm, args)?.end)
    }),
    Builtin::new("slice.step", "The distance between indexes, or none.", |vm, args| {
        Ok(receiver(vm, args)?.step)
    }),
];

fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Gc<Slice>> {
    args[0].as_slice().ok_or_else(|| vm.wrong_type("self", "a slice", args[0]))
}

fn parts(slice: Gc<Slice>) -> [Value; 3] {
    [slice.start, slice.end, slice.step]
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("tp", args[0])?;
    let (start, end) = args.get(2).map_or((Value::NONE, args[1]), |&end| (args[1], end));
    let slice = vm.new_slice(start, end, args.get(3).copied().unwrap_or(Value::NONE));
    vm.as_subtype(ty, slice)
}

fn equal(vm: &mut Vm, args: &[Value]) -> Res {
    let (Some(left), Some(right)) = (args[0].as_slice(), args[1].as_slice()) else {
        return Ok(Value::UNDEFINED);
    };
    let (left, right) = (vm.new_tuple(&parts(left)), vm.new_tuple(&parts(right)));
    vm.compare(CmpOp::Eq, left, right)
}
