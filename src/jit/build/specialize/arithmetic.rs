//! Arithmetic on floats, complex numbers and text.

use ksjit_runtime::operator::{BinOp, CmpOp, UnOp};
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Sym, Value, layout};

use super::{gather, integer, overload, rational, text};
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::memory::{self, objects};
use crate::jit::build::{convert, exit, invoke, specialize};
use crate::jit::routines;
use crate::jit::ssa::{Access, Cause, Effects, FloatOp, IntOp, Repr, Tag, V};

pub fn binary(cx: &mut Builder, op: BinOp, a: V, b: V) -> Built<Option<V>> {
    let (a, left) = plain_number(cx, a, 0, op.into())?;
    let (b, right) = plain_number(cx, b, 1, op.into())?;
    let is_int = |types: Likely| types.within(Types::INT) || types == Likely::BOOL;
    let is_float_op = !matches!(
        op,
        BinOp::MatMul | BinOp::Shl | BinOp::Shr | BinOp::Or | BinOp::Xor | BinOp::And
    );
    let is_complex = |types: Likely| types == Likely::COMPLEX || types.is_real();
    if is_int(left) && is_int(right) && op != BinOp::Div {
        integer::binary(cx, op, (a, left), (b, right))
    } else if op == BinOp::Div && is_wide_quotient(cx, (a, left), (b, right)) {
        wide_quotient(cx, (a, left), b)
    } else if rational::are_likely(cx, a, b) {
        rational::binary(cx, op, a, b)
    } else if !is_float_op {
        overload::binary(cx, op.into(), a, b)
    } else if left.is_real() && right.is_real() {
        if op == BinOp::Div || left == Likely::FLOAT || right == Likely::FLOAT {
            // Dividing ints rounds once, so they must convert exactly, unless it is by a power of two.
            let only_scales = cx.int_of(b).is_some_and(|n| n > 0 && n & (n - 1) == 0);
            let exactly = left != Likely::FLOAT && right != Likely::FLOAT && !only_scales;
            let (x, y) = (guess::real(cx, a, left, exactly)?, guess::real(cx, b, right, exactly)?);
            return float_binary(cx, op, x, y).map(Some);
        }
        int_or_float(cx, op, (a, left), (b, right))
    } else if is_complex(left) && is_complex(right) {
        complex_binary(cx, op, (a, left), (b, right))
    } else if [left, right].contains(&Likely::STR)
        && let Some(result) = text::binary(cx, op, (a, left), (b, right))?
    {
        Ok(Some(result))
    } else if op == BinOp::Add && left == right && [Likely::LIST, Likely::TUPLE].contains(&left) {
        gather::join(cx, a, b, left).map(Some)
    } else if (left, op, right) == (Likely::LIST, BinOp::Mul, Likely::SMALL) {
        gather::repeat(cx, a, b).map(Some)
    } else {
        overload::binary(cx, op.into(), a, b)
    }
}

/// Whether these are ints that may not be floats without rounding.
fn is_wide_quotient(cx: &Builder, a: (V, Likely), b: (V, Likely)) -> bool {
    let both = a.1 | b.1;
    both.within(Types::INT)
        && (both.meets(Types::BIG) || (both != Likely::SMALL && !cx.may_be_bold()))
}

fn wide_quotient(cx: &mut Builder, (a, likely): (V, Likely), b: V) -> Built<Option<V>> {
    let power = cx.int_of(b).filter(|&n| n > 0 && n & (n - 1) == 0);
    let Some(power) = power.filter(|_| likely.is_machine_int() && cx.may_be_bold()) else {
        return rational::binary(cx, BinOp::Div, a, b);
    };
    let (x, y) = (guess::real(cx, a, likely, false)?, cx.emit.float(power as f64));
    Ok(Some(cx.emit.float_op(FloatOp::Div, &[x, y])))
}

/// An operand and its likely types. Its plain number stands in for one that is an int or a bool by
/// turns, and for an instance of a subtype of `int` or `float` that does not overload the operator.
pub fn plain_number(cx: &mut Builder, value: V, nth: usize, operator: Sym) -> Built<(V, Likely)> {
    let (likely, other) = (guess::likely(cx, value, nth), cx.arg(1 - nth));
    if likely == Likely::SMALL | Likely::BOOL
        && guess::likely(cx, other, 1 - nth).within(Types::INT | Types::FLOAT | Types::BOOL)
    {
        let mut word = convert::tagged(cx, value);
        for (truth, int) in [(Value::FALSE, 0), (Value::TRUE, 1)] {
            let (is_it, int) =
                (convert::is_word(cx, word, truth), cx.tagged_constant(Value::small(int)));
            word = cx.emit.select(is_it, int, word);
        }
        return Ok((guess::expect(cx, word, Likely::SMALL)?, Likely::SMALL));
    }
    let Some(shapes) =
        (likely == Likely::BOXED).then(|| guess::likely_shapes(cx, value, nth)).flatten()
    else {
        return Ok((value, likely));
    };
    let base_of = |cx: &Builder, shape: ShapeId| {
        let ty = cx.world.vm.shape(shape).ty;
        [Core::Int, Core::Float].into_iter().find(|&base| ty.is_subtype_of(cx.world.vm.core(base)))
    };
    let is_plain = |cx: &mut Builder, shape: ShapeId| {
        let Some(base) = base_of(cx, shape) else { return false };
        [operator, Sym::EQ].into_iter().all(|name| {
            cx.world.rely_on_lookup(shape, name)
                == Some(cx.world.vm.lookup(cx.world.vm.core(base), name))
        })
    };
    // The other operand's type must not get the number in place of the instance.
    let other_shapes = guess::likely_shapes(cx, other, 1 - nth).unwrap_or_default();
    let other_is_plain = match guess::likely(cx, other, 1 - nth) {
        Likely::BOXED => {
            !other_shapes.is_empty() && other_shapes.iter().all(|&it| is_plain(cx, it))
        }
        types => [Likely::SMALL, Likely::FLOAT].contains(&types),
    };
    let always_has_a_path = ![Sym::MATMUL, Sym::POW].contains(&operator);
    if !(other_is_plain && always_has_a_path && shapes.iter().all(|&it| is_plain(cx, it))) {
        return Ok((value, likely));
    }
    let (cell, _) = guess::expect_shapes(cx, value, &shapes)?;
    let number =
        memory::load(cx, cell, Access::word(layout::BOXED_VALUE, Effects::NONE), Repr::Tagged);
    let is_float = base_of(cx, shapes[0]) == Some(Core::Float);
    let likely = if is_float { Likely::FLOAT } else { Likely::SMALL };
    Ok((guess::expect(cx, number, likely)?, likely))
}

/// For operands that are ints at some times and floats at others.
fn int_or_float(cx: &mut Builder, op: BinOp, a: (V, Likely), b: (V, Likely)) -> Built<Option<V>> {
    let has_natural_exponent = cx.int_of(b.0).is_some_and(|n| n >= 0);
    if (op == BinOp::Pow && !has_natural_exponent) || !(a.1 | b.1).within(Types::REAL) {
        return Ok(None);
    }
    let sides = [a, b].map(|(value, likely)| {
        if likely == Likely::SMALL {
            cx.emit.bool(true)
        } else {
            convert::has_tag(cx, value, Tag::Small)
        }
    });
    let no = cx.emit.bool(false);
    let are_ints = cx.emit.select(sides[0], sides[1], no);
    let result = flow::either(cx, are_ints, |cx, are_ints| {
        if are_ints {
            let result = integer::binary(cx, op, (a.0, Likely::SMALL), (b.0, Likely::SMALL))?;
            return result.map_or_else(|| specialize::general(cx), Ok);
        }
        let (x, y) = (guess::real(cx, a.0, a.1, false)?, guess::real(cx, b.0, b.1, false)?);
        float_binary(cx, op, x, y)
    });
    result.map(Some)
}

fn float_binary(cx: &mut Builder, op: BinOp, a: V, mut b: V) -> Built {
    if matches!(op, BinOp::Div | BinOp::FloorDiv | BinOp::Mod) {
        let is_nonzero = cx.emit.compare_to(CmpOp::Ne, b, 0);
        b = exit::guard(cx, b, is_nonzero, Cause::Domain)?;
    }
    Ok(match (op, cx.emit.constant(b).map(f64::from_bits)) {
        (BinOp::Add, _) => cx.emit.float_op(FloatOp::Add, &[a, b]),
        (BinOp::Sub, _) => cx.emit.float_op(FloatOp::Sub, &[a, b]),
        (BinOp::Mul, _) => cx.emit.float_op(FloatOp::Mul, &[a, b]),
        (BinOp::Div, _) => cx.emit.float_op(FloatOp::Div, &[a, b]),
        (BinOp::FloorDiv, _) => {
            invoke::routine(cx, routines::float_floor_div(), Repr::Float, &[a, b])
        }
        (BinOp::Mod, _) => invoke::routine(cx, routines::float_mod(), Repr::Float, &[a, b]),
        (_, Some(2.0)) => cx.emit.float_op(FloatOp::Mul, &[a, a]),
        (_, Some(0.5)) => {
            // Adding zero turns -0.0 into 0.0, as raising it to a power does.
            let zero = cx.emit.float(0.0);
            let base = cx.emit.float_op(FloatOp::Add, &[a, zero]);
            square_root(cx, base)?
        }
        _ => {
            let power = invoke::routine(cx, routines::float_pow(), Repr::Float, &[a, b]);
            expect_finite(cx, power)?
        }
    })
}

pub fn square_root(cx: &mut Builder, x: V) -> Built {
    let is_in_domain = cx.emit.compare_to(CmpOp::Ge, x, 0);
    exit::require(cx, is_in_domain, Cause::Domain)?;
    Ok(cx.emit.float_op(FloatOp::Sqrt, &[x]))
}

/// Every argument that is an error gives a result that is not finite.
pub fn expect_finite(cx: &mut Builder, x: V) -> Built {
    let is_finite = is_finite(cx, x);
    exit::guard(cx, x, is_finite, Cause::Domain)
}

/// `x - x` is `nan` unless `x` is finite. Testing that needs no constant in a register.
fn is_finite(cx: &mut Builder, x: V) -> V {
    let difference = cx.emit.float_op(FloatOp::Sub, &[x, x]);
    cx.emit.compare(CmpOp::Ge, difference, difference)
}

pub fn expect_below(cx: &mut Builder, x: V, bound: f64, cause: Cause) -> Built {
    let size = cx.emit.float_op(FloatOp::Abs, &[x]);
    let is_below = cx.emit.compare_to(CmpOp::Lt, size, bound.to_bits());
    exit::guard(cx, x, is_below, cause)
}

fn complex_binary(
    cx: &mut Builder,
    op: BinOp,
    left: (V, Likely),
    right: (V, Likely),
) -> Built<Option<V>> {
    let is_square = op == BinOp::Pow && cx.int_of(right.0) == Some(2);
    if !(is_square || matches!(op, BinOp::Add | BinOp::Sub | BinOp::Mul)) {
        return Ok(None);
    }
    let [a, b] = guess::complex_parts(cx, left.0, left.1)?;
    let [c, d] = if is_square { [a, b] } else { guess::complex_parts(cx, right.0, right.1)? };
    let mut apply = |op, x, y| cx.emit.float_op(op, &[x, y]);
    if matches!(op, BinOp::Add | BinOp::Sub) {
        let op = if op == BinOp::Add { FloatOp::Add } else { FloatOp::Sub };
        let (re, im) = (apply(op, a, c), apply(op, b, d));
        return Ok(Some(objects::new_complex(cx, re, im)));
    }
    let [ac, bd, ad, bc] = [(a, c), (b, d), (a, d), (b, c)].map(|(x, y)| apply(FloatOp::Mul, x, y));
    let (re, im) = (apply(FloatOp::Sub, ac, bd), apply(FloatOp::Add, ad, bc));
    // The formula holds while both parts are finite, which they are if their sum is.
    let sum = apply(FloatOp::Add, re, im);
    if cx.may_be_bold() {
        expect_finite(cx, sum)?;
        return Ok(Some(objects::new_complex(cx, re, im)));
    }
    let is_finite = is_finite(cx, sum);
    let product = flow::either(cx, is_finite, |cx, is_finite| {
        if is_finite {
            return Ok(objects::new_complex(cx, re, im));
        }
        cx.emit.mark_cold();
        let [re, im] = [routines::product_re(), routines::product_im()]
            .map(|part| invoke::routine(cx, part, Repr::Float, &[a, b, c, d]));
        Ok(objects::new_complex(cx, re, im))
    });
    product.map(Some)
}

pub fn unary(cx: &mut Builder, op: UnOp, value: V) -> Built<Option<V>> {
    let likely = guess::likely(cx, value, 0);
    match op {
        UnOp::Neg if likely == Likely::FLOAT => {
            let x = guess::expect(cx, value, likely)?;
            Ok(Some(cx.emit.float_op(FloatOp::Neg, &[x])))
        }
        UnOp::Neg if likely == Likely::COMPLEX => {
            let parts = guess::complex_parts(cx, value, likely)?;
            let [re, im] = parts.map(|part| cx.emit.float_op(FloatOp::Neg, &[part]));
            Ok(Some(objects::new_complex(cx, re, im)))
        }
        UnOp::Neg if likely.within(Types::INT) => {
            let zero = cx.emit.int(0);
            integer::binary(cx, BinOp::Sub, (zero, Likely::SMALL), (value, likely))
        }
        UnOp::Neg if rational::is_likely(cx, value, 0) => {
            let zero = cx.emit.int(0);
            rational::binary(cx, BinOp::Sub, zero, value)
        }
        UnOp::Sqig if likely.is_machine_int() && !likely.meets(Types::UNSIGNED) => {
            let int = guess::signed(cx, value, likely)?;
            Ok(Some(cx.emit.int_by(IntOp::Xor, int, -1)))
        }
        UnOp::Sqig if likely.within(Types::INT) => {
            let ones = cx.emit.int(-1);
            integer::binary(cx, BinOp::Xor, (value, likely), (ones, Likely::SMALL))
        }
        _ => {
            let Some(method) = overload::method_of_object(cx, value, 0, op.into())? else {
                return Ok(None);
            };
            overload::call_operator(cx, op.into(), method, &[value])
        }
    }
}
