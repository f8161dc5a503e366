//! Text: `str`, `bytes` and `regex`, and the ways in which any value becomes text.
//!
//! Scripts count in characters, but the work here is done on UTF-8 bytes. Offsets are converted
//! only where they enter or leave a builtin, which for ASCII text costs nothing.
//!
//! Each file uses only those before it: `characters`, `sequence`, `write`, `encoding`, `field`,
//! `format`, `printf`, `search`, `split`, `bytes`, `string`, `regex`.

mod bytes;
mod characters;
pub(crate) mod encoding;
mod field;
mod format;
mod printf;
pub mod regex;
mod search;
mod sequence;
mod split;
mod string;
mod write;

pub use bytes::BYTES;
pub use characters::expect_char;
pub use encoding::{decode, encode};
pub use format::{format_field, format_plain_field, write_field};
use ksjit_runtime::{Builtin, Intrinsic, Res, Value, Vm};
pub use printf::{printf, sprintf_plain};
pub use regex::{REGEX, new_regex};
pub use sequence::find;
pub use string::{STR, repeated, reversed};
pub use write::{append, is_plain, make_room, write_repr, write_str};

pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new("repr(obj)", "The text of a value as source would spell it.", repr),
    Builtin::new("chr(ord)", "The character with this code point.", characters::chr)
        .intrinsic(Intrinsic::Chr),
    Builtin::new("ord(chr)", "The code point of a character, or a byte's value.", characters::ord)
        .intrinsic(Intrinsic::Ord),
    Builtin::new("sprintf(fmt, *args)", "The text that printf would write.", sprintf),
];

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(vm.repr(args[0])?.value())
}

fn sprintf(vm: &mut Vm, args: &[Value]) -> Res {
    let format = vm.expect_str("fmt", args[0])?;
    printf::sprintf(vm, format.as_str(), &args[1..])
}
