use crate::{Builtin, Res, TypeDef, Value, Vm};
pub static FUNCTIONS: &[Builtin] = &[];
pub static TYPES: &[&TypeDef] = &[];
/// A call spelled `debug(x)`, where `text` is the source of `x`. `callee` may be any value.
pub fn call_debug(vm: &mut Vm, callee: Value, value: Value, _text: &str) -> Res {
    vm.call(callee, &[value])
}
