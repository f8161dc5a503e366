//! What `str` and `bytes` do alike, since both are sequences of bytes underneath. UTF-8 sorts by
//! code point, and no character's encoding occurs inside another's.

use ksjit_runtime::object::Text;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Res, Value, Vm};
use memchr::memmem;

/// Text of fewer bytes is searched sooner than a searcher is set up.
const SHORT: usize = 48;

/// The offset of the first `needle`.
#[inline]
pub fn find(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    match *needle {
        [] => Some(0),
        [byte] if haystack.len() < 16 => haystack.iter().position(|&it| it == byte),
        [byte] => memchr::memchr(byte, haystack),
        _ => find_several(haystack, needle),
    }
}

/// Tries the nearest places one by one, since what is sought is often near.
fn find_several(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    let (places, last) = ((haystack.len() + 1).checked_sub(needle.len())?, needle.len() - 1);
    let near = if needle.len() <= 16 { places.min(SHORT) } else { 0 };
    let is_there = |at: usize| Text::are_same(&haystack[at..=at + last], needle);
    for (at, &byte) in haystack[last..last + near].iter().enumerate() {
        if byte == needle[last] && is_there(at) {
            return Some(at);
        }
    }
    if near == places { None } else { Some(near + memmem::find(&haystack[near..], needle)?) }
}

/// Calls `visit` with the offsets of up to `limit` of `needle`, which is not empty. They do not
/// overlap.
#[inline]
pub(super) fn each_occurrence(
    haystack: &[u8],
    needle: &[u8],
    limit: usize,
    mut visit: impl FnMut(usize) -> Res<()>,
) -> Res<()> {
    match *needle {
        [byte] if haystack.len() < SHORT => {
            (0..haystack.len()).filter(|&at| haystack[at] == byte).take(limit).try_for_each(visit)
        }
        [byte] => memchr::memchr_iter(byte, haystack).take(limit).try_for_each(visit),
        _ if haystack.len() < SHORT => {
            let mut start = 0;
            for _ in 0..limit {
                let Some(at) = find(&haystack[start..], needle) else { break };
                visit(start + at)?;
                start += at + needle.len();
            }
            Ok(())
        }
        _ => memmem::find_iter(haystack, needle).take(limit).try_for_each(visit),
    }
}

/// A comparison of two strs or two bytes.
pub(super) fn compare(op: CmpOp, args: &[Value]) -> Res {
    Ok(if let (Some(left), Some(right)) = (args[0].as_str(), args[1].as_str()) {
        op.test(left, right).into()
    } else if let (Some(left), Some(right)) = (args[0].as_bytes(), args[1].as_bytes()) {
        op.test(left.as_bytes(), right.as_bytes()).into()
    } else {
        Value::UNDEFINED
    })
}

/// What `hash` gives: Bernstein's djb2, in 64 bits.
pub(super) fn hash(vm: &mut Vm, bytes: &[u8]) -> Value {
    let step = |hash: u64, &byte: &u8| hash.wrapping_mul(33).wrapping_add(byte.into());
    vm.int128(bytes.iter().fold(5381, step).into())
}

/// How often `*` repeats `len` bytes, once there is room for that. `None` if `count` is no int.
pub(super) fn repetitions(vm: &mut Vm, len: usize, count: Value) -> Res<Option<usize>> {
    let Some(count) = vm.try_integral(count)? else { return Ok(None) };
    let count = vm.expect_i64("count", count)?.max(0) as usize;
    vm.reserve_text(len.saturating_mul(count))?;
    Ok(Some(count))
}
