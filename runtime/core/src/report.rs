//! The text that reports an uncaught exception.

use crate::{Value, Vm};

impl Vm {
    /// The whole report, ending in a newline.
    pub fn report(&mut self, exception: Value, _color: bool) -> String {
        let what = self.get_attr(exception, crate::Sym::WHAT).unwrap_or(Value::NONE);
        format!("{}: {}\n", self.type_of(exception), what.as_str().unwrap_or(""))
    }
}
