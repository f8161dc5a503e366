//! Calls: finding out what is called, and calling it directly.

use ksjit_runtime::object::Proto;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Core, Kind, Sym, Type, Value, layout};

use super::guard::Likely;
use super::{Builder, Built, Dispatch};
use crate::interp::Script;
use crate::interp::feedback::{Site, Types};
use crate::ir::FunctionKind;
use crate::jit::routines;
use crate::jit::ssa::{
    Access, After, Cause, Effects, Entry, IntOp, Known, Op, Repr, Tag, Target, V,
};

impl Builder<'_> {
    /// A call that may run any script code. `inputs` are the target's, after the depth.
    pub(super) fn emit_call(&mut self, target: Target, inputs: &[V], after: After) -> Built {
        self.write_back(|_| true);
        self.state.globals.clear();
        let deeper =
            self.raw(self.scopes.len() - usize::from(matches!(target, Target::Slow { .. })));
        let depth = self.int_op(IntOp::Add, Repr::Raw, self.depth, deeper);
        let handler =
            self.script().code.ir.handler_for(self.pc()).filter(|_| self.site().has(Site::THREW));
        let op = Op::Call { target, caught: handler.is_some() };
        let result = self.append(op, Repr::Tagged, &[&[depth], inputs].concat());
        self.state.checkpoint = Some(self.snapshot_after(after, result));
        self.graph[result].exit = Some(self.exit(Cause::Call));
        self.stress()?;
        if let Some(handler) = handler {
            let threw = self.is_word(result, Value::EMPTY);
            let split = self.branch(threw);
            if self.merge(split.yes).and_then(|()| self.catch(handler.exception)).is_ok() {
                self.go_to(handler.target);
            }
            self.merge(split.no)?;
        }
        Ok(result)
    }

    pub(super) fn call_slowly(
        &mut self,
        name: &'static str,
        routine: routines::Slow,
        args: &[V],
        after: After,
    ) -> Built {
        let mut inputs = vec![self.raw(self.handle().address()), self.raw(self.pc() as usize)];
        inputs.extend(args.iter().map(|&arg| self.tagged(arg)));
        self.emit_call(Target::Slow { name, address: routine as usize }, &inputs, after)
    }

    /// Takes the pending exception into a register, unless the script is being stopped.
    fn catch(&mut self, register: u32) -> Built<()> {
        let is_halting = self.load_flag(self.addresses.halting);
        let goes_on = self.not(is_halting);
        self.require(goes_on, Cause::Call)?;
        let inputs =
            [self.vm_address(), self.raw(self.handle().address()), self.raw(self.pc() as usize)];
        let exception = self.routine(routines::catch(), Repr::Tagged, &inputs);
        self.set_held(&[]);
        self.assign(Some(register), exception);
        Ok(())
    }

    pub(super) fn call_method(&mut self, callee: V, receiver: V, args: &[V]) -> Built<Option<V>> {
        if let Some(dispatch) = self.dispatches.get(&callee).cloned() {
            return self.dispatch(dispatch, receiver, args).map(Some);
        }
        let lacks_receiver = self.is_word(receiver, Value::EMPTY);
        let site = self.site();
        let lacks_it = match (
            self.graph.constant(lacks_receiver),
            site.has(Site::RECEIVER),
            site.has(Site::NO_RECEIVER),
        ) {
            (Some(known), ..) => known != 0,
            (None, true, true) => return Ok(None),
            (None, has_one, _) => !has_one,
        };
        let is_as_expected = if lacks_it { lacks_receiver } else { self.not(lacks_receiver) };
        self.require(is_as_expected, Cause::Callee)?;
        if lacks_it {
            self.call(callee, args)
        } else {
            self.call(callee, &[&[receiver], args].concat())
        }
    }

    /// Calls the method that goes with the receiver's shape.
    fn dispatch(
        &mut self,
        Dispatch { shape, methods }: Dispatch,
        receiver: V,
        args: &[V],
    ) -> Built {
        let mut distinct: Vec<Value> = methods.iter().map(|it| it.1).collect();
        distinct.sort_by_key(|&method| methods.iter().position(|it| it.1 == method));
        distinct.dedup();
        let shapes_of =
            |method| methods.iter().filter(|it| it.1 == method).map(|it| it.0).collect::<Vec<_>>();
        let (&last, others) = distinct.split_last().expect("several methods");
        let test = |this: &mut Self, method| this.is_among(shape, &shapes_of(method));
        self.cases(others, test, |this, method| {
            let method = method.unwrap_or(last);
            // The arguments were worked out since the shape was read, and may have changed it.
            let receiver = match shapes_of(method)[..] {
                [only] if this.rely_on_shape(only) => {
                    let cell = this.trust(receiver, Tag::Cell);
                    this.assume_shape(cell, only)
                }
                _ => receiver,
            };
            let callee = this.tagged_constant(method);
            let result = this.call_constant(method, callee, &[&[receiver], args].concat())?;
            result.map_or_else(|| this.general(), Ok)
        })
    }

    pub(super) fn call(&mut self, callee: V, args: &[V]) -> Built<Option<V>> {
        let constant = self.value_of(callee);
        let kind = self
            .state
            .virtual_of(callee)
            .map(|it| it.object.kind)
            .or(constant.and_then(Value::kind));
        match (kind, constant) {
            (Some(Kind::Method), _) => self.call_bound(callee, args),
            (Some(Kind::Function), _) => self.call_function(callee, args, After::Call),
            (_, Some(constant)) => self.call_constant(constant, callee, args),
            _ if self.site().has(Site::UNUSUAL) => Ok(None),
            _ if self.site().has(Site::BOUND) && self.may_be_bold() => {
                self.call_bound(callee, args)
            }
            _ if self.site().has(Site::BOUND) => Ok(None),
            _ => self.call_as_before(callee, args),
        }
    }

    fn call_bound(&mut self, method: V, args: &[V]) -> Built<Option<V>> {
        let cell = self.expect_tag(method, Tag::Cell)?;
        let is_bound = self.has_kind(cell, Kind::Method);
        let cell = self.guard(cell, is_bound, Cause::Callee)?;
        self.note_checked(cell, Types::OTHER);
        let [function, receiver] = [layout::METHOD_FUNCTION, layout::METHOD_RECEIVER]
            .map(|offset| self.load(cell, Access::word(offset, Effects::NONE), Repr::Tagged));
        let args = [&[receiver], args].concat();
        match self.value_of(function) {
            Some(constant) => self.call_constant(constant, function, &args),
            None => self.call_as_before(function, &args),
        }
    }

    fn call_constant(&mut self, constant: Value, callee: V, args: &[V]) -> Built<Option<V>> {
        match (constant.as_function(), constant.as_builtin(), constant.as_type()) {
            (Some(_), ..) => self.call_function(callee, args, After::Call),
            (_, Some(builtin), _) => match self.intrinsic(callee, builtin, args)? {
                None => {
                    let args = [&[callee], args].concat();
                    self.call_slowly("builtin", routines::call_builtin, &args, After::Call)
                        .map(Some)
                }
                result => Ok(result),
            },
            (.., Some(ty)) if ty.def.is_some() && ty != self.vm.core(Core::Object) => {
                self.convert_to(ty, args)
            }
            (.., Some(ty)) => self.construct(ty, args),
            _ => Ok(None),
        }
    }

    /// A call whose callee is likely to be one of those it has been.
    fn call_as_before(&mut self, callee: V, args: &[V]) -> Built<Option<V>> {
        let targets = self.site().objects().targets.all().unwrap_or_default();
        if targets.is_empty() || targets.len() > 3 {
            return self.call_any_function(callee, args);
        }
        if targets.iter().all(|target| target.as_proto().is_some()) {
            let function = self.expect_cell(callee, Likely::FUNCTION)?;
            let proto = self.proto_of(function);
            let address =
                |target: Value| target.as_proto().map_or(0, |it| std::ptr::from_ref(it) as u64);
            let (&last, others) = targets.split_last().expect("some target");
            let test = |this: &mut Self, target| this.compare_to(CmpOp::Eq, proto, address(target));
            let result = self.cases(others, test, |this, target| {
                let checked = if target.is_some() {
                    this.pin(function)
                } else {
                    let is_last = test(this, last);
                    this.guard(function, is_last, Cause::Callee)?
                };
                this.note_checked(checked, Types::FUNCTION);
                let target = target.unwrap_or(last);
                let script = Script::of_proto(target.as_proto().expect("checked"));
                this.call_script(script, checked, args, After::Call)?
                    .map_or_else(|| this.general(), Ok)
            });
            return result.map(Some);
        }
        let [target] = targets[..] else { return Ok(None) };
        let callee = self.expect_word(callee, target, Cause::Callee)?;
        self.call_constant(target, callee, args)
    }

    /// A call through the entry point of whatever function it is, if its parameters match.
    fn call_any_function(&mut self, callee: V, args: &[V]) -> Built<Option<V>> {
        if !self.may_be_bold() {
            return Ok(None);
        }
        let function = self.expect_cell(callee, Likely::FUNCTION)?;
        let proto = self.proto_of(function);
        let arity = self.load_through(
            proto,
            proto,
            None,
            Access::word(layout::PROTO_ARITY, Effects::NONE),
            Repr::Raw,
        );
        let matches = self.compare_to(CmpOp::Eq, arity, args.len() as u64);
        self.require(matches, Cause::Callee)?;
        self.enter(Some(proto), function, args, After::Call).map(Some)
    }

    pub(super) fn proto_of(&mut self, function: V) -> V {
        self.load(function, Access::word(layout::FUNCTION_PROTO, Effects::NONE), Repr::Raw)
    }

    /// One of a function's defaults or captures.
    pub(super) fn closed_over(&mut self, function: V, nth: usize) -> V {
        let access = Access::word(layout::FUNCTION_CLOSED_OVER, Effects::NONE);
        match u16::try_from(nth * 8).ok().and_then(|bytes| bytes.checked_add(access.offset)) {
            Some(offset) => self.load(function, Access { offset, ..access }, Repr::Tagged),
            None => {
                let index = self.raw(nth);
                self.load_through(function, function, Some(index), access, Repr::Tagged)
            }
        }
    }

    /// A call of a function that is a constant, or that this code has made.
    pub(super) fn call_function(
        &mut self,
        callee: V,
        args: &[V],
        after: After,
    ) -> Built<Option<V>> {
        let function = self.unbox(callee, Tag::Cell);
        let proto = self.proto_of(function);
        let proto = self.graph.constant(proto).expect("the function is known") as *const Proto;
        // SAFETY: the function keeps its prototype alive.
        self.call_script(Script::of_proto(unsafe { &*proto }), function, args, after)
    }

    fn call_script(
        &mut self,
        script: Script,
        function: V,
        args: &[V],
        after: After,
    ) -> Built<Option<V>> {
        let Some(args) = self.bind(script, function, args) else { return Ok(None) };
        self.needs.values.push(script.value());
        if self.should_inline(script, &args) {
            return self.inline(script, function, &args, after).map(Some);
        }
        let is_itself = script == self.request.script && self.request.entry == Entry::Function;
        let proto = (!is_itself).then(|| self.raw(&raw const script.proto as usize));
        let result = self.enter(proto, function, &args, after)?;
        if script.code.ir.kind == FunctionKind::Generator {
            self.note(result, |fact| fact.known = Known::always(Types::GENERATOR));
        }
        Ok(Some(result))
    }

    /// A value for each parameter, if the arguments suit them.
    fn bind(&mut self, script: Script, function: V, args: &[V]) -> Option<Vec<V>> {
        let proto = &script.proto;
        let required =
            proto.params.len() - proto.defaults.len() - usize::from(proto.rest.is_some());
        let overridden = proto.defaults.len().min(args.len().checked_sub(required)?);
        let spare = args.len() - required - overridden;
        if spare > if proto.rest.is_some() { 16 } else { 0 } {
            return None;
        }
        let mut given = args.iter().copied();
        let value_of = |position| match proto.defaults.iter().position(|&it| it == position) {
            _ if proto.rest == Some(position) => {
                Some(self.new_list(&given.by_ref().take(spare).collect::<Vec<_>>()))
            }
            Some(nth) if nth >= overridden => Some(self.closed_over(function, nth)),
            _ => given.next(),
        };
        (0..proto.params.len()).map(value_of).collect()
    }

    /// Calls through a prototype's entry point or, with none, the code being compiled.
    fn enter(&mut self, proto: Option<V>, function: V, args: &[V], after: After) -> Built {
        let mut inputs: Vec<V> =
            [function].iter().chain(args).map(|&value| self.tagged(value)).collect();
        let Some(proto) = proto else { return self.emit_call(Target::Itself, &inputs, after) };
        inputs.insert(
            0,
            self.load_through(
                proto,
                proto,
                None,
                Access::word(layout::PROTO_ENTRY, Effects::VOLATILE),
                Repr::Raw,
            ),
        );
        self.emit_call(Target::Entry, &inputs, after)
    }

    /// `ty(args)` for a type whose instances are plain objects.
    fn construct(&mut self, ty: Type, args: &[V]) -> Built<Option<V>> {
        let id = self.vm.instance_shape(ty);
        let (Some(new), Some(init)) =
            (self.rely_on_lookup(id, Sym::NEW), self.rely_on_lookup(id, Sym::INIT))
        else {
            return Ok(None);
        };
        let has_no_init = self.vm.is_default(Sym::INIT, init) && args.is_empty();
        if !self.vm.is_default(Sym::NEW, new)
            || self.vm.shape(id).reserved != 0
            || !(has_no_init || init.as_function().is_some())
        {
            return Ok(None);
        }
        let no_overflow = self.raw(0);
        let instance =
            self.new_object(id, Kind::Instance, self.vm.shape(id).cell_bytes(), &[no_overflow]);
        if has_no_init {
            return Ok(Some(instance));
        }
        self.set_held(&[instance]);
        let init = self.tagged_constant(init);
        let result = self.call_function(init, &[&[instance], args].concat(), After::Construct)?;
        let slot = self.scope().base + 1;
        Ok(self.state.slots[slot].take().filter(|_| result.is_some()))
    }
}
