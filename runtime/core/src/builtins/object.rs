use crate::{Builtin, TypeDef, Value};
pub static OBJECT: TypeDef = TypeDef::new(
    "object",
    "",
    &[
        Builtin::new(
            "object.__new(tp, *args)",
            "Makes an instance with no attributes.",
            |vm, args| {
                let ty = vm.expect_type("tp", args[0])?;
                Ok(vm.new_object(ty))
            },
        ),
        Builtin::new("object.__init(self, *args)", "Does nothing.", |_, _| Ok(Value::NONE)),
    ],
);
pub static TYPE: TypeDef = TypeDef::new("type", "", &[]);
pub static NONE: TypeDef = TypeDef::new("none_type", "", &[]);
pub static UNDEFINED: TypeDef = TypeDef::new("undefined_type", "", &[]);
pub static ELLIPSIS: TypeDef = TypeDef::new("ellipsis_type", "", &[]);
pub static FUNC: TypeDef = TypeDef::new("func", "", &[]);
pub static MODULE: TypeDef = TypeDef::new("module", "", &[]);
