//! Lowering operations on lanes, to the 128-bit vectors that every x86-64 and aarch64 processor has.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64X2;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use ksjit_runtime::Value as Word;

use super::{Lowering, machine_type};
use crate::jit::ssa::{IntOp, Op, Repr, Tag, V};

/// A list's items are aligned only to a word.
const UNALIGNED: MemFlagsData = MemFlagsData::new().with_notrap();

impl Lowering<'_> {
    pub(super) fn has_lanes(&self, value: V) -> bool {
        let is_lanes = |it: &V| matches!(self.graph[*it].repr, Repr::Lanes | Repr::FloatLanes);
        is_lanes(&value) || self.graph[value].inputs.iter().any(is_lanes)
    }

    fn in_both_lanes(&mut self, bits: u64) -> Value {
        let bytes = [bits.to_le_bytes(); 2];
        let constant = self.builder.func.dfg.constants.insert(bytes.as_flattened().into());
        self.builder.ins().vconst(I64X2, constant)
    }

    pub(super) fn lanes(&mut self, value: V, inputs: &[Value]) -> Option<Value> {
        let node = &self.graph[value];
        let (x, ty) = (inputs[0], machine_type(node.repr));
        Some(match node.op {
            Op::Pair if node.inputs[0] == node.inputs[1] => self.builder.ins().splat(ty, x),
            Op::Pair => {
                let both = self.builder.ins().splat(ty, x);
                self.builder.ins().insertlane(both, inputs[1], 1)
            }
            Op::Lane(nth) => self.builder.ins().extractlane(x, nth),
            Op::AnyLane => self.builder.ins().vany_true(x),
            Op::Load(access) => {
                let address = self.indexed(x, inputs.get(1), access.width);
                self.builder.ins().load(ty, UNALIGNED, address, i32::from(access.offset))
            }
            Op::Store { access, .. } => {
                let address = self.indexed(x, inputs.get(2), access.width);
                self.builder.ins().store(UNALIGNED, inputs[1], address, i32::from(access.offset));
                return None;
            }
            Op::Cast => self.builder.ins().bitcast(ty, MemFlagsData::new(), x),
            Op::Not => self.builder.ins().bnot(x),
            Op::Select if ty == I64X2 => self.builder.ins().bitselect(x, inputs[1], inputs[2]),
            Op::Select => {
                let mask = self.builder.ins().bitcast(ty, MemFlagsData::new(), x);
                self.builder.ins().bitselect(mask, inputs[1], inputs[2])
            }
            Op::Is(tag) => {
                let (condition, shift, word) = match tag {
                    Tag::Small => (IntCC::Equal, Word::INT_BITS, Word::ZERO.bits()),
                    Tag::Float => (IntCC::SignedLessThan, 48, Word::POINTER_TAG),
                    Tag::Bool => (IntCC::Equal, 1, Word::FALSE.bits()),
                    Tag::Cell => (IntCC::Equal, 48, Word::POINTER_TAG),
                };
                let top = self.builder.ins().ushr_imm_u(x, i64::from(shift));
                let wanted = self.in_both_lanes(word >> shift);
                self.builder.ins().icmp(condition, top, wanted)
            }
            // Cranelift makes a blend of this, but three operations of its own `smin` and `smax`.
            Op::Int(op @ (IntOp::Min | IntOp::Max)) => {
                let [a, b] = if op == IntOp::Max { [x, inputs[1]] } else { [inputs[1], x] };
                let wins = self.builder.ins().icmp(IntCC::SignedGreaterThan, a, b);
                self.builder.ins().bitselect(wins, x, inputs[1])
            }
            Op::Int(op) => self.int(op, true, inputs),
            Op::Float(op) => self.float(op, inputs),
            Op::Compare(op) => {
                let are_floats = self.graph[node.inputs[0]].repr == Repr::FloatLanes;
                self.compare(op, if are_floats { Repr::Float } else { Repr::Int }, x, inputs[1])
            }
            op => unreachable!("{op:?} does not work on lanes"),
        })
    }
}
