//! `io.StringIO` and `io.BytesIO`, the types of the streams in memory.

use ksjit_runtime::{Builtin, Obj, Res, TypeDef, Value, Vm};

use super::memory::MemoryStream;
use super::request::Data;
use super::stream::BASE_IO;

pub static STRING_IO: TypeDef = TypeDef::new(
    "io.StringIO",
    "A stream on text in memory.",
    &[
        Builtin::new("io.StringIO.__new(tp, *args)", "Makes an empty stream.", |vm, args| {
            new(vm, args[0], &STRING_IO, true)
        }),
        Builtin::new("io.StringIO.__init(self, s='')", "Starts at the beginning of `s`.", init),
        Builtin::new("io.StringIO.get(self)", "All the text, wherever the position is.", get),
    ],
)
.extends_def(&BASE_IO);

pub static BYTES_IO: TypeDef = TypeDef::new(
    "io.BytesIO",
    "A stream on bytes in memory.",
    &[
        Builtin::new("io.BytesIO.__new(tp, *args)", "Makes an empty stream.", |vm, args| {
            new(vm, args[0], &BYTES_IO, false)
        }),
        Builtin::new("io.BytesIO.__init(self, b='')", "Starts at the beginning of `b`.", init),
        Builtin::new("io.BytesIO.get(self)", "All the bytes, wherever the position is.", get),
    ],
)
.extends_def(&BASE_IO);

fn new(vm: &mut Vm, ty: Value, def: &'static TypeDef, is_text: bool) -> Res {
    let (ty, base) = (vm.expect_type("tp", ty)?, vm.type_for(def));
    vm.expect_subtype(ty, base)?;
    Ok(vm.new_native(ty, MemoryStream::new(is_text)).value())
}

fn expect_stream(vm: &mut Vm, value: Value) -> Res<Obj<MemoryStream>> {
    vm.expect_self("a StringIO or a BytesIO", value)
}

fn init(vm: &mut Vm, args: &[Value]) -> Res {
    let stream = expect_stream(vm, args[0])?;
    stream.reset();
    let Some(&contents) = args.get(1) else { return Ok(Value::NONE) };
    match (contents.as_str(), contents.as_bytes()) {
        (Some(text), _) => stream.write(vm, Data::Text(text))?,
        (_, Some(bytes)) => stream.write(vm, Data::Bytes(bytes.as_bytes()))?,
        _ if stream.is_text() => return Err(vm.wrong_type("s", "a str", contents)),
        _ => return Err(vm.wrong_type("b", "bytes", contents)),
    }
    stream.seek(0);
    Ok(Value::NONE)
}

fn get(vm: &mut Vm, args: &[Value]) -> Res {
    expect_stream(vm, args[0])?.contents(vm)
}
