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
