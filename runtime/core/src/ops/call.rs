//! Calls: matching arguments to parameters, and making instances.

use std::ops::{Range, RangeInclusive};

use crate::error::Frame;
use crate::object::{Function, Proto};
use crate::source::Span;
use crate::{
    Builtin, Core, Gc, Kind, Name, Res, Rooted, Sym, Thrown, Trusted, Type, Value, Vm, fail,
};

/// Argument lists up to this long are put together on the stack.
const ON_STACK: usize = 8;

/// Where a parameter gets its value.
pub enum Argument {
    Given(usize),
    /// An index among the defaults.
    Default(usize),
    /// A list of these arguments.
    Rest(Range<usize>),
}

impl Proto {
    /// Matches `count` arguments to the parameters, in order; or gives the counts that would do.
    #[inline]
    pub fn bind(
        &self,
        count: usize,
    ) -> Result<impl Iterator<Item = Argument>, RangeInclusive<usize>> {
        let required = self.params.len() - self.defaults.len() - usize::from(self.rest.is_some());
        let allowed = required..=if self.rest.is_some() { usize::MAX } else { self.params.len() };
        if !allowed.contains(&count) {
            return Err(allowed);
        }
        let overridden = self.defaults.len().min(count - required);
        let spare = count - required - overridden;
        let (mut next, mut default) = (0, 0);
        Ok((0..self.params.len()).map(move |position| {
            let has_default = self.defaults.get(default) == Some(&position);
            let (argument, taken) = if self.rest == Some(position) {
                (Argument::Rest(next..next + spare), spare)
            } else if has_default && default >= overridden {
                (Argument::Default(default), 0)
            } else {
                (Argument::Given(next), 1)
            };
            next += taken;
            default += usize::from(has_default);
            argument
        }))
    }
}

/// Gives `put` the value of each parameter in turn.
#[inline]
fn bind_arguments(
    vm: &mut Vm,
    function: Gc<Function>,
    args: &[Value],
    mut put: impl FnMut(&mut Vm, usize, Value),
) -> Res<()> {
    let arguments = (function.proto().bind(args.len()))
        .map_err(|allowed| vm.wrong_count(*allowed.start(), *allowed.end(), args.len()))?;
    vm.reserve(size_of_val(args))?;
    for (position, argument) in arguments.enumerate() {
        let value = match argument {
            Argument::Given(nth) => args[nth],
            Argument::Default(nth) => function.closed_over(Trusted::CORE)[nth].get(),
            Argument::Rest(spare) => vm.new_list(&args[spare]).value(),
        };
        put(vm, position, value);
    }
    Ok(())
}

impl Vm {
    #[inline]
    pub fn call(&mut self, callee: Value, args: &[Value]) -> Res {
        self.exercise(crate::Powers::RUN_SCRIPT);
        match callee.as_function() {
            Some(function) if function.proto().arity == args.len() => {
                self.enter_function(function, args)
            }
            _ => self.call_other(callee, args),
        }
    }

    #[inline(never)]
    fn call_other(&mut self, callee: Value, args: &[Value]) -> Res {
        if let Some(builtin) = callee.as_builtin() {
            return self.call_builtin(callee, builtin, args);
        }
        if let Some(function) = callee.as_function() {
            let count = function.proto().params.len();
            if count <= ON_STACK {
                let mut bound = [Value::NONE; ON_STACK];
                bind_arguments(self, function, args, |_, at, value| bound[at] = value)?;
                return self.enter_function(function, &bound[..count]);
            }
            let mut bound = Rooted::new(self);
            bind_arguments(self, function, args, |vm, _, value| bound.push_bounded(vm, value))?;
            return self.enter_function(function, &bound);
        }
        self.check_stack()?;
        if let Some(method) = callee.as_method() {
            return self.call_with(method.function, method.receiver, args);
        }
        if let Some(ty) = callee.as_type() {
            return self.construct(ty, args);
        }
        match self.special(callee, Sym::CALL) {
            Some(method) => self.nested(|vm| vm.call_with(method, callee, args)),
            None => fail!(self, TypeError, "'{}' object is not callable", self.type_of(callee)),
        }
    }

    /// `callee(first, *rest)`
    #[inline]
    pub fn call_with(&mut self, callee: Value, first: Value, rest: &[Value]) -> Res {
        if rest.len() < ON_STACK {
            let mut args = [first; ON_STACK];
            args[1..].iter_mut().zip(rest).for_each(|(slot, &value)| *slot = value);
            return self.call(callee, &args[..=rest.len()]);
        }
        let mut args = Rooted::from_items(self, &[first])?;
        args.extend_from_slice(self, rest)?;
        self.call(callee, &args)
    }

    /// `object.name(*args)`
    pub fn call_method(&mut self, object: Value, name: impl Name, args: &[Value]) -> Res {
        match self.get_method(object, name)? {
            (callee, Value::EMPTY) => self.call(callee, args),
            (callee, receiver) => self.call_with(callee, receiver, args),
        }
    }

    /// `callee` is the function that `builtin` declares.
    #[inline]
    pub fn call_builtin(
        &mut self,
        callee: Value,
        builtin: &'static Builtin,
        args: &[Value],
    ) -> Res {
        let result = self.run_builtin(builtin, args);
        result.inspect_err(|_| self.add_frame(Frame { code: callee, span: Span::default() }))
    }

    /// Calls a builtin without a frame of its own in the call stack.
    #[inline]
    pub fn run_builtin(&mut self, builtin: &'static Builtin, args: &[Value]) -> Res {
        if !(builtin.min_args..=builtin.max_args).contains(&args.len()) {
            return Err(self.wrong_count(builtin.min_args, builtin.max_args, args.len()));
        }
        self.check_stack()?;
        if self.is_profiled() { self.run_sampled(builtin, args) } else { (builtin.run)(self, args) }
    }

    #[cold]
    pub fn wrong_count(&mut self, least: usize, most: usize, given: usize) -> Thrown {
        let message = match (given > most, least == most) {
            (true, _) => format!("Given extra arguments, only expected {most}, but given {given}"),
            (_, true) => format!("Missing arguments, expected {least}, but only given {given}"),
            _ => format!("Missing arguments, expected at least {least}, but only given {given}"),
        };
        self.throw_new(Core::ArgError, &message)
    }

    /// Whether `method` is what `object` itself has under `name`.
    #[inline]
    pub fn is_default(&mut self, name: Sym, method: Value) -> bool {
        method == self.lookup(self.core(Core::Object), name)
    }

    /// `object.__new(ty)`
    #[inline]
    pub fn new_object(&mut self, ty: Type) -> Value {
        let shape = self.instance_shape(ty);
        if self.shape(shape).reserved == 0 {
            return self.new_instance(ty).value();
        }
        let what = self.new_str("");
        self.new_exception(ty, what)
    }

    /// `ty(*args)`
    pub fn construct(&mut self, ty: Type, args: &[Value]) -> Res {
        let new = self.lookup(ty, Sym::NEW);
        // Conversions are common, as in `map(int, words)`, and these types have no `__init`.
        if let (&[only], Some(builtin)) = (args, new.as_builtin())
            && [Core::Int, Core::Float, Core::Str].iter().any(|&core| self.core(core) == ty)
        {
            return self.call_builtin(new, builtin, &[ty.value(), only]);
        }
        let is_plain = self.is_default(Sym::NEW, new);
        let object =
            if is_plain { self.new_object(ty) } else { self.call_with(new, ty.value(), args)? };
        let made = self.type_of(object);
        let init = self.lookup(made, Sym::INIT);
        if !self.is_default(Sym::INIT, init) {
            if made.is_subtype_of(ty) {
                self.call_with(init, object, args)?;
            }
        } else if is_plain && !args.is_empty() {
            return Err(self.wrong_count(0, 0, args.len()));
        }
        Ok(object)
    }

    #[inline]
    pub fn is_callable(&mut self, value: Value) -> bool {
        matches!(value.kind(), Some(Kind::Function | Kind::Builtin | Kind::Method | Kind::Type))
            || self.special(value, Sym::CALL).is_some()
    }
}
