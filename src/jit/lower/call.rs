//! Lowering calls, and the checks on the way into a function.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, Type, Value};
use cranelift_codegen::isa::CallConv;
use ksjit_runtime::object::ENTRY_ARGS;
use ksjit_runtime::operator::BinOp;
use ksjit_runtime::safepoint::MAX_DEPTH;
use ksjit_runtime::{Powers, Value as Word};

use super::{Lowering, TRUSTED, signature_of};
use crate::interp;
use crate::jit::routines::exact;
use crate::jit::ssa::{Entry, Op, Target, V};

impl Lowering<'_> {
    pub(super) fn stack_limit(&mut self) -> Value {
        let address = self.address(self.links.vm.stack_limit);
        self.builder.ins().load(I64, TRUSTED, address, 0)
    }

    /// If the call is too deep, the stack too short or a signal pending, the interpreter takes the
    /// whole call, so that whatever is thrown comes from the same place in every tier.
    pub(super) fn check_entry(&mut self) {
        let fallback = match self.graph.entry {
            Entry::Function => interp::interpret as *const () as usize,
            Entry::Generator => interp::interpret_generator as *const () as usize,
            Entry::Loop(_) => {
                self.builder.ins().jump(self.blocks[0], &[]);
                return;
            }
        };
        let slow = self.cold_block();
        let mut nodes = self.graph.blocks.iter().flat_map(|block| &block.nodes);
        if nodes.any(|&value| matches!(self.graph[value].op, Op::Call { .. })) {
            let (limit, pointer) = (self.stack_limit(), self.builder.ins().get_stack_pointer(I64));
            let has_room =
                self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, pointer, limit);
            self.stay_if(has_room, true, slow);
        }
        let deepest = (MAX_DEPTH - self.graph.inlined_depth) as u64;
        let is_shallow = self.is(IntCC::UnsignedLessThanOrEqual, self.params[1], deepest);
        self.builder.ins().brif(is_shallow, self.blocks[0], &[], slow, &[]);
        self.builder.switch_to_block(slow);
        let result = self.call_address(fallback, &self.params.clone(), I64);
        self.builder.ins().return_(&[result]);
    }

    fn call_value(
        &mut self,
        convention: CallConv,
        callee: Value,
        args: &[Value],
        result: Option<Type>,
    ) -> Option<Value> {
        let signature = signature_of(
            convention,
            args.iter().map(|&it| self.builder.func.dfg.value_type(it)),
            result,
        );
        let builder = &mut self.builder;
        let signature = *self
            .signatures
            .entry(signature)
            .or_insert_with_key(|it| builder.import_signature(it.clone()));
        self.grant(self.powers);
        let call =
            self.in_activation(|this| this.builder.ins().call_indirect(signature, callee, args));
        self.grant(Powers::ALL);
        self.builder.inst_results(call).first().copied()
    }

    /// In a debug build, has the runtime assert that it uses no other powers than these.
    fn grant(&mut self, powers: Powers) {
        if cfg!(debug_assertions) && self.powers != Powers::ALL {
            let (denial, place) =
                (self.word(powers.denial().into()), self.address(self.links.vm.denied));
            self.builder.ins().istore8(TRUSTED, denial, place, 0);
        }
    }

    pub(super) fn call_address(&mut self, address: usize, args: &[Value], result: Type) -> Value {
        let callee = self.address(address);
        self.call_value(self.convention, callee, args, Some(result)).expect("it has a result")
    }

    /// `routine(vm, a, b)`, with no register changed.
    pub(super) fn call_preserving(&mut self, routine: usize, a: Value, b: Value) {
        let (stub, args) = (
            self.address(self.links.stub),
            [self.address(self.links.vm.vm), a, b, self.address(routine)],
        );
        self.call_value(CallConv::PreserveAll, stub, &args, None);
    }

    /// Puts values in the buffer, after the homes, and returns their address.
    pub(super) fn spill(&mut self, values: &[Value]) -> Value {
        let first = self.homes.len();
        self.buffer_words = self.buffer_words.max(first + values.len());
        for (nth, &value) in (first..).zip(values) {
            self.builder.ins().stack_store(I64, value, self.buffer, nth as i32 * 8);
        }
        self.builder.ins().stack_addr(I64, self.buffer, first as i32 * 8)
    }

    pub(super) fn call(
        &mut self,
        node: V,
        target: Target,
        caught: bool,
        inputs: &[Value],
    ) -> Value {
        let depth = inputs[0];
        let result = match target {
            Target::Entry => {
                let args = self.entry_args(depth, inputs[2], &inputs[3..]);
                self.call_value(self.convention, inputs[1], &args, Some(I64))
            }
            Target::Itself => {
                let args = self.entry_args(depth, inputs[1], &inputs[2..]);
                let call = self.builder.ins().call(self.itself, &args);
                self.builder.inst_results(call).first().copied()
            }
            Target::Resume => {
                self.call_value(self.convention, inputs[1], &[inputs[2], depth], Some(I64))
            }
            Target::Slow { address, .. } => {
                let (buffer, count) = (self.spill(&inputs[3..]), self.address(inputs.len() - 3));
                let args =
                    [self.address(self.links.vm.vm), depth, inputs[1], inputs[2], buffer, count];
                Some(self.call_address(address, &args, I64))
            }
        };
        let result = result.expect("it has a result");
        // The call's own exit needs the result.
        self.define(node, result);
        if !caught {
            let threw = self.is(IntCC::Equal, result, Word::EMPTY.bits());
            self.exit_if(node, threw);
        }
        let flag = self.address(self.links.broken);
        let is_broken = self.builder.ins().load(I8, TRUSTED, flag, 0);
        self.exit_if(node, is_broken);
        result
    }

    fn entry_args(&mut self, depth: Value, callee: Value, args: &[Value]) -> Vec<Value> {
        if let Some(extra) = args.get(ENTRY_ARGS..).filter(|extra| !extra.is_empty()) {
            let (buffer, place) = (self.spill(extra), self.address(self.links.vm.extra_args));
            self.builder.ins().store(TRUSTED, buffer, place, 0);
        }
        [&[callee, depth], &args[..args.len().min(ENTRY_ARGS)]].concat()
    }

    pub(super) fn big_binary(&mut self, node: V, op: BinOp, operands: &[Value]) -> Value {
        let args = [self.address(self.links.vm.vm), self.word(op as u64), operands[0], operands[1]];
        let result = self.call_address(exact::int_operator(op), &args, I64);
        let failed = self.is(IntCC::Equal, result, Word::EMPTY.bits());
        self.exit_if(node, failed);
        result
    }
}
