use crate::{Builtin, Core, Res, TypeDef, Value, Vm, fail};
pub static FUNCTIONS: &[Builtin] = &[];
pub static NUMBER: TypeDef = TypeDef::new("number", "", &[]);
pub static INT: TypeDef = TypeDef::new("int", "", &[]).extends(Core::Number);
pub static ENUM: TypeDef = TypeDef::new("enum", "", &[]).extends(Core::Int);
pub static BOOL: TypeDef = TypeDef::new("bool", "", &[]).extends(Core::Enum);
pub static RATIONAL: TypeDef = TypeDef::new("rational", "", &[]).extends(Core::Number);
pub static FLOAT: TypeDef = TypeDef::new("float", "", &[]).extends(Core::Number);
pub static COMPLEX: TypeDef = TypeDef::new("complex", "", &[]).extends(Core::Number);
/// The type for an `enum` definition. `members` alternates names and values; an empty value counts on from the last.
pub fn new_enum(vm: &mut Vm, _name: &str, _members: &[Value]) -> Res {
    fail!(vm, InternalError, "enum")
}
mod text;
pub use text::{float_repr, float_str, int_text, write_float};
/// An argument as a complex number.
pub fn to_complex(vm: &mut Vm, parameter: &str, value: Value) -> Res<num_complex::Complex64> {
    value.as_complex().map_or_else(|| Ok(vm.expect_f64(parameter, value)?.into()), Ok)
}
