//! The protocols that turn a value into text, a number, a length or a type test, and the checks of
//! a builtin's arguments that rest on them.

use crate::object::{Obj, Payload};
use crate::{Core, Gc, Res, Str, Sym, Type, Value, Vm, fail};

impl Vm {
    /// `str(value)`
    #[inline]
    pub fn to_str(&mut self, value: Value) -> Res<Gc<Str>> {
        match value.as_string().filter(|_| value.is_exactly(Core::Str)) {
            Some(string) => Ok(string),
            None => self.text_by(Sym::STR, value),
        }
    }

    /// `repr(value)`
    pub fn repr(&mut self, value: Value) -> Res<Gc<Str>> {
        self.text_by(Sym::REPR, value)
    }

    fn text_by(&mut self, name: Sym, value: Value) -> Res<Gc<Str>> {
        let method = self.special(value, name).unwrap_or(Value::NONE);
        let result = self.nested(|vm| vm.call(method, &[value]))?;
        result.as_string().ok_or_else(|| self.wrong_result(name, "a str", result))
    }

    #[cold]
    pub fn wrong_result(&mut self, method: Sym, expected: &str, got: Value) -> crate::Thrown {
        let (method, ty) = (self.name(method), self.type_of(got));
        let message = format!("'{method}' returned '{ty}' object, not {expected}");
        self.throw_new(Core::TypeError, &message)
    }

    /// A short `repr` for an error message. If that throws, the type's name stands in.
    #[cold]
    pub fn describe(&mut self, value: Value) -> Res<String> {
        let text = self.repr(value);
        self.shortened(value, text)
    }

    /// The same for an int, a str or a tuple of several ints, without the means to run script code.
    pub fn describe_plain(&mut self, value: Value) -> Res<String> {
        if let Some(ints) = value.as_items() {
            let ints: Vec<_> =
                ints.iter().filter_map(|it| Some(it.as_fixed()?.to_string())).collect();
            let text = self.new_str(&format!("({})", ints.join(", ")));
            return self.shortened(value, Ok(text.as_string().expect("a str")));
        }
        let repr =
            self.special(value, Sym::REPR).and_then(Value::as_builtin).expect("a builtin type");
        let text = self.run_builtin(repr, &[value]).map(|it| it.as_string().expect("a str"));
        self.shortened(value, text)
    }

    fn shortened(&mut self, value: Value, text: Res<Gc<Str>>) -> Res<String> {
        Ok(match self.catching(Core::Error, text)? {
            Some(text) if text.len() > 80 => {
                text.as_str().chars().take(77).chain(['.'; 3]).collect()
            }
            Some(text) => text.as_str().to_owned(),
            None => format!("<'{}' object>", self.type_of(value)),
        })
    }

    /// `len(value)`: an int that is not negative.
    #[inline]
    pub fn len_of(&mut self, value: Value) -> Res {
        if let Some(len) = value.quick_len() {
            return Ok(Value::size(len));
        }
        let Some(method) = self.special(value, Sym::LEN) else {
            return fail!(self, TypeError, "'{}' object has no length", self.type_of(value));
        };
        let result = self.call(method, &[value])?;
        self.checked_length(result)
    }

    /// What a `__len` has returned, as a length.
    pub fn checked_length(&mut self, result: Value) -> Res {
        let len =
            self.try_integral(result)?.filter(|it| !it.as_int().is_some_and(|n| n.is_negative()));
        len.ok_or_else(|| self.wrong_result(Sym::LEN, "an int of at least 0", result))
    }

    /// Whether the value is a number, or says how to become one.
    pub fn is_numeric(&mut self, value: Value) -> bool {
        self.is_instance(value, Core::Number)
            || [Sym::INTEGRAL, Sym::FLOAT, Sym::COMPLEX]
                .into_iter()
                .any(|name| self.special(value, name).is_some())
    }

    /// A plain int, if the value is an int or has `__integral`.
    #[inline]
    pub fn try_integral(&mut self, value: Value) -> Res<Option<Value>> {
        if value.as_int().is_some() {
            return Ok(Some(value.unboxed()));
        }
        let Some(method) = self.special(value, Sym::INTEGRAL) else { return Ok(None) };
        let result = self.call(method, &[value])?;
        match result.as_int() {
            Some(_) => Ok(Some(result.unboxed())),
            None => Err(self.wrong_result(Sym::INTEGRAL, "an int", result)),
        }
    }

    /// An argument as a plain int.
    #[inline]
    pub fn expect_integral(&mut self, parameter: &str, value: Value) -> Res {
        self.try_integral(value)?.ok_or_else(|| self.wrong_type(parameter, "an int", value))
    }

    /// An argument as the `i64` nearest to it, which suits counts and indexes.
    #[inline]
    pub fn expect_i64(&mut self, parameter: &str, value: Value) -> Res<i64> {
        if let Some(n) = value.as_small() {
            return Ok(n);
        }
        Ok(self.expect_integral(parameter, value)?.as_int().map_or(0, |n| n.saturated()))
    }

    /// An argument as a float: any real number, or an object with `__integral` or `__float`.
    #[inline]
    pub fn expect_f64(&mut self, parameter: &str, value: Value) -> Res<f64> {
        if let Some(x) = value.unboxed().as_real() {
            return Ok(x);
        }
        if let Some(int) = self.try_integral(value)? {
            return match int.as_int().and_then(|n| n.to_f64()) {
                Some(x) => Ok(x),
                None => fail!(self, OverflowError, "Int is too large to convert to float"),
            };
        }
        let Some(method) = self.special(value, Sym::FLOAT) else {
            return Err(self.wrong_type(parameter, "a real number", value));
        };
        let result = self.call(method, &[value])?;
        result.unboxed().as_real().ok_or_else(|| self.wrong_result(Sym::FLOAT, "a float", result))
    }

    #[inline]
    pub fn expect_str(&mut self, parameter: &str, value: Value) -> Res<Gc<Str>> {
        value.as_string().ok_or_else(|| self.wrong_type(parameter, "a str", value))
    }

    #[inline]
    pub fn expect_type(&mut self, parameter: &str, value: Value) -> Res<Type> {
        value.as_type().ok_or_else(|| self.wrong_type(parameter, "a type", value))
    }

    /// The receiver of a method of a native type. `expected` reads like `a regex`.
    #[inline]
    pub fn expect_self<T: Payload>(&mut self, expected: &str, value: Value) -> Res<Obj<T>> {
        value.as_native().ok_or_else(|| self.wrong_type("self", expected, value))
    }

    /// `issub(ty, of)`, where `of` is a type or a tuple of them.
    pub fn is_subtype_of_any(&mut self, ty: Type, of: Value) -> Res<bool> {
        if let Some(other) = of.as_type() {
            return Ok(ty.is_subtype_of(other));
        }
        let Some(options) = of.as_tuple() else {
            return Err(self.wrong_type("of", "a type or a tuple of types", of));
        };
        for &option in options.as_slice() {
            self.poll()?;
            if self.nested(|vm| vm.is_subtype_of_any(ty, option))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a value fits a type hint: a type, `none`, a tuple of hints, or a function such as
    /// `callable` that says so.
    pub fn fits_hint(&mut self, value: Value, hint: Value) -> Res<bool> {
        if let Some(ty) = hint.as_type() {
            return Ok(self.type_of(value).is_subtype_of(ty));
        }
        if let Some(options) = hint.as_tuple() {
            for &option in options.as_slice() {
                self.poll()?;
                if self.nested(|vm| vm.fits_hint(value, option))? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        let is_test = |name| matches!(name, "callable" | "iterable" | "indexable");
        match hint.as_builtin() {
            Some(test) if is_test(test.full_name()) => {
                Ok(self.call(hint, &[value])? == Value::TRUE)
            }
            _ if hint.is_none() => Ok(value.is_none()),
            _ => fail!(self, TypeError, "A hint must be a type, not {}", self.describe(hint)?),
        }
    }
}
