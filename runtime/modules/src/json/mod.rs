//! The module `json`: RFC 8259, read straight into values and written straight from them.
//!
//! A general library would build a tree of its own first, and would round ints past 64 bits.

mod read;
mod write;

use ksjit_builtins::text::decode;
use ksjit_runtime::{Builtin, ModuleDef, Res, Value, Vm};

pub static MODULE: ModuleDef = ModuleDef {
    name: "json",
    help: "Reading and writing JSON.",
    functions: &[&[
        Builtin::new("json.parse(text)", "The value that a str or bytes spell.", parse),
        Builtin::new(
            "json.dump(value, indent=none)",
            "The JSON for a value: compact, or indented by a str or so many spaces.",
            dump,
        ),
    ]],
    types: &[],
    setup: None,
};

fn parse(vm: &mut Vm, args: &[Value]) -> Res {
    if let Some(text) = args[0].as_str() {
        return read::parse(vm, text);
    }
    let Some(bytes) = args[0].as_bytes() else {
        return Err(vm.wrong_type("text", "a str or bytes", args[0]));
    };
    let text = decode(vm, bytes.as_bytes(), encoding_of(bytes.as_bytes()))?;
    read::parse(vm, &text)
}

/// JSON starts with an ASCII character, so without a byte-order mark a zero byte tells.
fn encoding_of(bytes: &[u8]) -> &'static str {
    match bytes {
        [0xFE, 0xFF, ..] | [0, _, ..] => "utf-16be",
        [0xFF, 0xFE, ..] | [_, 0, ..] => "utf-16le",
        _ => "utf-8",
    }
}

fn dump(vm: &mut Vm, args: &[Value]) -> Res {
    let indent = match args.get(1).copied() {
        None | Some(Value::NONE) => None,
        Some(indent) if indent.as_str().is_some() => indent.as_str().map(str::to_owned),
        Some(indent) => {
            let spaces = vm.expect_i64("indent", indent)?.max(0) as usize;
            vm.reserve_text(spaces)?;
            Some(" ".repeat(spaces))
        }
    };
    write::dump(vm, args[0], indent.as_deref())
}

/// How many bytes at the start of `text` stand for themselves inside a JSON string.
#[inline]
fn plain_length(text: &str) -> usize {
    let is_special = |byte: u8| byte < b' ' || byte == b'"' || byte == b'\\';
    text.bytes().position(is_special).unwrap_or(text.len())
}
