use crate::{Builtin, Res, TypeDef, Value, Vm, fail};
pub static FUNCTIONS: &[Builtin] = &[];
pub static STR: TypeDef = TypeDef::new("str", "", &[]).iterable();
pub static BYTES: TypeDef = TypeDef::new("bytes", "", &[]).iterable();
pub static REGEX: TypeDef = TypeDef::new("regex", "", &[]);
/// The value of a regex literal.
pub fn new_regex(vm: &mut Vm, _pattern: &str) -> Res {
    fail!(vm, InternalError, "regex")
}
/// One field of an interpolated string, as a plain str. `spec` may be empty.
pub fn format_field(vm: &mut Vm, value: Value, _spec: &str) -> Res {
    Ok(vm.to_str(value)?.value())
}
