//! The type `str`: its members, and its operators and indexing.

use ksjit_runtime::TextMethod::{All, EndsWith, Gives, Lower, StartsWith, Upper};
use ksjit_runtime::object::Slice;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Builtin, Core, Gc, Res, Str, TypeDef, Value, Vm};

use super::characters::{self, change_case, consists_of, is_alphabetic, is_alphanumeric};
use super::sequence::{self, compare};
use super::write::{part_of, plain_str, write_quoted};
use super::{append, encoding, make_room, printf, search, split};
use crate::argument::given;
use crate::bounds::slice_bounds;

pub static STR: TypeDef =
    TypeDef::new("str", "Unicode text that cannot be changed.", MEMBERS).iterable();

static MEMBERS: &[Builtin] = &[
    Builtin::new("str.__new(tp, obj='', encoding=none)", "The text of any value.", new),
    Builtin::new("str.__str(self)", "The text itself.", str),
    Builtin::new("str.__repr(self)", "The text in quotes, with escapes.", repr),
    Builtin::new("str.__hash(self)", "The djb2 hash of the UTF-8.", hash),
    Builtin::new("str.__len(self)", "The number of characters.", len),
    Builtin::new("str.__iter(self)", "An iterator over the characters.", iter),
    Builtin::new("str.__getelem(self, index)", "A character or a slice.", getelem),
    Builtin::new("str.__contains(self, sub)", "Whether sub occurs.", search::contains),
    Builtin::new("str.__add(L, R)", "Joins a str and the text of any value.", add),
    Builtin::new("str.__mul(L, R)", "Repeats the text.", mul),
    Builtin::new("str.__mod(L, R)", "Formats a tuple or one value as printf does.", modulo),
    Builtin::new("str.__eq(L, R)", "L == R", |_, args| compare(CmpOp::Eq, args)),
    Builtin::new("str.__lt(L, R)", "L < R, by code point", |_, args| compare(CmpOp::Lt, args)),
    Builtin::new("str.__le(L, R)", "L <= R, by code point", |_, args| compare(CmpOp::Le, args)),
    Builtin::new("str.__gt(L, R)", "L > R, by code point", |_, args| compare(CmpOp::Gt, args)),
    Builtin::new("str.__ge(L, R)", "L >= R, by code point", |_, args| compare(CmpOp::Ge, args)),
    Builtin::new("str.upper(self)", "The text in upper case.", |vm, args| {
        change_case(vm, args, <[u8]>::make_ascii_uppercase, str::to_uppercase)
    })
    .on_text(Upper),
    Builtin::new("str.lower(self)", "The text in lower case.", |vm, args| {
        change_case(vm, args, <[u8]>::make_ascii_lowercase, str::to_lowercase)
    })
    .on_text(Lower),
    Builtin::new(
        "str.isspace(self)",
        "Whether it is all whitespace, and not empty.",
        |vm, args| consists_of(vm, args, char::is_whitespace),
    )
    .on_text(All(char::is_whitespace)),
    Builtin::new("str.isalpha(self)", "Whether it is all letters, and not empty.", |vm, args| {
        consists_of(vm, args, is_alphabetic)
    })
    .on_text(All(is_alphabetic)),
    Builtin::new("str.isnum(self)", "Whether it is all numerals, and not empty.", |vm, args| {
        consists_of(vm, args, char::is_numeric)
    })
    .on_text(All(char::is_numeric)),
    Builtin::new(
        "str.isalnum(self)",
        "Whether it is all letters and numerals, and not empty.",
        |vm, args| consists_of(vm, args, is_alphanumeric),
    )
    .on_text(All(is_alphanumeric)),
    Builtin::new("str.isprint(self)", "Whether every character prints.", characters::isprint)
        .on_text(Gives(Core::Bool)),
    Builtin::new("str.isident(self)", "Whether it is spelled like a name.", characters::isident)
        .on_text(Gives(Core::Bool)),
    Builtin::new(
        "str.startswith(self, prefix, start=none, end=none)",
        "Whether it starts with a str, or with one of a tuple.",
        search::startswith,
    )
    .on_text(StartsWith),
    Builtin::new(
        "str.endswith(self, suffix, start=none, end=none)",
        "Whether it ends with a str, or with one of a tuple.",
        search::endswith,
    )
    .on_text(EndsWith),
    Builtin::new(
        "str.find(self, sub, start=none, end=none)",
        "The index of the first sub, or -1.",
        search::find,
    )
    .on_text(Gives(Core::Int)),
    Builtin::new(
        "str.rfind(self, sub, start=none, end=none)",
        "The index of the last sub, or -1.",
        search::rfind,
    )
    .on_text(Gives(Core::Int)),
    Builtin::new(
        "str.index(self, sub, start=none, end=none)",
        "The index of the first sub, or ValError.",
        search::index,
    ),
    Builtin::new(
        "str.count(self, sub, start=none, end=none)",
        "How often sub occurs, without overlaps.",
        search::count,
    )
    .on_text(Gives(Core::Int)),
    Builtin::new(
        "str.replace(self, sub, by, limit=none)",
        "The text with each sub replaced.",
        search::replace,
    )
    .on_text(Gives(Core::Str)),
    Builtin::new("str.join(self, objs)", "The text of each item, with this between.", split::join),
    Builtin::new(
        "str.split(self, by=none, limit=none)",
        "The parts between separators: a str, any of a tuple, or runs of whitespace.",
        split::split,
    )
    .on_text(Gives(Core::List)),
    Builtin::new("str.lines(self)", "The lines, without their endings.", split::lines)
        .on_text(Gives(Core::List)),
    Builtin::new(
        "str.trim(self, chars=none)",
        "The text without whitespace, or these characters, at either end.",
        split::trim::<true, true>,
    )
    .on_text(Gives(Core::Str)),
    Builtin::new("str.ltrim(self, chars=none)", "Trims the start.", split::trim::<true, false>)
        .on_text(Gives(Core::Str)),
    Builtin::new("str.rtrim(self, chars=none)", "Trims the end.", split::trim::<false, true>)
        .on_text(Gives(Core::Str)),
    Builtin::new("str.encode(self, encoding='utf-8')", "The text as bytes.", encoding::str_encode),
];

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("tp", args[0])?;
    let text = match args.get(1) {
        None => vm.new_str(""),
        Some(_) if given(args, 2).is_some() => encoding::bytes_decode(vm, &args[1..])?,
        Some(&value) => plain_str(vm, value)?,
    };
    vm.as_subtype(ty, text)
}

fn str(vm: &mut Vm, args: &[Value]) -> Res {
    let text = vm.expect_str("self", args[0])?;
    part_of(vm, text, text.as_str())
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let (text, mut out) = (vm.expect_str("self", args[0])?, String::new());
    write_quoted(vm, &mut out, text.as_str())?;
    vm.try_str(&out)
}

fn hash(vm: &mut Vm, args: &[Value]) -> Res {
    let text = vm.expect_str("self", args[0])?;
    Ok(sequence::hash(vm, text.as_bytes()))
}

fn len(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(Value::size(vm.expect_str("self", args[0])?.len()))
}

fn iter(vm: &mut Vm, args: &[Value]) -> Res {
    let iterator = args[0].as_string().and_then(|text| vm.sequence_iterator(text.value()));
    iterator.ok_or_else(|| vm.wrong_type("self", "a str", args[0]))
}

fn getelem(vm: &mut Vm, args: &[Value]) -> Res {
    let text = vm.expect_str("self", args[0])?;
    if let Some(bounds) = args[1].as_slice() {
        return slice(vm, text, bounds);
    }
    let index = vm.expect_position(args[1], || text.len())?;
    Ok(text.char_at(vm, index).unwrap_or(Value::NONE))
}

fn slice(vm: &mut Vm, text: Gc<Str>, slice: Gc<Slice>) -> Res {
    let bounds = slice_bounds(vm, slice, || text.len())?;
    let (start, step, count) = (bounds.start, bounds.step, bounds.count);
    let span = |vm: &mut Vm, first: usize, count: usize| {
        &text.as_str()[text.byte_offset(vm, first)..text.byte_offset(vm, first + count)]
    };
    if step == 1 || count == 0 {
        let part = span(vm, start, count);
        return part_of(vm, text, part);
    }
    if step == -1 {
        let part = span(vm, start + 1 - count, count);
        return reversed(vm, part);
    }
    vm.build_str(|vm, out| {
        make_room(vm, out, count)?;
        if text.is_ascii() {
            out.extend(bounds.positions().map(|index| char::from(text.as_bytes()[index])));
            return Ok(());
        }
        bounds.positions().try_for_each(|index| {
            let character = span(vm, index, 1);
            append(vm, out, character)
        })
    })
}

/// `text[::-1]`
pub fn reversed(vm: &mut Vm, text: &str) -> Res {
    if text.is_ascii() {
        return vm.changed_ascii(text, <[u8]>::reverse);
    }
    vm.build_str(|vm, out| {
        make_room(vm, out, text.len())?;
        out.extend(text.chars().rev());
        Ok(())
    })
}

fn add(vm: &mut Vm, args: &[Value]) -> Res {
    if args.iter().all(|arg| arg.as_string().is_none()) {
        return Ok(Value::UNDEFINED);
    }
    let mut text_of = |value: Value| match value.as_string() {
        Some(text) => Ok(text),
        None => plain_str(vm, value).and_then(|text| vm.to_str(text)),
    };
    let (left, right) = (text_of(args[0])?, text_of(args[1])?);
    vm.concat(left, right)
}

fn mul(vm: &mut Vm, args: &[Value]) -> Res {
    let (text, count) = match (args[0].as_str(), args[1].as_str()) {
        (Some(text), _) => (text, args[1]),
        (_, Some(text)) => (text, args[0]),
        _ => return Ok(Value::UNDEFINED),
    };
    repeated(vm, text, count)
}

/// `text * count`
pub fn repeated(vm: &mut Vm, text: &str, count: Value) -> Res {
    let count = sequence::repetitions(vm, text.len(), count)?;
    let Some(total) = count.map(|count| count * text.len()) else { return Ok(Value::UNDEFINED) };
    vm.build_str(|_, out| {
        out.reserve_exact(total);
        out.push_str(&text[..total.min(text.len())]);
        while out.len() < total {
            out.extend_from_within(..out.len().min(total - out.len()));
        }
        Ok(())
    })
}

fn modulo(vm: &mut Vm, args: &[Value]) -> Res {
    let Some(format) = args[0].as_str() else { return Ok(Value::UNDEFINED) };
    match args[1].as_tuple() {
        Some(tuple) => printf::sprintf(vm, format, tuple.as_slice()),
        None => printf::sprintf(vm, format, &args[1..]),
    }
}
