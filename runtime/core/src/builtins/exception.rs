use crate::{Core, TypeDef};
pub static EXCEPTION: TypeDef = TypeDef::new("Exception", "", &[]);
pub static EXIT: TypeDef = TypeDef::new("ExitException", "", &[]).extends(Core::Exception);
pub static OS_ERROR: TypeDef = TypeDef::new("OSError", "", &[]).extends(Core::Error);
