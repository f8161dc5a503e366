//! Ints against `num-bigint`, around each size at which their form changes, and floats as text.

use std::cmp::Ordering;

use ksjit_runtime::{Value, Vm};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use super::{Random, call, cases, evaluate, in_each_tier};

const EDGES: [usize; 14] = [0, 5, 24, 31, 32, 47, 49, 50, 53, 63, 64, 127, 128, 300];

fn int(random: &mut Random) -> BigInt {
    let bits = random.pick(&EDGES);
    let magnitude = if random.below(3) == 0 {
        (0..5).fold(BigInt::ZERO, |high, _| (high << 64) + random.word()) >> (320 - bits)
    } else {
        (BigInt::from(1) << bits) + random.around_zero(2)
    };
    magnitude * random.pick(&[1, -1])
}

fn floor_mod(a: &BigInt, b: &BigInt) -> BigInt {
    (a % b + b) % b
}

/// Rust's parser rounds correctly.
fn nearest_float(n: &BigInt) -> f64 {
    n.to_string().parse().unwrap()
}

/// Checks `expression` of `a` and `b`. Where `model` gives nothing, it must throw `MathError`.
fn check<T: ToString>(
    vm: &mut Vm,
    expression: &str,
    second: impl Fn(&mut Random) -> BigInt,
    model: impl Fn(&BigInt, &BigInt) -> Option<T>,
) {
    let function = evaluate(vm, &format!("(a, b) -> {expression}"));
    let mut random = Random::named(expression);
    for _ in cases(1000) {
        let (a, b) = (int(&mut random), second(&mut random));
        let expected = model(&a, &b).map_or("MathError".to_owned(), |it| it.to_string());
        let args = [vm.big(a.clone()), vm.big(b.clone())];
        assert_eq!(call(vm, function, &args), expected, "{expression} with a = {a}, b = {b}");
    }
}

#[test]
fn int_operators_agree_with_num_bigint() {
    let nonzero = |n: &BigInt| (!n.is_zero()).then_some(());
    let quotient = |a: &BigInt, b: &BigInt| nonzero(b).map(|()| (a - floor_mod(a, b)) / b);
    let count = |random: &mut Random| BigInt::from(random.below(140) as i64 - 2);
    in_each_tier(|vm| {
        check(vm, "a + b", int, |a, b| Some(a + b));
        check(vm, "a - b", int, |a, b| Some(a - b));
        check(vm, "a * b", int, |a, b| Some(a * b));
        check(vm, "a // b", int, quotient);
        check(vm, "a % b", int, |a, b| nonzero(b).map(|()| floor_mod(a, b)));
        check(vm, "a * a % b", int, |a, b| nonzero(b).map(|()| floor_mod(&(a * a), b)));
        check(vm, "divmod(a, b)", int, |a, b| {
            Some(format!("({}, {})", quotient(a, b)?, floor_mod(a, b)))
        });
        check(vm, "a & b", int, |a, b| Some(a & b));
        check(vm, "a | b", int, |a, b| Some(a | b));
        check(vm, "a ^ b", int, |a, b| Some(a ^ b));
        check(vm, "a * b & 0xFFFFFFFFFFFFFFFF", int, |a, b| Some((a * b) & BigInt::from(u64::MAX)));
        check(vm, "a << b", count, |a, b| Some(a << b.to_u32()?));
        check(vm, "a >> b", count, |a, b| Some(a >> b.to_u32()?));
        check(vm, "a ** b", |random| random.below(6).into(), |a, b| Some(a.pow(b.to_u32()?)));
        check(vm, "pow(a, 5, b)", int, |a, b| nonzero(b).map(|()| floor_mod(&a.pow(5), b)));
        check(vm, "(-a, ~a, abs(a), a.bit_length())", int, |a, _| {
            Some(format!("({}, {}, {}, {})", -a, !a, a.abs(), a.bits()))
        });
        check(vm, "(a < b, a <= b, a == b, a != b, a >= b, a > b)", int, |a, b| {
            Some(format!("{:?}", (a < b, a <= b, a == b, a != b, a >= b, a > b)))
        });
        check(vm, "(int(str(a)), int(hex(a)), int('%o' % a, 8))", int, |a, _| {
            Some(format!("({a}, {a}, {a})"))
        });
    });
}

#[test]
fn an_int_is_one_key_however_it_was_computed() {
    in_each_tier(|vm| {
        for again in ["(a + b - b)", "(a ^ b ^ b)", "(a << 70 >> 70)", "rational(a * 3, 3).num"] {
            let same = format!("{again} === a && {again} in {{a}} && hash({again}) == hash(a)");
            check(vm, &same, int, |_, _| Some(true));
        }
    });
}

#[test]
fn ints_and_floats_meet_exactly() {
    let rounded = |n: &BigInt| BigInt::from_f64(nearest_float(n)).unwrap();
    in_each_tier(|vm| {
        check(vm, "int(float(a))", int, |a, _| Some(rounded(a)));
        check(vm, "int(a / 1)", int, |a, _| Some(rounded(a)));
        check(vm, "(a < float(a), a == float(a), float(a) in {a})", int, |a, _| {
            let order = a.cmp(&rounded(a));
            Some(format!("{:?}", (order == Ordering::Less, order.is_eq(), order.is_eq())))
        });
        check(vm, "a <= float(b)", int, |a, b| Some(*a <= rounded(b)));
    });
}

#[test]
fn long_ints_divide_exactly() {
    let long = |random: &mut Random| {
        let word = |random: &mut Random| [0, u64::MAX, random.word()][random.below(3)];
        (0..random.below(400)).fold(BigInt::from(1), |high, _| (high << 64) + word(random))
    };
    in_each_tier(|vm| {
        let undo = evaluate(vm, "(a, b, c) -> divmod(a * b + c, b) == (a, c) && int(str(a)) == a");
        let mut random = Random::named("long");
        for _ in cases(60) {
            let (a, b) = (long(&mut random), long(&mut random));
            let c = random.pick(&[BigInt::ZERO, &b - 1, &b / 3]);
            let args = [&a, &b, &c].map(|n| vm.big(n.clone()));
            assert_eq!(call(vm, undo, &args), "true", "a = {a}, b = {b}, c = {c}");
        }
    });
}

#[test]
fn modular_powers_agree_with_num_bigint() {
    in_each_tier(|vm| {
        check(vm, "pow(a, -1, b) * a % b", int, |a, b| {
            a.modinv(Some(b).filter(|b| !b.is_zero())?).map(|_| floor_mod(&1.into(), b))
        });
        // Long enough to be done in steps.
        let power = evaluate(vm, "pow");
        let (base, exponent) = (BigInt::from(-7).pow(20_001), BigInt::from(0xF01A_u32));
        for modulus in [BigInt::from(3).pow(30_000), -(BigInt::from(6).pow(20_000))] {
            let args = [&base, &exponent, &modulus].map(|n| vm.big(n.clone()));
            assert!(call(vm, power, &args) == base.modpow(&exponent, &modulus).to_string());
        }
    });
}

#[test]
fn floats_read_back_from_their_text() {
    in_each_tier(|vm| {
        let identity = evaluate(vm, "x -> x");
        let texts = evaluate(vm, "x -> (str(x), '%.20e' % x, f'{x:.3f}')");
        let read_back = evaluate(vm, "x -> (float(repr(x)), eval(repr(x)))");
        let mut random = Random::named("floats");
        for _ in cases(2000) {
            let x = match random.below(3) {
                0 => f64::from_bits(random.word()),
                1 => random.around_zero(1 << 30) as f64 / 10f64.powi(random.below(20) as i32),
                _ => {
                    let power = 10f64.powi(random.around_zero(25) as i32);
                    random.pick(&[power.next_down(), power, power.next_up()])
                }
            };
            if !x.is_finite() {
                continue;
            }
            let text = call(vm, identity, &[x.into()]);
            assert_eq!(text.parse().map(f64::to_bits), Ok(x.to_bits()), "{text}");
            let digits = |text: &str| {
                let mantissa = text.split('e').next().unwrap().replace(['.', '-'], "");
                mantissa.trim_matches('0').len()
            };
            assert_eq!(digits(&text), digits(&format!("{x:e}")), "{text} is not the shortest");

            let read = vm.call(read_back, &[x.into()]).unwrap();
            assert_eq!(read.as_items().unwrap().to_array(), Some([Value::from(x); 2]), "{text}");

            let texts = vm.call(texts, &[x.into()]).unwrap();
            let texts: [Value; 3] = texts.as_items().unwrap().to_array().unwrap();
            let [short, full, fixed] = texts.each_ref().map(|text| text.as_str().unwrap());
            let error = (short.parse::<f64>().unwrap() - x).abs();
            assert!(error <= 1e-15_f64.max(x.abs() * 1e-14), "str({text}) is {short}");
            assert_eq!(full.parse(), Ok(x));
            assert_eq!(fixed, format!("{x:.3}"));
        }
    });
}
