//! The ways to get a stream on a file: `open` and `io.FileIO`, `io.RawIO`, and `io.fdopen`.

use std::cell::RefCell;
use std::fs::OpenOptions;
use std::rc::Rc;

use ksjit_runtime::os_name::name_to_text;
use ksjit_runtime::{Builtin, Res, TypeDef, Value, Vm, fail};

use super::acquire::{expect_descriptor, with_spare_descriptors};
use super::codec::Choice;
use super::descriptor::Descriptor;
use super::file::{OpenFile, flush_files};
use super::file_stream::{FileStream, as_file};
use super::path::{expect_path, path_error};
use super::request::Mode;
use super::stream::BASE_IO;

pub static FILE_IO: TypeDef = TypeDef::new(
    "io.FileIO",
    "A buffered stream on a file.",
    &[
        Builtin::new("io.FileIO.__new(tp, *args)", "Makes a stream that is not yet open.", new),
        Builtin::new(
            "io.FileIO.__init(self, src, mode='r', encoding=none)",
            "Opens the file at a path.",
            init,
        ),
        Builtin::new("io.FileIO.__repr(self)", "The type, the name and the mode.", repr),
        Builtin::new("io.FileIO.fileno", "The number of the file descriptor.", fileno),
        Builtin::new("io.FileIO.name", "The path that was opened.", name),
        Builtin::new("io.FileIO.mode", "The mode that it was opened in.", mode),
    ],
)
.extends_def(&BASE_IO);

pub static RAW_IO: TypeDef =
    TypeDef::new("io.RawIO", "A stream on a file whose writes are not buffered.", &[])
        .extends_def(&FILE_IO);

pub static FDOPEN: &[Builtin] = &[Builtin::new(
    "io.fdopen(fd, mode='r', encoding=none)",
    "A stream on an open descriptor, given by number or as another stream.",
    fdopen,
)];

pub(super) fn new_stream(vm: &mut Vm, def: &'static TypeDef, file: Rc<OpenFile>) -> Value {
    let ty = vm.type_for(def);
    vm.new_native(ty, FileStream(RefCell::new(Some(file)))).value()
}

pub(super) fn attach(
    vm: &mut Vm,
    name: &str,
    descriptor: Rc<Descriptor>,
    (mode, choice): (Mode, Choice),
    wants_buffer: bool,
) -> Res<Rc<OpenFile>> {
    OpenFile::new(name.to_owned(), descriptor, mode, choice, wants_buffer)
        .map_err(|error| path_error(vm, &error, "open", name.as_ref()))
}

/// A text stream on one end of a pipe. Its writes are not buffered, since the reader may be what
/// the script waits for next.
pub fn new_pipe_stream(vm: &mut Vm, name: &str, end: Rc<Descriptor>, writes: bool) -> Res {
    let mode = if writes { Mode::WRITE } else { Mode::READ };
    let file = attach(vm, name, end, (mode, Choice::BY_MARK), false)?;
    Ok(new_stream(vm, &RAW_IO, file))
}

/// The optional `mode` and `encoding` arguments.
fn expect_options(vm: &mut Vm, options: &[Value]) -> Res<(Mode, Choice)> {
    let mut mode = Mode::READ;
    if let Some(&given) = options.first() {
        let Some(parsed) = Mode::parse(vm.expect_str("mode", given)?.as_str()) else {
            let given = vm.describe(given)?;
            return fail!(
                vm,
                ValError,
                "Invalid mode {given}: use 'r', 'w' or 'a', then 'b' or '+'"
            );
        };
        mode = parsed;
    }
    match (options.get(1).filter(|encoding| !encoding.is_none()), mode.is_binary) {
        (None, true) => Ok((mode, Choice::BINARY)),
        (None, false) => Ok((mode, Choice::BY_MARK)),
        (Some(_), true) => {
            fail!(vm, ValError, "A stream in the binary mode '{mode}' has no encoding")
        }
        (Some(&encoding), false) => {
            let name = vm.expect_str("encoding", encoding)?;
            Ok((mode, Choice::named(vm, name.as_str())?))
        }
    }
}

pub(super) fn open(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.type_for(&FILE_IO);
    vm.construct(ty, args)
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, base) = (vm.expect_type("tp", args[0])?, vm.type_for(&FILE_IO));
    vm.expect_subtype(ty, base)?;
    Ok(vm.new_native(ty, FileStream::default()).value())
}

fn init(vm: &mut Vm, args: &[Value]) -> Res {
    let stream = vm.expect_self::<FileStream>("a file stream", args[0])?;
    let path = expect_path(vm, "src", args[1])?;
    let (mode, choice) = expect_options(vm, &args[2..])?;
    flush_files(vm)?;
    let mut options = OpenOptions::new();
    options.read(mode.reads).write(mode.writes).append(mode.appends);
    options.create(mode.letter != 'r').truncate(mode.letter == 'w');
    let opened = with_spare_descriptors(vm, |vm| vm.blocking(|| options.open(&path)))?;
    let file = opened.map_err(|error| path_error(vm, &error, "open", &path))?;
    let (descriptor, raw) = (Descriptor::new(vm, file), vm.type_for(&RAW_IO));
    let wants_buffer = !vm.type_of(args[0]).is_subtype_of(raw);
    let file = attach(vm, &name_to_text(path.as_ref()), descriptor, (mode, choice), wants_buffer)?;
    stream.0.replace(Some(file));
    Ok(Value::NONE)
}

fn fdopen(vm: &mut Vm, args: &[Value]) -> Res {
    let options = expect_options(vm, &args[1..])?;
    let descriptor = expect_descriptor(vm, "fd", args[0])?;
    flush_files(vm)?;
    descriptor.claim(vm);
    let file = attach(vm, &format!("<fd {}>", descriptor.number()), descriptor, options, true)?;
    Ok(new_stream(vm, &FILE_IO, file))
}

fn expect_file(vm: &mut Vm, value: Value) -> Res<Rc<OpenFile>> {
    vm.expect_self::<FileStream>("a file stream", value)?.file(vm)
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    vm.expect_self::<FileStream>("a file stream", args[0])?;
    let details = as_file(args[0]).map(|it| format!(" (src='{}', mode='{}')", it.name, it.mode));
    vm.try_str(&format!("<{}{}>", vm.type_of(args[0]), details.unwrap_or_default()))
}

fn fileno(vm: &mut Vm, args: &[Value]) -> Res {
    let file = expect_file(vm, args[0])?;
    file.expect_open(vm)?;
    Ok(Value::small(file.descriptor.number().into()))
}

fn name(vm: &mut Vm, args: &[Value]) -> Res {
    let file = expect_file(vm, args[0])?;
    vm.try_str(&file.name)
}

fn mode(vm: &mut Vm, args: &[Value]) -> Res {
    let file = expect_file(vm, args[0])?;
    Ok(vm.new_str(&file.mode.to_string()))
}
