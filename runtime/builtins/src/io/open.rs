//! The ways to get a stream on a file: `open` and `io.FileIO`, `io.RawIO`, and `io.fdopen`.

use std::cell::RefCell;
use std::fmt;
use std::fs::OpenOptions;
use std::rc::Rc;

use ksjit_runtime::os_name::name_to_text;
use ksjit_runtime::{Builtin, Payload, Res, TypeDef, Value, Vm, fail};

use super::codec::Choice;
use super::file::FIRST_READ;
use super::{
    BASE_IO, Descriptor, OpenFile, expect_descriptor, expect_path, flush_files, path_error,
    with_spare_descriptors,
};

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

#[derive(Clone, Copy)]
pub(super) struct Mode {
    /// `r`, `w` or `a`.
    letter: char,
    pub reads: bool,
    pub writes: bool,
    pub appends: bool,
    pub is_binary: bool,
}

impl Mode {
    pub const READ: Mode = Mode::new('r', false, false);
    pub const WRITE: Mode = Mode::new('w', false, false);

    const fn new(letter: char, both_ways: bool, is_binary: bool) -> Mode {
        let (reads, writes) = (both_ways || letter == 'r', both_ways || letter != 'r');
        Mode { letter, reads, writes, appends: letter == 'a', is_binary }
    }

    fn parse(text: &str) -> Option<Mode> {
        let (letter, rest) = text.split_at_checked(1)?;
        let letter = letter.parse().ok().filter(|letter| "rwa".contains(*letter))?;
        matches!(rest, "" | "+" | "b" | "t" | "b+" | "+b" | "t+" | "+t")
            .then(|| Mode::new(letter, rest.contains('+'), rest.contains('b')))
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let binary = if self.is_binary { "b" } else { "" };
        let both_ways = if self.reads && self.writes { "+" } else { "" };
        write!(f, "{}{binary}{both_ways}", self.letter)
    }
}

/// What an `io.FileIO` holds: nothing until its `__init` has run.
#[derive(Default)]
pub(super) struct FileStream(RefCell<Option<Rc<OpenFile>>>);

impl FileStream {
    #[inline]
    pub fn file(&self, vm: &mut Vm) -> Res<Rc<OpenFile>> {
        match self.0.borrow().clone() {
            Some(file) => Ok(file),
            None => fail!(vm, IOError, "The stream was never opened by 'io.FileIO.__init'"),
        }
    }
}

impl Payload for FileStream {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        self.file(vm)?.read_line(vm)
    }

    fn external_bytes(&self) -> usize {
        FIRST_READ
    }
}

/// The file of an `io.FileIO`.
pub fn as_file(value: Value) -> Option<Rc<OpenFile>> {
    value.as_native::<FileStream>()?.0.borrow().clone()
}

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
