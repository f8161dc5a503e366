//! The type `logger`. One name is one logger, so any module can set the level of another's.

use std::cell::Cell;

use foldhash::HashMap;
use ksjit_runtime::{Builtin, Core, Kept, Obj, Payload, Res, Slot, Type, TypeDef, Value, Vm, fail};

use crate::text::write_str;

const LEVELS: [(&str, i64); 6] =
    [("TRACE", 10), ("DEBUG", 20), ("INFO", 30), ("WARN", 40), ("ERROR", 50), ("FATAL", 60)];
const WARN: usize = 3;

struct Logger {
    name: Slot,
    /// `None` while it follows the default.
    level: Cell<Option<i64>>,
}

impl Payload for Logger {}

#[derive(Default)]
struct Loggers {
    by_name: HashMap<String, Kept>,
    /// How many levels below `WARN` the default is.
    verbosity: usize,
}

/// Makes the default level one lower, as each `-v` does.
pub fn lower_default_log_level(vm: &mut Vm) {
    vm.state::<Loggers>().verbosity += 1;
}

pub(super) static LOGGER: TypeDef = TypeDef::new(
    "logger",
    "Writes messages at or above its level to stderr. logger(name) is the one with that name.",
    &[
        Builtin::new("logger.__new(tp, *args)", "Finds or makes a logger.", new),
        Builtin::new("logger.__init(self, name='')", "Sets the name.", |vm, args| {
            let logger = expect_logger(vm, args[0])?;
            if let Some(&name) = args.get(1) {
                let name = vm.expect_str("name", name)?;
                logger.name.set(vm, name.value());
            }
            Ok(Value::NONE)
        }),
        Builtin::new("logger.__repr(self)", "Such as logger('net').", |vm, args| {
            let name = expect_logger(vm, args[0])?.name.get();
            let name = vm.repr(name)?;
            vm.try_str(&format!("{}({})", vm.type_of(args[0]), name.as_str()))
        }),
        Builtin::new("logger.name", "The name.", |vm, args| {
            Ok(expect_logger(vm, args[0])?.name.get())
        }),
        Builtin::new("logger.level", "The lowest level that is written.", level).writable(),
        Builtin::new("logger.trace(self, *objs)", "Writes at level TRACE.", log::<0>),
        Builtin::new("logger.debug(self, *objs)", "Writes at level DEBUG.", log::<1>),
        Builtin::new("logger.info(self, *objs)", "Writes at level INFO.", log::<2>),
        Builtin::new("logger.warn(self, *objs)", "Writes at level WARN.", log::<3>),
        Builtin::new("logger.error(self, *objs)", "Writes at level ERROR.", log::<4>),
        Builtin::new("logger.fatal(self, *objs)", "Writes at level FATAL.", log::<5>),
    ],
)
.setup(|vm, ty| {
    let levels = vm.type_for(&LEVELS_ENUM);
    vm.define_type_attr(ty, "levels", levels.value());
});

static LEVELS_ENUM: TypeDef = TypeDef::new("logger.levels", "How much a message matters.", &[])
    .extends(Core::Enum)
    .setup(define_levels);

fn define_levels(vm: &mut Vm, ty: Type) {
    for (name, number) in LEVELS {
        let text = vm.literal(name);
        let member = vm.new_boxed(ty, Value::small(number), text);
        vm.define_type_attr(ty, name, member);
    }
}

fn expect_logger(vm: &mut Vm, value: Value) -> Res<Obj<Logger>> {
    vm.expect_self("a logger", value)
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, base) = (vm.expect_type("tp", args[0])?, vm.type_for(&LOGGER));
    vm.expect_subtype(ty, base)?;
    let name = args.get(1).copied().filter(|it| it.as_str().is_some());
    let name = name.unwrap_or_else(|| vm.literal(""));
    let key = name.as_str().filter(|_| ty == base);
    if let Some(&known) = key.and_then(|key| vm.state::<Loggers>().by_name.get(key)) {
        return Ok(vm.heap.kept(known));
    }
    let logger =
        vm.new_native(ty, Logger { name: Slot::new(name), level: Cell::new(None) }).value();
    if let Some(key) = key {
        let kept = vm.heap.keep_forever(logger);
        vm.heap.note_permanent(key.len() + 64);
        vm.state::<Loggers>().by_name.insert(key.to_owned(), kept);
    }
    Ok(logger)
}

fn threshold(vm: &mut Vm, logger: &Logger) -> i64 {
    let default = || LEVELS[WARN.saturating_sub(vm.state::<Loggers>().verbosity)].1;
    logger.level.get().unwrap_or_else(default)
}

fn level(vm: &mut Vm, args: &[Value]) -> Res {
    let logger = expect_logger(vm, args[0])?;
    if let Some(&new) = args.get(1) {
        let number = match new.as_str() {
            Some(text) => match LEVELS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
                Some(&(_, number)) => number,
                None => return fail!(vm, ValError, "Unknown level: {}", vm.describe(new)?),
            },
            None => vm.expect_i64("level", new)?,
        };
        logger.level.set(Some(number));
        return Ok(Value::NONE);
    }
    let number = threshold(vm, &logger);
    Ok(match LEVELS.iter().find(|level| level.1 == number) {
        Some((name, _)) => {
            let (levels, name) = (vm.type_for(&LEVELS_ENUM), vm.intern(name));
            vm.lookup(levels, name)
        }
        None => vm.int(number),
    })
}

fn log<const LEVEL: usize>(vm: &mut Vm, args: &[Value]) -> Res {
    let (logger, (label, number)) = (expect_logger(vm, args[0])?, LEVELS[LEVEL]);
    if number < threshold(vm, &logger) {
        return Ok(Value::NONE);
    }
    let (name, position) = (logger.name.get(), vm.calling_position());
    let mut line = format!("[{}:{label:<5}] [@{position}]", name.as_str().unwrap_or_default());
    for &object in &args[1..] {
        line.push(' ');
        write_str(vm, &mut line, object)?;
    }
    line.push('\n');
    vm.write_stderr(&line);
    Ok(Value::NONE)
}
