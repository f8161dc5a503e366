//! The functions of `m` on ints of any size. Each has a path for machine ints that makes no big one.

use ksjit_builtins::number::modular;
use ksjit_builtins::number::{self, expect_int, reserve_bits};
use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{Builtin, Int, Res, Value, Vm, big, word};
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use super::{prime, require};

pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new("m.gcd(*ints)", "The greatest common divisor, never negative.", |vm, args| {
        args.iter().try_fold(Value::ZERO, |so_far, &next| gcd(vm, so_far, next))
    }),
    Builtin::new("m.lcm(*ints)", "The least common multiple, never negative.", |vm, args| {
        args.iter().try_fold(Value::small(1), |so_far, &next| lcm(vm, so_far, next))
    }),
    Builtin::new("m.egcd(x, y)", "(g, s, t) with g == gcd(x, y) == s * x + t * y.", extended_gcd),
    Builtin::new("m.modinv(x, n)", "The y with x * y % n == 1.", modular_inverse),
    Builtin::new("m.isqrt(x)", "The square root, rounded down.", square_root),
    Builtin::new("m.fact(x)", "The factorial.", factorial),
    Builtin::new("m.choose(n, k)", "How many ways there are to choose k of n things.", choose),
    Builtin::new("m.isprime(x)", "Whether x is prime.", is_prime),
];

fn gcd(vm: &mut Vm, mut x: Value, mut y: Value) -> Res {
    let (x, y) = (expect_int(vm, "ints", &mut x)?, expect_int(vm, "ints", &mut y)?);
    let size = |n: Int| match n {
        Int::Fixed(n) => u64::try_from(n.unsigned_abs()).ok(),
        _ => None,
    };
    Ok(match (size(x), size(y)) {
        (Some(x), Some(y)) => vm.int128(word::gcd(x, y).into()),
        (Some(short @ 1..), _) => vm.int128(word::gcd(short, y.mod_word(short)).into()),
        (_, Some(short @ 1..)) => vm.int128(word::gcd(short, x.mod_word(short)).into()),
        _ => big::gcd(vm, &x.to_big(), &y.to_big()).map(|it| vm.big(it))?,
    })
}

fn lcm(vm: &mut Vm, x: Value, y: Value) -> Res {
    let y = vm.expect_integral("ints", y)?;
    if y == Value::ZERO {
        return Ok(y);
    }
    let common = gcd(vm, x, y)?;
    let factor = vm.binary(BinOp::FloorDiv, y, common)?;
    let multiple = vm.binary(BinOp::Mul, x, factor)?;
    number::abs(vm, &[multiple])
}

fn extended_gcd(vm: &mut Vm, args: &[Value]) -> Res {
    let (mut x, mut y) = (args[0], args[1]);
    let triple = match (x.as_small(), y.as_small()) {
        (Some(x), Some(y)) => bezout(x, y).map(|n| vm.int(n)),
        _ => {
            let x = expect_int(vm, "x", &mut x)?.to_big().into_owned();
            let y = expect_int(vm, "y", &mut y)?.to_big().into_owned();
            big::extended_gcd(vm, &x, &y)?.map(|n| vm.big(n))
        }
    };
    Ok(vm.new_tuple(&triple))
}

/// Euclid's algorithm on small ints, tracking how each remainder is made of `x` and `y`.
fn bezout(x: i64, y: i64) -> [i64; 3] {
    let (mut last, mut next) = ([x.abs(), x.signum(), 0], [y.abs(), 0, y.signum()]);
    while next[0] != 0 {
        let quotient = last[0] / next[0];
        (last, next) = (next, [0, 1, 2].map(|nth| last[nth] - quotient * next[nth]));
    }
    last
}

fn modular_inverse(vm: &mut Vm, args: &[Value]) -> Res {
    let (mut x, mut n) = (vm.expect_integral("x", args[0])?, vm.expect_integral("n", args[1])?);
    require(vm, n != Value::ZERO, "n", "n != 0")?;
    let (x, n) = (expect_int(vm, "x", &mut x)?, expect_int(vm, "n", &mut n)?);
    let found = match n {
        Int::Fixed(n) if let Some(inverse) = modular::power_mod_word(x, -1, n) => {
            Some(vm.int128(inverse.into()))
        }
        _ => modular::inverse(vm, &x.to_big(), &n.to_big())?.map(|inverse| vm.big(inverse)),
    };
    require(vm, found.is_some(), "x", "gcd(x, n) == 1")?;
    Ok(found.unwrap_or(Value::ZERO))
}

fn square_root(vm: &mut Vm, args: &[Value]) -> Res {
    let mut value = args[0];
    let x = expect_int(vm, "x", &mut value)?;
    require(vm, !x.is_negative(), "x", "x >= 0")?;
    Ok(match (x.to_i64(), x) {
        (Some(x), _) => vm.int(x.isqrt()),
        (_, Int::Fixed(x)) => vm.int128(x.isqrt()),
        _ => big::square_root(vm, x.to_big().magnitude()).map(|root| vm.big(root.into()))?,
    })
}

/// The product of the `count` ints from `first`, by halves, so that the large multiplications are
/// between numbers of like size.
fn product(vm: &mut Vm, first: &BigInt, count: u64) -> Res<BigInt> {
    if count <= 1 || (count <= 16 && first.bits() <= 1024) {
        return Ok((0..count).fold(BigInt::one(), |product, offset| product * (first + offset)));
    }
    vm.poll()?;
    let half = count / 2;
    let (low, high) = (product(vm, first, half)?, product(vm, &(first + half), count - half)?);
    big::multiply(vm, &low, &high)
}

fn factorial(vm: &mut Vm, args: &[Value]) -> Res {
    let x = vm.expect_i64("x", args[0])?;
    require(vm, x >= 0, "x", "x >= 0")?;
    if let Some(small) = (1..=i128::from(x)).try_fold(1, i128::checked_mul) {
        return Ok(vm.int128(small));
    }
    reserve_bits(vm, x as f64 * (x as f64).log2())?;
    product(vm, &BigInt::one(), x as u64).map(|n| vm.big(n))
}

fn choose(vm: &mut Vm, args: &[Value]) -> Res {
    let (mut n, mut k) = (args[0], args[1]);
    let (n, k) = (expect_int(vm, "n", &mut n)?, expect_int(vm, "k", &mut k)?);
    require(vm, !n.is_negative(), "n", "n >= 0")?;
    if let (Some(n), Some(k)) = (n.to_i64(), k.to_i64())
        && (0..=n).contains(&k)
        && let Some(ways) = (0..k.min(n - k)).try_fold(1, |ways: i128, at| {
            Some(ways.checked_mul((n - at).into())? / i128::from(at + 1))
        })
    {
        return Ok(vm.int128(ways));
    }
    let (n, k) = (n.to_big().into_owned(), k.to_big().into_owned());
    let fewer = (&n - &k).min(k);
    if fewer < BigInt::zero() {
        return Ok(Value::ZERO);
    }
    let count = fewer.to_u64().unwrap_or(u64::MAX);
    reserve_bits(vm, count as f64 * n.bits() as f64)?;
    let ordered = product(vm, &(n - count + 1), count)?;
    let orders = product(vm, &BigInt::one(), count)?;
    big::div_floor(vm, &ordered, &orders).map(|ways| vm.big(ways))
}

fn is_prime(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(match expect_int(vm, "x", &mut { args[0] })? {
        x if x.is_negative() => false,
        Int::Fixed(x) if x <= u64::MAX.into() => prime::is_prime_word(x as u64),
        x => prime::is_prime(vm, &x.to_big())?,
    }
    .into())
}
