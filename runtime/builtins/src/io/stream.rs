//! `io.BaseIO`: the methods that all streams have, whether on a file or in memory.

use std::rc::Rc;

use ksjit_runtime::{Builtin, Obj, Res, TypeDef, Value, Vm, fail};

use super::file::OpenFile;
use super::file_stream::FileStream;
use super::memory::MemoryStream;
use super::request::{Data, Whence};
use crate::text;

pub static BASE_IO: TypeDef = TypeDef::new(
    "io.BaseIO",
    "The base of all streams. Iterating one gives its lines, without their endings.",
    &[
        Builtin::new(
            "io.BaseIO.read(self, n=none)",
            "Up to `n` characters or bytes, or all.",
            read,
        ),
        Builtin::new("io.BaseIO.write(self, x)", "Writes bytes, or anything else as text.", write),
        Builtin::new("io.BaseIO.printf(self, fmt, *args)", "Writes as the format says.", printf),
        Builtin::new("io.BaseIO.flush(self)", "Hands buffered writes to the system.", flush),
        Builtin::new(
            "io.BaseIO.seek(self, pos, whence=io.Seek.SET)",
            "Moves to a position, counted from the start, the current one or the end.",
            seek,
        ),
        Builtin::new("io.BaseIO.tell(self)", "The position, in characters or bytes.", tell),
        Builtin::new(
            "io.BaseIO.trunc(self, n=0)",
            "Keeps the first `n` characters or bytes.",
            trunc,
        ),
        Builtin::new("io.BaseIO.eof(self)", "Whether nothing is left to read.", eof),
        Builtin::new("io.BaseIO.close(self)", "Flushes the stream, and ends its use.", close),
        Builtin::new("io.BaseIO.__next(self)", "The next line, without its ending.", next),
    ],
)
.iterable();

enum Stream {
    File(Rc<OpenFile>),
    Memory(Obj<MemoryStream>),
}

/// The receiver of a method that needs the stream to be open.
#[inline]
fn expect_stream(vm: &mut Vm, value: Value) -> Res<Stream> {
    if let Some(stream) = value.as_native::<FileStream>() {
        return stream.file(vm).map(Stream::File);
    }
    if let Some(stream) = value.as_native::<MemoryStream>() {
        return stream.expect_open(vm).map(|()| Stream::Memory(stream));
    }
    if is_scripted(vm, value) {
        return fail!(vm, IOError, "'{}' streams do not support this", vm.type_of(value));
    }
    Err(vm.wrong_type("self", "a stream", value))
}

/// Whether it is of a type that extends `io.BaseIO` directly, and so has no data of its own.
fn is_scripted(vm: &mut Vm, value: Value) -> bool {
    let base = vm.type_for(&BASE_IO);
    value.as_instance().is_some() && vm.type_of(value).is_subtype_of(base)
}

fn write_data(vm: &mut Vm, stream: Value, data: Data) -> Res<()> {
    match expect_stream(vm, stream)? {
        Stream::File(file) => file.write(vm, data),
        Stream::Memory(memory) => memory.write(vm, data),
    }
}

/// Writes to a stream, or to any other object by its `write` method.
pub(super) fn write_text(vm: &mut Vm, target: Value, text: &str) -> Res<()> {
    let is_builtin = target.as_cell().is_some_and(|cell| !cell.is_extended())
        && (target.as_native::<FileStream>().is_some()
            || target.as_native::<MemoryStream>().is_some());
    if is_builtin {
        return write_data(vm, target, Data::Text(text));
    }
    let (name, text) = (vm.intern("write"), vm.try_str(text)?);
    vm.call_method(target, name, &[text]).map(drop)
}

fn read(vm: &mut Vm, args: &[Value]) -> Res {
    let most = match args.get(1).filter(|most| !most.is_none()) {
        Some(&most) => usize::try_from(vm.expect_i64("n", most)?).ok(),
        None => None,
    };
    match expect_stream(vm, args[0])? {
        Stream::File(file) => file.read(vm, most),
        Stream::Memory(memory) => memory.read(vm, most),
    }
}

fn write(vm: &mut Vm, args: &[Value]) -> Res {
    if let Some(bytes) = args[1].as_bytes() {
        write_data(vm, args[0], Data::Bytes(bytes.as_bytes()))?;
    } else {
        let text = vm.to_str(args[1])?;
        write_data(vm, args[0], Data::Text(text.as_str()))?;
    }
    Ok(Value::NONE)
}

fn printf(vm: &mut Vm, args: &[Value]) -> Res {
    let format = vm.expect_str("fmt", args[1])?;
    vm.with_line(|vm, line| {
        text::printf(vm, line, format.as_str(), &args[2..])?;
        write_text(vm, args[0], line)?;
        Ok(Value::NONE)
    })
}

fn flush(vm: &mut Vm, args: &[Value]) -> Res {
    if !is_scripted(vm, args[0])
        && let Stream::File(file) = expect_stream(vm, args[0])?
    {
        file.flush(vm)?;
    }
    Ok(Value::NONE)
}

fn seek(vm: &mut Vm, args: &[Value]) -> Res {
    let distance = vm.expect_i64("pos", args[1])?;
    let whence = match args.get(2).map_or(Ok(0), |&whence| vm.expect_i64("whence", whence))? {
        0 => Whence::Start,
        1 => Whence::Current,
        2 => Whence::End,
        other => return fail!(vm, ValError, "Invalid 'whence' {other}: use a member of io.Seek"),
    };
    let stream = expect_stream(vm, args[0])?;
    let origin = match &stream {
        Stream::File(file) => file.origin(vm, whence)?,
        Stream::Memory(memory) => memory.origin(whence),
    };
    let position = (origin as i64).saturating_add(distance);
    if position < 0 {
        return fail!(vm, ValError, "Cannot seek to {position}, which is before the start");
    }
    match stream {
        Stream::File(file) => file.seek(vm, position as u64)?,
        Stream::Memory(memory) => memory.seek(position as usize),
    }
    Ok(Value::NONE)
}

fn tell(vm: &mut Vm, args: &[Value]) -> Res {
    let position = match expect_stream(vm, args[0])? {
        Stream::File(file) => file.tell(vm)?,
        Stream::Memory(memory) => memory.origin(Whence::Current),
    };
    Ok(vm.int(position as i64))
}

fn trunc(vm: &mut Vm, args: &[Value]) -> Res {
    let length = args.get(1).map_or(Ok(0), |&length| vm.expect_i64("n", length))?;
    if length < 0 {
        return fail!(vm, ValError, "Cannot truncate to the negative length {length}");
    }
    match expect_stream(vm, args[0])? {
        Stream::File(file) => file.truncate(vm, length as u64)?,
        Stream::Memory(memory) => memory.truncate(length as usize),
    }
    Ok(Value::NONE)
}

fn eof(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(Value::bool(match expect_stream(vm, args[0])? {
        Stream::File(file) => file.is_at_end(vm)?,
        Stream::Memory(memory) => memory.is_at_end(),
    }))
}

fn close(vm: &mut Vm, args: &[Value]) -> Res {
    if let Some(memory) = args[0].as_native::<MemoryStream>() {
        memory.close();
    } else if !is_scripted(vm, args[0])
        && let Stream::File(file) = expect_stream(vm, args[0])?
    {
        file.close(vm)?;
    }
    Ok(Value::NONE)
}

fn next(vm: &mut Vm, args: &[Value]) -> Res {
    expect_stream(vm, args[0])?;
    match vm.advance_native(args[0]).transpose()?.flatten() {
        Some(line) => Ok(line),
        None => fail!(vm, OutOfIterException, "The stream has no more lines"),
    }
}
