//! Values to JSON text. No script code runs: an instance of a subtype is written as its base is.

use ksjit_builtins::text::{append, write_repr};
use ksjit_runtime::{Res, Value, Vm, fail};

use super::plain_length;

pub(super) fn dump(vm: &mut Vm, value: Value, indent: Option<&str>) -> Res {
    let mut writer = Writer { out: String::new(), indent, depth: 0, landmark: Value::NONE };
    writer.value(vm, value)?;
    vm.try_str(&writer.out)
}

struct Writer<'a> {
    out: String,
    indent: Option<&'a str>,
    depth: usize,
    /// The enclosing container at the last depth that is a power of two. A cycle soon comes back to
    /// it (Brent's algorithm), long before the nesting limit would stop the output from growing.
    landmark: Value,
}

impl Writer<'_> {
    #[inline]
    fn put(&mut self, vm: &mut Vm, text: &str) -> Res<()> {
        append(vm, &mut self.out, text)
    }

    fn value(&mut self, vm: &mut Vm, value: Value) -> Res<()> {
        if let Some(text) = value.as_str() {
            self.string(vm, text)
        } else if let Some(dict) = value.as_dict() {
            self.container(vm, value, ["{", "}"], dict.iter(), Self::entry)
        } else if let Some(list) = value.as_list() {
            self.container(vm, value, ["[", "]"], list.iter(), Self::value)
        } else if let Some(tuple) = value.as_tuple() {
            self.container(vm, value, ["[", "]"], tuple.as_slice().iter().copied(), Self::value)
        } else if self.scalar(vm, value)? {
            Ok(())
        } else {
            fail!(vm, TypeError, "Cannot write '{}' object as JSON", vm.type_of(value))
        }
    }

    /// Writes `none`, a bool, an int or a float. Returns whether the value was one.
    fn scalar(&mut self, vm: &mut Vm, value: Value) -> Res<bool> {
        let number = value.unboxed();
        match value {
            Value::NONE => self.put(vm, "null")?,
            Value::TRUE => self.put(vm, "true")?,
            Value::FALSE => self.put(vm, "false")?,
            _ if number.as_float().is_some_and(|x| !x.is_finite()) => {
                return fail!(vm, ValError, "Cannot write {} as JSON", vm.describe(number)?);
            }
            _ if number.is_float() || number.as_int().is_some() => {
                write_repr(vm, &mut self.out, number)?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn entry(&mut self, vm: &mut Vm, (key, value): (Value, Value)) -> Res<()> {
        if let Some(text) = key.as_str() {
            self.string(vm, text)?;
        } else {
            self.put(vm, "\"")?;
            if !self.scalar(vm, key)? {
                return fail!(
                    vm,
                    TypeError,
                    "Cannot write '{}' object as a JSON key",
                    vm.type_of(key)
                );
            }
            self.put(vm, "\"")?;
        }
        self.put(vm, if self.indent.is_some() { ": " } else { ":" })?;
        self.value(vm, value)
    }

    fn container<T>(
        &mut self,
        vm: &mut Vm,
        container: Value,
        [open, close]: [&str; 2],
        items: impl Iterator<Item = T>,
        write: impl Fn(&mut Self, &mut Vm, T) -> Res<()>,
    ) -> Res<()> {
        let landmark = self.landmark;
        if container == landmark {
            return fail!(vm, RecursionError, "Cannot write data that holds itself as JSON");
        }
        self.depth += 1;
        if self.depth.is_power_of_two() {
            self.landmark = container;
        }
        self.put(vm, open)?;
        let mut is_empty = true;
        vm.nested(|vm| {
            for item in items {
                vm.poll()?;
                if !std::mem::take(&mut is_empty) {
                    self.put(vm, ",")?;
                }
                self.new_line(vm)?;
                write(self, vm, item)?;
            }
            Ok(())
        })?;
        (self.depth, self.landmark) = (self.depth - 1, landmark);
        if !is_empty {
            self.new_line(vm)?;
        }
        self.put(vm, close)
    }

    #[inline]
    fn new_line(&mut self, vm: &mut Vm) -> Res<()> {
        let Some(indent) = self.indent else { return Ok(()) };
        self.put(vm, "\n")?;
        (0..self.depth).try_for_each(|_| self.put(vm, indent))
    }

    fn string(&mut self, vm: &mut Vm, mut text: &str) -> Res<()> {
        self.put(vm, "\"")?;
        loop {
            let (plain, after) = text.split_at(plain_length(text));
            self.put(vm, plain)?;
            match after.bytes().next() {
                None => return self.put(vm, "\""),
                Some(b'"') => self.put(vm, "\\\"")?,
                Some(b'\\') => self.put(vm, "\\\\")?,
                Some(b'\n') => self.put(vm, "\\n")?,
                Some(b'\r') => self.put(vm, "\\r")?,
                Some(b'\t') => self.put(vm, "\\t")?,
                Some(b'\x08') => self.put(vm, "\\b")?,
                Some(b'\x0C') => self.put(vm, "\\f")?,
                Some(control) => self.put(vm, &format!("\\u{control:04x}"))?,
            }
            text = &after[1..];
        }
    }
}
