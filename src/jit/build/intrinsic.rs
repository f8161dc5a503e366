//! Builtins that compile to a few instructions. Each fast path gives exactly what the builtin would,
//! and leaves every error to it.

use ksjit_builtins::number::Rounding;
use ksjit_runtime::operator::{BinOp, CmpOp};
use ksjit_runtime::{Builtin, Core, Intrinsic, Type};

use super::guard::Likely;
use super::{Builder, Built};
use crate::interp::feedback::Types;
use crate::jit::routines;
use crate::jit::ssa::{Cause, FloatOp, IntOp, Interval, Known, Op, Repr, V};

impl Builder<'_> {
    pub(super) fn intrinsic(
        &mut self,
        callee: V,
        builtin: &'static Builtin,
        args: &[V],
    ) -> Built<Option<V>> {
        let Some(intrinsic) = builtin.intrinsic.filter(|_| args.len() <= 3) else {
            return Ok(None);
        };
        let typed: Vec<(V, Likely)> =
            args.iter().enumerate().map(|(nth, &arg)| (arg, self.likely(arg, nth))).collect();
        let is_signed = |types: Likely| types.within(Types::INT64);
        Ok(Some(match (intrinsic, &typed[..]) {
            (Intrinsic::Len, &[(x, types)]) if types.has_length() => self.length(x, types)?,
            (Intrinsic::Len, &[(x, types)]) if types.members().all(Likely::has_length) => {
                self.by_type(x, types, |this, cell, types| this.length(cell, types))?
            }
            (Intrinsic::Len, &[(x, Likely::OBJECT)]) => return self.overloaded_length(callee, x),
            (Intrinsic::Abs, &[(x, types)]) => return self.absolute(x, types),
            (Intrinsic::Ord, &[(x, types @ (Likely::STR | Likely::BYTES))]) => {
                self.ordinal(x, types)?
            }
            (Intrinsic::Chr, &[(x, Likely::SMALL)]) if self.may_be_bold() => {
                let code = self.machine_int(x, Likely::SMALL)?;
                let code = self.expect_range(code, Interval::new(0, 127), Cause::Domain)?;
                self.character(code)
            }
            (Intrinsic::Min | Intrinsic::Max, [_, _, ..]) => {
                return self.extreme(intrinsic, &typed);
            }
            (Intrinsic::Enumerate, [_] | [_, _]) => return self.new_enumerate(&typed),
            (Intrinsic::Zip, &[a, b]) => return self.new_zip(a, b),
            (Intrinsic::IsInst, &[(x, _), (of, _)]) => return self.instance_test(x, of),
            (Intrinsic::DivMod, &[a, b]) if is_signed(a.1) && is_signed(b.1) => {
                let pair = self.signed_binary(BinOp::FloorDiv, a, b)?.zip(self.signed_binary(
                    BinOp::Mod,
                    a,
                    b,
                )?);
                return Ok(pair.map(|pair| self.new_tuple(&<[V; 2]>::from(pair))));
            }
            (Intrinsic::BitCount | Intrinsic::BitLength, &[x])
                if x.1.is_machine_int() && self.may_be_bold() =>
            {
                let op = if matches!(intrinsic, Intrinsic::BitCount) {
                    IntOp::BitCount
                } else {
                    IntOp::BitLength
                };
                let bits = self.unsigned(x)?;
                self.ranged(Op::Int(op), Repr::Int, &[bits], Interval::new(0, 64))
            }
            (Intrinsic::ListPush, &[(list, Likely::LIST), (item, types)]) => {
                self.push(list, item, types)?
            }
            (Intrinsic::ListPop, &[(list, Likely::LIST)]) => self.pop(list)?,
            (Intrinsic::SetAdd, &[(set, Likely::SET), (item, _)]) => self.add_to_set(set, item)?,
            (Intrinsic::DictGet, &[(dict, Likely::DICT), (key, _), ..]) => {
                let default = args.get(2).copied().unwrap_or_else(|| self.none());
                self.get_or(dict, key, Some(default))?
            }
            (Intrinsic::Sqrt, &[(x, types)]) if types.is_real() => {
                let x = self.real(x, types, true)?;
                self.square_root(x)?
            }
            (Intrinsic::Floor, &[x]) => return self.round_to_int(Rounding::Down, x),
            (Intrinsic::Ceil, &[x]) => return self.round_to_int(Rounding::Up, x),
            (Intrinsic::Trunc, &[x]) => return self.round_to_int(Rounding::TowardZero, x),
            (Intrinsic::Round, &[x]) => return self.round_to_int(Rounding::Nearest, x),
            (Intrinsic::Float1(function), &[_]) => {
                return self.on_floats(builtin, function as usize, &typed);
            }
            (Intrinsic::Float2(function), &[_, _]) => {
                return self.on_floats(builtin, function as usize, &typed);
            }
            (Intrinsic::DrawFloat(function), []) => {
                let vm = self.vm_address();
                self.routine(
                    routines::draw(builtin, function.routine() as usize),
                    Repr::Float,
                    &[vm],
                )
            }
            (Intrinsic::DrawInt(function), &[(low, Likely::SMALL), (high, Likely::SMALL)]) => {
                let inputs = [
                    self.vm_address(),
                    self.expect(low, Likely::SMALL)?,
                    self.expect(high, Likely::SMALL)?,
                ];
                let has_room = self.compare(CmpOp::Lt, inputs[1], inputs[2]);
                self.require(has_room, Cause::Domain)?;
                let drawn = self.routine(
                    routines::draw(builtin, function.routine() as usize),
                    Repr::Int,
                    &inputs,
                );
                self.graph[drawn].range =
                    self.graph[inputs[1]].range.union(self.graph[inputs[2]].range);
                drawn
            }
            _ => return Ok(None),
        }))
    }

    /// A call of a builtin type.
    pub(super) fn convert_to(&mut self, ty: Type, args: &[V]) -> Built<Option<V>> {
        let targets =
            [Core::Range, Core::Int, Core::Float, Core::Complex, Core::Type, Core::Str, Core::List];
        let Some(core) = targets.into_iter().find(|&core| self.vm.core(core) == ty) else {
            return Ok(None);
        };
        let likely = |this: &Self, nth: usize| this.likely(args[nth], nth);
        match (core, args) {
            (Core::Str, &[x]) => self.text_of(x, 0),
            (Core::List, &[x]) if likely(self, 0) == Likely::LIST => {
                let inputs = [
                    self.vm_address(),
                    self.expect_cell(x, Likely::LIST)?,
                    self.int(0),
                    self.int(i64::MAX),
                ];
                self.made_by(routines::slice(), &inputs, Known::always(Types::LIST)).map(Some)
            }
            (Core::Range, _) => self.new_range(args),
            (Core::Int, &[x]) if likely(self, 0) == Likely::BOOL => {
                self.machine_int(x, Likely::BOOL).map(Some)
            }
            (Core::Int, &[x]) => self.round_to_int(Rounding::Down, (x, likely(self, 0))),
            (Core::Float, &[x]) if likely(self, 0).is_real() => {
                self.real(x, likely(self, 0), false).map(Some)
            }
            (Core::Complex, &[re, im])
                if likely(self, 0).is_real() && likely(self, 1).is_real() =>
            {
                let (re, im) = (
                    self.real(re, likely(self, 0), false)?,
                    self.real(im, likely(self, 1), false)?,
                );
                Ok(Some(self.new_complex(re, im)))
            }
            (Core::Type, &[x]) => Ok(Some(match self.known_shape(x) {
                Some(shape) => self.tagged_constant(self.vm.shape(shape).ty.value()),
                None => {
                    let inputs = [self.vm_address(), self.tagged(x)];
                    self.typed(
                        Op::Routine(routines::type_of()),
                        Repr::Tagged,
                        &inputs,
                        Known::always(Types::TYPE),
                    )
                }
            })),
            _ => Ok(None),
        }
    }

    /// `str(x)`, where `x` is the `nth` operand.
    pub(super) fn text_of(&mut self, x: V, nth: usize) -> Built<Option<V>> {
        match self.likely(x, nth) {
            Likely::STR => self.expect(x, Likely::STR).map(Some),
            types if types.within(Types::INT64) => {
                let inputs = [self.vm_address(), self.signed(x, types)?];
                self.made_by(routines::int_text(), &inputs, Known::always(Types::STR)).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn absolute(&mut self, x: V, types: Likely) -> Built<Option<V>> {
        Ok(Some(match types {
            Likely::FLOAT => {
                let x = self.expect(x, types)?;
                self.float_op(FloatOp::Abs, &[x])
            }
            Likely::COMPLEX => {
                let parts = self.complex_parts(x, types)?;
                self.routine(routines::hypot(), Repr::Float, &parts)
            }
            _ if types.within(Types::INT64) => {
                let (x, zero) = (self.signed(x, types)?, self.int(0));
                let negated = self
                    .signed_binary(BinOp::Sub, (zero, types), (x, types))?
                    .expect("machine ints");
                let Interval { low, high } = self.graph[x].range;
                let range = Interval::new(0, high.max(-low)).intersect(Interval::NATURAL);
                let size = self.ranged(Op::Int(IntOp::Max), Repr::Int, &[x, negated], range);
                self.graph[size].expected = types.size();
                size
            }
            _ => return Ok(None),
        }))
    }

    fn ordinal(&mut self, text: V, types: Likely) -> Built {
        if let Some(code) =
            self.index_in(self.addresses.single_bytes, text).or_else(|| self.character_code(text))
        {
            return Ok(code);
        }
        let cell = self.expect_cell(text, types)?;
        let (length, zero) = (self.byte_length(cell), self.int(0));
        let is_one_byte = self.compare_to(CmpOp::Eq, length, 1);
        let at = self.guard(zero, is_one_byte, Cause::Domain)?;
        Ok(self.byte_at(cell, at))
    }

    fn extreme(&mut self, which: Intrinsic, args: &[(V, Likely)]) -> Built<Option<V>> {
        let (order, op) = if matches!(which, Intrinsic::Min) {
            (CmpOp::Lt, IntOp::Min)
        } else {
            (CmpOp::Gt, IntOp::Max)
        };
        let all = args.iter().fold(args[0].1, |all, arg| all | arg.1);
        let are_ints = all.within(Types::INT64);
        if !are_ints && !all.within(Types::REAL) {
            return Ok(None);
        }
        // The best so far, and what it is compared as.
        let mut best: Option<(V, V)> = None;
        for &(value, types) in args {
            let rank =
                if are_ints { self.signed(value, types)? } else { self.real(value, types, true)? };
            let value = if are_ints || all == Likely::FLOAT { rank } else { self.tagged(value) };
            best = Some(match best {
                None => (value, rank),
                Some((best, _)) if are_ints => {
                    let best = self.int_op(op, Repr::Int, best, value);
                    self.graph[best].expected = all.size();
                    (best, best)
                }
                Some((best, best_rank)) => {
                    let wins = self.compare(order, rank, best_rank);
                    (self.select(wins, value, best), self.select(wins, rank, best_rank))
                }
            });
        }
        Ok(best.map(|best| best.0))
    }

    fn round_to_int(&mut self, rounding: Rounding, (x, types): (V, Likely)) -> Built<Option<V>> {
        if types.within(Types::INT64) {
            return self.machine_int(x, types).map(Some);
        }
        if !types.within(Types::REAL) || !self.likely_result().within(Types::INT64) {
            return Ok(None);
        }
        let is_small = self.likely_result() == Likely::SMALL;
        let range = if is_small { Interval::SMALL } else { Interval::SIGNED };
        let x = self.real(x, types, true)?;
        let op = match rounding {
            Rounding::Down | Rounding::Nearest => FloatOp::Floor,
            Rounding::Up => FloatOp::Ceil,
            Rounding::TowardZero => FloatOp::Trunc,
        };
        let whole = self.float_op(op, &[x]);
        let whole = self.expect_below(whole, range.high as f64, Cause::Overflow)?;
        let int =
            self.ranged(Op::ToInt, Repr::Int, &[whole], Interval::new(range.low, range.high - 1));
        if !matches!(rounding, Rounding::Nearest) {
            return Ok(Some(int));
        }
        let fraction = self.float_op(FloatOp::Sub, &[x, whole]);
        let goes_up = self.compare_to(CmpOp::Ge, fraction, 0.5f64.to_bits());
        let goes_up = self.cast_int(goes_up, Repr::Int);
        Ok(Some(self.int_op(IntOp::Add, Repr::Int, int, goes_up)))
    }

    fn on_floats(
        &mut self,
        builtin: &'static Builtin,
        address: usize,
        args: &[(V, Likely)],
    ) -> Built<Option<V>> {
        if !args.iter().all(|arg| arg.1.within(Types::REAL)) {
            return Ok(None);
        }
        let inputs =
            args.iter().map(|&(x, types)| self.real(x, types, true)).collect::<Built<Vec<V>>>()?;
        let result = self.routine(routines::math(builtin, address), Repr::Float, &inputs);
        self.expect_finite(result).map(Some)
    }
}
