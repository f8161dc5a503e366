//! Lowering arithmetic, comparisons, and the encoding of values.
//!
//! Nothing here can trap: a divisor is positive by the time it arrives, and a float is converted by
//! the saturating instruction.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use ksjit_runtime::heap::Header;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Core, Kind, Value as Word, layout};

use super::{Lowering, TRUSTED};
use crate::jit::routines::exact;
use crate::jit::ssa::{Expected, FloatOp, IntOp, Op, Repr, Tag, V};

impl Lowering<'_> {
    pub(super) fn untag(&mut self, value: Value) -> Value {
        let tag = self.word(Word::POINTER_TAG);
        self.builder.ins().bxor(value, tag)
    }

    /// Whether a value is a cell, and its address if it is.
    pub(super) fn as_cell(&mut self, value: Value) -> (Value, Value) {
        let (cell, upper) = (self.untag(value), self.word(!Word::ADDRESS_MASK));
        let stray = self.builder.ins().band(cell, upper);
        (self.is(IntCC::Equal, stray, 0), cell)
    }

    pub(super) fn has_tag(&mut self, value: Value, tag: Tag) -> Value {
        match tag {
            Tag::Small => self.is(
                IntCC::UnsignedGreaterThanOrEqual,
                value,
                Word::small(Word::MIN_SMALL).bits(),
            ),
            Tag::Float => self.is(IntCC::UnsignedLessThan, value, Word::POINTER_TAG),
            Tag::Bool => {
                let base = self.word(Word::FALSE.bits());
                let truth = self.builder.ins().bxor(value, base);
                self.is(IntCC::UnsignedLessThan, truth, 2)
            }
            Tag::Cell => self.as_cell(value).0,
        }
    }

    fn plus(&mut self, value: Value, n: i64) -> Value {
        let n = self.word(n as u64);
        self.builder.ins().iadd(value, n)
    }

    fn decode(&mut self, value: Value) -> Value {
        self.plus(value, Word::INT_BIAS)
    }

    /// An int as a value if it is small, and whether it is.
    fn encode(&mut self, int: Value, repr: Repr) -> (Value, Value) {
        let encoded = self.plus(int, -Word::INT_BIAS);
        let is_small = match repr {
            Repr::UInt => self.is(IntCC::UnsignedLessThanOrEqual, int, Word::MAX_SMALL as u64),
            _ => self.has_tag(encoded, Tag::Small),
        };
        (encoded, is_small)
    }

    /// The upper half of an int of 64 bits as one of 128.
    fn extension(&mut self, int: Value, repr: Repr) -> Value {
        if repr == Repr::UInt { self.word(0) } else { self.builder.ins().sshr_imm_u(int, 63) }
    }

    pub(super) fn number(&mut self, value: V, inputs: &[Value]) -> Value {
        let node = &self.graph[value];
        let (x, from) = (inputs[0], self.graph[node.inputs[0]].repr);
        match node.op {
            Op::Is(Tag::Cell) => {
                let (is_cell, cell) = self.as_cell(x);
                self.cells.insert(value, cell);
                is_cell
            }
            Op::Untag
                if let (Op::Guard, &[checked, test]) =
                    (self.graph[node.inputs[0]].op, &self.graph[node.inputs[0]].inputs[..])
                    && self.graph[test].inputs.first() == Some(&checked)
                    && let Some(&cell) = self.cells.get(&test) =>
            {
                cell
            }
            Op::Is(tag) => self.has_tag(x, tag),
            Op::Decode => self.decode(x),
            Op::Encode => self.plus(x, -Word::INT_BIAS),
            Op::Untag | Op::TagCell => self.untag(x),
            Op::BoxSmall => {
                let (encoded, is_small) = self.encode(x, from);
                self.exit_unless(value, is_small);
                encoded
            }
            Op::BoxInt => {
                let (encoded, is_small) = self.encode(x, from);
                let is_rare = self.graph[node.inputs[0]].expected != Expected::Wide;
                self.otherwise(is_small, encoded, is_rare && from == Repr::Int, |this| {
                    let halves = [
                        (layout::WIDE_LOW.into(), x),
                        (layout::WIDE_HIGH.into(), this.extension(x, from)),
                    ];
                    let cell = this.allocate(
                        Header::word(Core::Int.shape(), Kind::Wide, 0),
                        layout::WIDE_SIZE.into(),
                        &halves,
                    );
                    this.untag(cell)
                })
            }
            Op::BoxBool => {
                let truth = self.builder.ins().uextend(I64, x);
                self.plus(truth, Word::FALSE.bits() as i64)
            }
            Op::Cast => match (from, node.repr) {
                (Repr::Float, _) => self.builder.ins().bitcast(I64, MemFlagsData::new(), x),
                (_, Repr::Float) => self.builder.ins().bitcast(F64, MemFlagsData::new(), x),
                (Repr::Bool, _) => self.builder.ins().uextend(I64, x),
                (_, Repr::Bool) => self.builder.ins().ireduce(I8, x),
                _ => x,
            },
            Op::UnboxWide => self.unbox_wide(value, x, node.repr),
            Op::LowBits => {
                let (is_small, small) = (self.has_tag(x, Tag::Small), self.decode(x));
                self.unless(is_small, small, |this| {
                    this.call_address(exact::low_bits as *const () as usize, &[x], I64)
                })
            }
            Op::ToReal => {
                let (is_float, float) = (
                    self.has_tag(x, Tag::Float),
                    self.builder.ins().bitcast(F64, MemFlagsData::new(), x),
                );
                self.unless(is_float, float, |this| {
                    let is_small = this.has_tag(x, Tag::Small);
                    this.exit_unless(value, is_small);
                    let int = this.decode(x);
                    this.builder.ins().fcvt_from_sint(F64, int)
                })
            }
            Op::ToFloat if from == Repr::UInt => self.builder.ins().fcvt_from_uint(F64, x),
            Op::ToFloat => self.builder.ins().fcvt_from_sint(F64, x),
            Op::ToInt => self.builder.ins().fcvt_to_sint_sat(I64, x),
            Op::Int(op @ (IntOp::Quotient | IntOp::Remainder | IntOp::FloorDiv | IntOp::Mod)) => {
                let divisor = self.graph.constant(self.graph.root(node.inputs[1]));
                self.divide(op, from, x, inputs[1], divisor)
            }
            Op::Int(op) => self.int(op, from == Repr::Int, inputs),
            Op::Checked(op) => {
                let (result, overflowed) = match op {
                    IntOp::Add => self.builder.ins().sadd_overflow(x, inputs[1]),
                    IntOp::Sub => self.builder.ins().ssub_overflow(x, inputs[1]),
                    _ => self.builder.ins().smul_overflow(x, inputs[1]),
                };
                self.exit_if(value, overflowed);
                result
            }
            Op::Float(op) => self.float(op, inputs),
            Op::Compare(op) => self.compare(op, from, x, inputs[1]),
            Op::Within(low, high) => {
                let distance = self.plus(x, low.wrapping_neg());
                self.is(IntCC::UnsignedLessThanOrEqual, distance, high.wrapping_sub(low) as u64)
            }
            Op::InBounds => self.builder.ins().icmp(IntCC::UnsignedLessThan, x, inputs[1]),
            op => unreachable!("{op:?} is lowered elsewhere or is in no block"),
        }
    }

    fn unbox_wide(&mut self, node: V, value: Value, repr: Repr) -> Value {
        let small = self.decode(value);
        let is_small = match repr {
            Repr::UInt => self.is(IntCC::UnsignedGreaterThanOrEqual, value, Word::ZERO.bits()),
            _ => self.has_tag(value, Tag::Small),
        };
        self.otherwise(is_small, small, false, |this| {
            let (is_cell, cell) = this.as_cell(value);
            this.exit_unless(node, is_cell);
            let kind = this.builder.ins().uload8(I64, TRUSTED, cell, i32::from(layout::KIND));
            let is_wide = this.is(IntCC::Equal, kind, Kind::Wide as u64);
            this.exit_unless(node, is_wide);
            let (low, high) =
                (this.field(cell, layout::WIDE_LOW), this.field(cell, layout::WIDE_HIGH));
            let expected = this.extension(low, repr);
            let fits = this.builder.ins().icmp(IntCC::Equal, high, expected);
            this.exit_unless(node, fits);
            low
        })
    }

    pub(super) fn int(&mut self, op: IntOp, is_signed: bool, inputs: &[Value]) -> Value {
        let (a, b) = (inputs[0], inputs[inputs.len() - 1]);
        let ins = self.builder.ins();
        match op {
            IntOp::Add => ins.iadd(a, b),
            IntOp::Sub => ins.isub(a, b),
            IntOp::Mul => ins.imul(a, b),
            IntOp::MulHigh => ins.umulhi(a, b),
            IntOp::And => ins.band(a, b),
            IntOp::Or => ins.bor(a, b),
            IntOp::Xor => ins.bxor(a, b),
            IntOp::Shl => ins.ishl(a, b),
            IntOp::Shr if is_signed => ins.sshr(a, b),
            IntOp::Shr => ins.ushr(a, b),

            IntOp::Min if is_signed => ins.smin(a, b),
            IntOp::Min => ins.umin(a, b),
            IntOp::Max if is_signed => ins.smax(a, b),
            IntOp::Max => ins.umax(a, b),
            IntOp::BitCount => ins.popcnt(a),
            IntOp::BitLength => {
                let (zeros, width) = (ins.clz(a), self.word(64));
                self.builder.ins().isub(width, zeros)
            }
            IntOp::Quotient | IntOp::Remainder | IntOp::FloorDiv | IntOp::Mod => {
                unreachable!("see `divide`")
            }
        }
    }

    fn divide(
        &mut self,
        op: IntOp,
        repr: Repr,
        a: Value,
        b: Value,
        constant: Option<u64>,
    ) -> Value {
        let constant = constant
            .filter(|&divisor| (2..1 << 63).contains(&divisor) && !divisor.is_power_of_two());
        if op == IntOp::Remainder && constant.is_none() {
            return self.builder.ins().urem(a, b);
        }
        // For a negative dividend, floor(a / b) is !(!a / b), and !a is not negative.
        let sign = matches!(op, IntOp::FloorDiv | IntOp::Mod)
            .then(|| self.builder.ins().sshr_imm_u(a, 63));
        let flip =
            |this: &mut Self, int| sign.map_or(int, |sign| this.builder.ins().bxor(int, sign));
        let size = flip(self, a);
        let quotient = match constant {
            Some(divisor) => self.divide_by_constant(size, divisor, repr == Repr::Int),
            None => self.builder.ins().udiv(size, b),
        };
        let quotient = flip(self, quotient);
        if matches!(op, IntOp::Quotient | IntOp::FloorDiv) {
            return quotient;
        }
        let multiple = self.builder.ins().imul(quotient, b);
        self.builder.ins().isub(a, multiple)
    }

    /// Unsigned division by multiplication (Granlund and Montgomery, 1994). With a dividend of 63
    /// bits the multiplier fits a word; with 64 its top bit is added apart.
    fn divide_by_constant(&mut self, dividend: Value, divisor: u64, has_63_bits: bool) -> Value {
        let (log, divisor) = (divisor.ilog2() + 1, u128::from(divisor));
        let scaled = if has_63_bits { 1 << (63 + log) } else { ((1 << log) - divisor) << 64 };
        let multiplier = self.word((scaled / divisor + 1) as u64);
        let mut high = self.builder.ins().umulhi(dividend, multiplier);
        if !has_63_bits {
            let rest = self.builder.ins().isub(dividend, high);
            let half = self.builder.ins().ushr_imm_u(rest, 1);
            high = self.builder.ins().iadd(high, half);
        }
        self.builder.ins().ushr_imm_u(high, i64::from(log - 1))
    }

    pub(super) fn float(&mut self, op: FloatOp, inputs: &[Value]) -> Value {
        let (a, b, ins) = (inputs[0], inputs[inputs.len() - 1], self.builder.ins());
        match op {
            FloatOp::Add => ins.fadd(a, b),
            FloatOp::Sub => ins.fsub(a, b),
            FloatOp::Mul => ins.fmul(a, b),
            FloatOp::Div => ins.fdiv(a, b),
            FloatOp::Neg => ins.fneg(a),
            FloatOp::Abs => ins.fabs(a),
            FloatOp::Sqrt => ins.sqrt(a),
            FloatOp::Floor => ins.floor(a),
            FloatOp::Ceil => ins.ceil(a),
            FloatOp::Trunc => ins.trunc(a),
        }
    }

    pub(super) fn compare(&mut self, op: CmpOp, repr: Repr, a: Value, b: Value) -> Value {
        let (float, signed) = match op {
            CmpOp::Eq => (FloatCC::Equal, IntCC::Equal),
            CmpOp::Ne => (FloatCC::NotEqual, IntCC::NotEqual),
            CmpOp::Lt => (FloatCC::LessThan, IntCC::SignedLessThan),
            CmpOp::Le => (FloatCC::LessThanOrEqual, IntCC::SignedLessThanOrEqual),
            CmpOp::Gt => (FloatCC::GreaterThan, IntCC::SignedGreaterThan),
            CmpOp::Ge => (FloatCC::GreaterThanOrEqual, IntCC::SignedGreaterThanOrEqual),
        };
        match repr {
            Repr::Float => self.builder.ins().fcmp(float, a, b),
            Repr::Int => self.builder.ins().icmp(signed, a, b),
            _ => self.builder.ins().icmp(signed.unsigned(), a, b),
        }
    }
}
