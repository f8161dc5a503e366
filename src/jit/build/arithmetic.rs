//! Arithmetic on floats, complex numbers and text.

use ksjit_runtime::operator::{BinOp, CmpOp, UnOp};
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Kind, Sym, layout};

use super::guard::Likely;
use super::{Builder, Built};
use crate::interp::feedback::Types;
use crate::jit::routines;
use crate::jit::ssa::{Access, Cause, Effects, FloatOp, IntOp, Known, Repr, Tag, V};

impl Builder<'_> {
    pub(super) fn binary(&mut self, op: BinOp, a: V, b: V) -> Built<Option<V>> {
        let (a, left) = self.plain_number(a, 0, op.into())?;
        let (b, right) = self.plain_number(b, 1, op.into())?;
        let is_int = |types: Likely| types.within(Types::INT) || types == Likely::BOOL;
        let is_float_op = !matches!(
            op,
            BinOp::MatMul | BinOp::Shl | BinOp::Shr | BinOp::Or | BinOp::Xor | BinOp::And
        );
        let is_complex = |types: Likely| types == Likely::COMPLEX || types.is_real();
        if is_int(left) && is_int(right) && op != BinOp::Div {
            self.integer_binary(op, (a, left), (b, right))
        } else if !is_float_op {
            self.overloaded(op.into(), a, b)
        } else if left.is_real() && right.is_real() {
            if op == BinOp::Div || left == Likely::FLOAT || right == Likely::FLOAT {
                // Dividing ints rounds once, so they must convert exactly, unless it is by a power of two.
                let only_scales = self.int_of(b).is_some_and(|n| n > 0 && n & (n - 1) == 0);
                let exactly = left != Likely::FLOAT && right != Likely::FLOAT && !only_scales;
                let (x, y) = (self.real(a, left, exactly)?, self.real(b, right, exactly)?);
                return self.float_binary(op, x, y).map(Some);
            }
            self.int_or_float(op, (a, left), (b, right))
        } else if is_complex(left) && is_complex(right) {
            self.complex_binary(op, (a, left), (b, right))
        } else if op == BinOp::Add
            && [left, right].iter().all(|it| *it == Likely::STR || it.within(Types::INT64))
        {
            let Some((a, b)) = self.text_of(a, 0)?.zip(self.text_of(b, 1)?) else {
                return Ok(None);
            };
            let inputs = [
                self.vm_address(),
                self.expect_cell(a, Likely::STR)?,
                self.expect_cell(b, Likely::STR)?,
            ];
            self.made_by(routines::concat(), &inputs, Known::always(Types::STR)).map(Some)
        } else if left == Likely::LIST
            && [(BinOp::Add, Likely::LIST), (BinOp::Mul, Likely::SMALL)].contains(&(op, right))
        {
            let inputs = [self.vm_address(), self.expect_cell(a, left)?, self.expect(b, right)?];
            let routine =
                if op == BinOp::Add { routines::join_lists() } else { routines::repeat_list() };
            self.made_by(routine, &inputs, Known::always(Types::LIST)).map(Some)
        } else {
            self.overloaded(op.into(), a, b)
        }
    }

    /// An operand and its likely types; for an enum member whose type does not overload the
    /// operator, its int.
    pub(super) fn plain_number(
        &mut self,
        value: V,
        nth: usize,
        operator: Sym,
    ) -> Built<(V, Likely)> {
        let likely = self.likely(value, nth);
        let Some(shapes) =
            (likely == Likely::BOXED).then(|| self.likely_shapes(value, nth)).flatten()
        else {
            return Ok((value, likely));
        };
        let is_plain = |this: &mut Self, shape: ShapeId| {
            this.vm.shape(shape).ty.is_subtype_of(this.vm.core(Core::Enum))
                && [operator, Sym::EQ].into_iter().all(|name| {
                    this.rely_on_lookup(shape, name)
                        == Some(this.vm.lookup(this.vm.core(Core::Int), name))
                })
        };
        // The other operand's type must not get the int in place of the member.
        let other = self.arg(1 - nth);
        let other_shapes = self.likely_shapes(other, 1 - nth).unwrap_or_default();
        let other_is_plain = match self.likely(other, 1 - nth) {
            Likely::BOXED => {
                !other_shapes.is_empty() && other_shapes.iter().all(|&it| is_plain(self, it))
            }
            types => types == Likely::SMALL,
        };
        let always_has_a_path = ![Sym::MATMUL, Sym::POW].contains(&operator);
        if !(other_is_plain && always_has_a_path && shapes.iter().all(|&it| is_plain(self, it))) {
            return Ok((value, likely));
        }
        let (cell, _) = self.expect_shapes(value, &shapes)?;
        let int = self.load(cell, Access::word(layout::BOXED_VALUE, Effects::NONE), Repr::Tagged);
        Ok((self.expect(int, Likely::SMALL)?, Likely::SMALL))
    }

    /// For operands that are ints at some times and floats at others.
    fn int_or_float(&mut self, op: BinOp, a: (V, Likely), b: (V, Likely)) -> Built<Option<V>> {
        if op == BinOp::Pow || !(a.1 | b.1).within(Types::REAL) {
            return Ok(None);
        }
        let sides = [a, b].map(|(value, likely)| {
            if likely == Likely::SMALL { self.bool(true) } else { self.has_tag(value, Tag::Small) }
        });
        let no = self.bool(false);
        let are_ints = self.select(sides[0], sides[1], no);
        let result = self.either(are_ints, |this, are_ints| {
            if are_ints {
                let result = this.integer_binary(op, (a.0, Likely::SMALL), (b.0, Likely::SMALL))?;
                return result.map_or_else(|| this.general(), Ok);
            }
            let (x, y) = (this.real(a.0, a.1, false)?, this.real(b.0, b.1, false)?);
            this.float_binary(op, x, y)
        });
        result.map(Some)
    }

    pub(super) fn float_binary(&mut self, op: BinOp, a: V, mut b: V) -> Built {
        if matches!(op, BinOp::Div | BinOp::FloorDiv | BinOp::Mod) {
            let is_nonzero = self.compare_to(CmpOp::Ne, b, 0);
            b = self.guard(b, is_nonzero, Cause::Domain)?;
        }
        Ok(match (op, self.graph.constant(b).map(f64::from_bits)) {
            (BinOp::Add, _) => self.float_op(FloatOp::Add, &[a, b]),
            (BinOp::Sub, _) => self.float_op(FloatOp::Sub, &[a, b]),
            (BinOp::Mul, _) => self.float_op(FloatOp::Mul, &[a, b]),
            (BinOp::Div, _) => self.float_op(FloatOp::Div, &[a, b]),
            (BinOp::FloorDiv, _) => self.routine(routines::float_floor_div(), Repr::Float, &[a, b]),
            (BinOp::Mod, _) => self.routine(routines::float_mod(), Repr::Float, &[a, b]),
            (_, Some(2.0)) => self.float_op(FloatOp::Mul, &[a, a]),
            (_, Some(0.5)) => {
                // Adding zero turns -0.0 into 0.0, as raising it to a power does.
                let zero = self.float(0.0);
                let base = self.float_op(FloatOp::Add, &[a, zero]);
                self.square_root(base)?
            }
            _ => {
                let power = self.routine(routines::float_pow(), Repr::Float, &[a, b]);
                self.expect_finite(power)?
            }
        })
    }

    pub(super) fn square_root(&mut self, x: V) -> Built {
        let is_in_domain = self.compare_to(CmpOp::Ge, x, 0);
        self.require(is_in_domain, Cause::Domain)?;
        Ok(self.float_op(FloatOp::Sqrt, &[x]))
    }

    /// Every argument that is an error gives a result that is not finite.
    pub(super) fn expect_finite(&mut self, x: V) -> Built {
        let is_finite = self.is_finite(x);
        self.guard(x, is_finite, Cause::Domain)
    }

    /// `x - x` is `nan` unless `x` is finite. Testing that needs no constant in a register.
    fn is_finite(&mut self, x: V) -> V {
        let difference = self.float_op(FloatOp::Sub, &[x, x]);
        self.compare(CmpOp::Ge, difference, difference)
    }

    pub(super) fn expect_below(&mut self, x: V, bound: f64, cause: Cause) -> Built {
        let size = self.float_op(FloatOp::Abs, &[x]);
        let is_below = self.compare_to(CmpOp::Lt, size, bound.to_bits());
        self.guard(x, is_below, cause)
    }

    pub(super) fn new_complex(&mut self, re: V, im: V) -> V {
        self.new_object(
            Core::Complex.shape(),
            Kind::Complex,
            layout::COMPLEX_SIZE.into(),
            &[re, im],
        )
    }

    pub(super) fn complex_parts(&mut self, value: V, likely: Likely) -> Built<[V; 2]> {
        if likely != Likely::COMPLEX {
            return Ok([self.real(value, likely, false)?, self.float(0.0)]);
        }
        let cell = self.expect_cell(value, likely)?;
        Ok([layout::COMPLEX_RE, layout::COMPLEX_IM]
            .map(|at| self.load(cell, Access::word(at, Effects::NONE), Repr::Float)))
    }

    fn complex_binary(
        &mut self,
        op: BinOp,
        left: (V, Likely),
        right: (V, Likely),
    ) -> Built<Option<V>> {
        let is_square = op == BinOp::Pow && self.int_of(right.0) == Some(2);
        if !(is_square || matches!(op, BinOp::Add | BinOp::Sub | BinOp::Mul)) {
            return Ok(None);
        }
        let [a, b] = self.complex_parts(left.0, left.1)?;
        let [c, d] = if is_square { [a, b] } else { self.complex_parts(right.0, right.1)? };
        let mut apply = |op, x, y| self.float_op(op, &[x, y]);
        if matches!(op, BinOp::Add | BinOp::Sub) {
            let op = if op == BinOp::Add { FloatOp::Add } else { FloatOp::Sub };
            let (re, im) = (apply(op, a, c), apply(op, b, d));
            return Ok(Some(self.new_complex(re, im)));
        }
        let [ac, bd, ad, bc] =
            [(a, c), (b, d), (a, d), (b, c)].map(|(x, y)| apply(FloatOp::Mul, x, y));
        let (re, im) = (apply(FloatOp::Sub, ac, bd), apply(FloatOp::Add, ad, bc));
        // The formula holds while both parts are finite, which they are if their sum is.
        let sum = apply(FloatOp::Add, re, im);
        if self.may_be_bold() {
            self.expect_finite(sum)?;
            return Ok(Some(self.new_complex(re, im)));
        }
        let is_finite = self.is_finite(sum);
        let product = self.either(is_finite, |this, is_finite| {
            this.graph[this.block].is_cold |= !is_finite;
            let [re, im] = match is_finite {
                true => [re, im],
                false => [routines::product_re(), routines::product_im()]
                    .map(|part| this.routine(part, Repr::Float, &[a, b, c, d])),
            };
            Ok(this.new_complex(re, im))
        });
        product.map(Some)
    }

    pub(super) fn unary(&mut self, op: UnOp, value: V) -> Built<Option<V>> {
        let likely = self.likely(value, 0);
        match op {
            UnOp::Neg if likely == Likely::FLOAT => {
                let x = self.expect(value, likely)?;
                Ok(Some(self.float_op(FloatOp::Neg, &[x])))
            }
            UnOp::Neg if likely.within(Types::INT) => {
                let zero = self.int(0);
                self.integer_binary(BinOp::Sub, (zero, Likely::SMALL), (value, likely))
            }
            UnOp::Sqig if likely.is_machine_int() && !likely.meets(Types::UNSIGNED) => {
                let int = self.signed(value, likely)?;
                Ok(Some(self.int_by(IntOp::Xor, int, -1)))
            }
            UnOp::Sqig if likely.within(Types::INT) => {
                let ones = self.int(-1);
                self.integer_binary(BinOp::Xor, (value, likely), (ones, Likely::SMALL))
            }
            _ => {
                let Some(method) = self.method_of_object(value, 0, op.into())? else {
                    return Ok(None);
                };
                self.call_operator(method, &[value])
            }
        }
    }
}
