//! Ints of a few limbs, products that stay in registers, modular arithmetic and rationals, against
//! `num-bigint`.

use ksjit_runtime::Vm;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Random, call, cases, evaluate, in_each_tier};

type Draw = fn(&mut Random) -> BigInt;

/// Limbs at the extremes are what reach the rare steps of long division.
fn limb(random: &mut Random) -> u64 {
    let any = random.word();
    random.pick(&[0, 1, u64::MAX, u64::MAX - 1, 1 << 63, (1 << 63) - 1, any, any, any >> 40])
}

fn medium(random: &mut Random) -> BigInt {
    let count = random.pick(&[0, 1, 1, 2, 2, 2, 3, 3, 4, 5, 9, 10, 16, 17, 31, 32, 33]);
    (0..count).fold(BigInt::ZERO, |high, _| (high << 64) + limb(random)) * random.pick(&[1, -1])
}

fn signed(random: &mut Random) -> BigInt {
    (limb(random) as i64).into()
}

fn unsigned(random: &mut Random) -> BigInt {
    limb(random).into()
}

fn positive(random: &mut Random) -> BigInt {
    (limb(random) >> 1).max(1).into()
}

fn part(random: &mut Random) -> BigInt {
    let draw: [Draw; 4] = [
        signed,
        unsigned,
        |it| it.around_zero(40).into(),
        |it| BigInt::from(it.around_zero(9)) << it.below(70),
    ];
    random.pick(&draw)(random)
}

fn floor_mod(a: &BigInt, b: &BigInt) -> Option<BigInt> {
    (!b.is_zero()).then(|| (a % b + b) % b)
}

fn floor_div(a: &BigInt, b: &BigInt) -> Option<BigInt> {
    Some((a - floor_mod(a, b)?) / b)
}

/// Checks `expression` of `a`, `b` and so on. Where `model` gives nothing, it must throw `MathError`.
fn check<T: ToString, const N: usize>(
    vm: &mut Vm,
    expression: &str,
    draws: [Draw; N],
    model: impl Fn([&BigInt; N]) -> Option<T>,
) {
    let source = format!("({}) -> {expression}", ["a", "b", "c", "d"][..N].join(", "));
    let mut random = Random::named(expression);
    // A fresh function has made no wrong guess, and so is compiled with the boldest.
    for _ in cases(6) {
        let function = evaluate(vm, &source);
        for _ in 0..100 {
            let ints = draws.map(|draw| draw(&mut random));
            let expected = model(ints.each_ref()).map_or("MathError".into(), |it| it.to_string());
            let args = ints.each_ref().map(|n| vm.big(n.clone()));
            assert_eq!(call(vm, function, &args), expected, "{expression} with {ints:?}");
        }
    }
}

#[test]
fn medium_ints_agree_with_num_bigint() {
    let (two, count): (_, Draw) = ([medium as Draw; 2], |random| random.below(2200).into());
    in_each_tier(|vm| {
        check(vm, "a + b", two, |[a, b]| Some(a + b));
        check(vm, "a - b", two, |[a, b]| Some(a - b));
        check(vm, "a * b", two, |[a, b]| Some(a * b));
        check(vm, "a // b", two, |[a, b]| floor_div(a, b));
        check(vm, "a % b", two, |[a, b]| floor_mod(a, b));
        check(vm, "(a * b - 1) // b", two, |[a, b]| floor_div(&(a * b - 1), b));
        check(vm, "a & b", two, |[a, b]| Some(a & b));
        check(vm, "a | b", two, |[a, b]| Some(a | b));
        check(vm, "a ^ b", two, |[a, b]| Some(a ^ b));
        check(vm, "a << b", [medium, count], |[a, b]| Some(a << b.to_u32()?));
        check(vm, "a >> b", [medium, count], |[a, b]| Some(a >> b.to_u32()?));
        check(vm, "a ** (b % 7)", two, |[a, b]| Some(a.pow(floor_mod(b, &7.into())?.to_u32()?)));
        for divisor in [medium, signed, positive] {
            check(vm, "divmod(a, b)", [medium, divisor], |[a, b]| {
                Some(format!("({}, {})", floor_div(a, b)?, floor_mod(a, b)?))
            });
        }
        check(vm, "(a % 2 ** 130, a // 2 ** 130)", [medium], |[a]| {
            Some(format!("({}, {})", floor_mod(a, &(BigInt::from(1) << 130))?, a >> 130))
        });
        check(vm, "(-a, ~a, a.bit_length(), a.bit_count(), hash(a))", [medium], |[a]| {
            let (ones, hash) = (a.magnitude().count_ones(), floor_mod(a, &i32::MAX.into())?);
            Some(format!("({}, {}, {}, {ones}, {hash})", -a, !a, a.bits()))
        });
        check(vm, "(a < b, a == b, a >= b, a < a + 1, a + b - b in {a})", two, |[a, b]| {
            Some(format!("{:?}", (a < b, a == b, a >= b, true, true)))
        });
        check(vm, "(float(a) ?? 0) == (float(str(a)) if (a / 1 ?? 0) else 0)", [medium], |_| {
            Some(true)
        });
    });
}

#[test]
fn wide_quotients_round_once() {
    // Scaling both takes them past the sizes that have a path of their own.
    let same = "repr(a / b) == repr((a << 3000) / (b << 3000))";
    in_each_tier(|vm| {
        check(vm, same, [part, part], |[_, b]| (!b.is_zero()).then_some(true));
        check(vm, "a / 2 ** 64 == float(a) * 0.5 ** 64", [unsigned], |_| Some(true));
    });
}

#[test]
fn products_in_registers_agree_with_num_bigint() {
    in_each_tier(|vm| {
        for [draw, modulus] in [[signed, positive], [unsigned; 2], [signed; 2]] as [[Draw; 2]; 3] {
            let draws = [draw, draw, draw, modulus];
            check(vm, "(a * b - c) % d", draws, |[a, b, c, d]| floor_mod(&(a * b - c), d));
            check(vm, "(c - a * b) % d", draws, |[a, b, c, d]| floor_mod(&(c - a * b), d));
            check(vm, "(a * a + b * c * a - (c << 9)) % d", draws, |[a, b, c, d]| {
                floor_mod(&(a * a + b * c * a - (c << 9)), d)
            });
            for count in [1, 40, 63, 64, 65, 127] {
                check(vm, &format!("a * b >> {count}"), [draw; 2], |[a, b]| Some((a * b) >> count));
            }
            check(vm, "a * (b >> 30) // 2 ** 35", [draw; 2], |[a, b]| Some((a * (b >> 30)) >> 35));
        }
    });
}

#[test]
fn inverses_and_powers_agree_with_num_bigint() {
    in_each_tier(|vm| {
        for modulus in [unsigned, positive, medium] {
            let inverse = |[a, b]: [&BigInt; 2]| floor_mod(&floor_mod(a, b)?.modinv(b)?, b);
            check(vm, "pow(a, -1, b)", [medium, modulus], inverse);
            check(vm, "pow(a, -3, b)", [medium, modulus], |[a, b]| {
                floor_mod(&inverse([a, b])?.pow(3), b)
            });
        }
        check(vm, "pow(a, b, c)", [medium, unsigned, unsigned], |[a, b, c]| {
            (!c.is_zero()).then(|| a.modpow(b, c))
        });
    });
}

/// How the rational `numer / denom` prints.
fn fraction(numer: BigInt, denom: BigInt) -> Option<String> {
    let (mut common, mut rest) = (denom.abs(), numer.abs());
    while !rest.is_zero() {
        (common, rest) = (rest.clone(), common % rest);
    }
    let common = Some(common * denom.signum()).filter(|it| !it.is_zero())?;
    Some(match (numer / &common, denom / &common) {
        (numer, denom) if denom == 1.into() => numer.to_string(),
        (numer, denom) => format!("{numer}/{denom}"),
    })
}

#[test]
fn rationals_agree_with_cross_multiplying() {
    let draws: [Draw; 4] = [part, |it| part(it).abs() + 1, part, |it| part(it).abs() + 1];
    let with = |op: &str| format!("rational(a, b) {op} rational(c, d)");
    in_each_tier(|vm| {
        check(vm, "rational(a, b)", [part; 2], |[a, b]| fraction(a.clone(), b.clone()));
        check(vm, &with("+"), draws, |[a, b, c, d]| fraction(a * d + c * b, b * d));
        check(vm, &with("-"), draws, |[a, b, c, d]| fraction(a * d - c * b, b * d));
        check(vm, &with("*"), draws, |[a, b, c, d]| fraction(a * c, b * d));
        check(vm, &with("/"), draws, |[a, b, c, d]| fraction(a * d, b * c));
        check(vm, &with("//"), draws, |[a, b, c, d]| floor_div(&(a * d), &(b * c)));
        check(vm, &with("%"), draws, |[a, b, c, d]| {
            fraction(floor_mod(&(a * d), &(b * c))?, b * d)
        });
        check(vm, &with("<"), draws, |[a, b, c, d]| Some(a * d < c * b));
        check(vm, &with("=="), draws, |[a, b, c, d]| Some(a * d == c * b));
        check(vm, "(-rational(a, b)) ** -3", draws, |[a, b, ..]| fraction(-b.pow(3), a.pow(3)));
        check(vm, "(int(rational(a, b)), round(rational(a, b)))", draws, |[a, b, ..]| {
            Some(format!("({}, {})", floor_div(a, b)?, floor_div(&(a * 2 + b), &(b * 2))?))
        });
        let key = "(rational(a, b) + c - c in {rational(a, b)}, rational(a / b) in {a / b})";
        check(vm, key, draws, |_| Some("(true, true)"));
        let near = "(float(rational(a, b)) == a / b, hash(rational(a / b)) == hash(a / b))";
        check(vm, near, draws, |_| Some("(true, true)"));
    });
}
