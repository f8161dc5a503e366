//! Module `getarg`: a script declares its command line, and gets it back as an object.

mod parse;
mod usage;

use std::cell::RefCell;

use ksjit_builtins::object::expect_name;
use ksjit_runtime::{
    Builtin, Gc, List, ModuleDef, Obj, Payload, Res, Sym, TypeDef, Value, Vm, fail,
};

pub static MODULE: ModuleDef = ModuleDef {
    name: "getarg",
    help: "Parses command-line arguments.",
    functions: &[],
    types: &[&PARSER],
    setup: None,
};

static PARSER: TypeDef = TypeDef::new(
    "getarg.Parser",
    "A description of a command line. It has -h, --help and --version from the start.",
    &[
        Builtin::new("getarg.Parser.__new(tp, *args)", "Makes an empty parser.", new),
        Builtin::new(
            "getarg.Parser.__init(self, name, version='', doc='', authors=())",
            "Sets what --help and --version say.",
            init,
        ),
        Builtin::new(
            "getarg.Parser.flag(self, name, opts, doc='', action=none)",
            "Adds an option with no value, which counts its uses.",
            flag,
        ),
        Builtin::new(
            "getarg.Parser.opt(self, name, opts, doc='', trans=str, default=undefined)",
            "Adds an option with a value. With no default, it is required.",
            opt,
        ),
        Builtin::new(
            "getarg.Parser.pos(self, name, doc='', num=1, trans=str)",
            "Adds num positional arguments; -1 is any number. Unless num is 1, they form a list.",
            pos,
        ),
        Builtin::new(
            "getarg.Parser.parse(self, args=os.argv)",
            "An object with an attribute for each argument. args[0] is the program.",
            parse::parse,
        ),
        Builtin::new("getarg.Parser.help(self)", "The text that --help prints.", |vm, args| {
            let parser = expect_parser(vm, args[0])?;
            let text = usage::help(vm, &parser)?;
            vm.try_str(&text)
        }),
    ],
)
.open();

struct Parser {
    about: RefCell<About>,
    arguments: RefCell<Vec<Argument>>,
    /// The function and the default of each argument in turn, where the collector sees them.
    values: Gc<List>,
}

impl Payload for Parser {}

#[derive(Clone, Default)]
struct About {
    name: String,
    version: String,
    doc: String,
    authors: Vec<String>,
}

#[derive(Clone)]
struct Argument {
    name: Sym,
    role: Role,
    spellings: Vec<String>,
    doc: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Flag,
    Valued,
    /// So many positional arguments.
    Exactly(usize),
    /// The positional arguments that the others leave.
    Rest,
}

impl Parser {
    /// The action or the conversion of the argument at `index`, if it has one.
    fn function(&self, index: usize) -> Option<Value> {
        self.values.get(2 * index).filter(|it| !it.is_none())
    }

    fn default(&self, index: usize) -> Option<Value> {
        self.values.get(2 * index + 1).filter(|&it| it != Value::UNDEFINED)
    }
}

fn expect_parser(vm: &mut Vm, value: Value) -> Res<Obj<Parser>> {
    vm.expect_self("a getarg.Parser", value)
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, base) = (vm.expect_type("tp", args[0])?, vm.type_for(&PARSER));
    vm.expect_subtype(ty, base)?;
    let (about, arguments) = Default::default();
    let parser = Parser { about, arguments, values: vm.empty_list() };
    Ok(vm.new_native(ty, parser).value())
}

/// The `str` of an optional argument.
fn text(vm: &mut Vm, value: Option<&Value>) -> Res<String> {
    match value.filter(|it| !it.is_none()) {
        Some(&value) => Ok(vm.to_str(value)?.as_str().to_owned()),
        None => Ok(String::new()),
    }
}

/// The items of an iterable as text. A str counts as one item.
fn texts(vm: &mut Vm, value: Value) -> Res<Vec<String>> {
    if let Some(one) = value.as_str() {
        return Ok(vec![one.to_owned()]);
    }
    let (items, mut total) = (vm.collect_list(value)?, 0);
    let convert = |item| {
        let item = vm.to_str(item)?;
        total += item.as_bytes().len() + size_of::<String>();
        vm.reserve(total).map(|()| item.as_str().to_owned())
    };
    items.iter().map(convert).collect()
}

fn init(vm: &mut Vm, args: &[Value]) -> Res {
    let parser = expect_parser(vm, args[0])?;
    let authors = args.get(4).filter(|it| !it.is_none()).map(|&it| texts(vm, it)).transpose()?;
    parser.about.replace(About {
        name: text(vm, args.get(1))?,
        version: text(vm, args.get(2))?,
        doc: text(vm, args.get(3))?,
        authors: authors.unwrap_or_default(),
    });
    Ok(Value::NONE)
}

fn callback(vm: &mut Vm, parameter: &str, value: Option<&Value>) -> Res {
    match value.copied().unwrap_or(Value::NONE) {
        function if function.is_none() || vm.is_callable(function) => Ok(function),
        other => Err(vm.wrong_type(parameter, "callable", other)),
    }
}

fn flag(vm: &mut Vm, args: &[Value]) -> Res {
    let action = callback(vm, "action", args.get(4))?;
    add_option(vm, args, Role::Flag, [action, Value::ZERO])
}

fn opt(vm: &mut Vm, args: &[Value]) -> Res {
    let convert = callback(vm, "trans", args.get(4))?;
    add_option(vm, args, Role::Valued, [convert, args.get(5).copied().unwrap_or(Value::UNDEFINED)])
}

fn add_option(vm: &mut Vm, args: &[Value], role: Role, values: [Value; 2]) -> Res {
    let (name, spellings) = (expect_name(vm, args[1])?, texts(vm, args[2])?);
    let is_valid = |it: &str| it.starts_with('-') && it != "-" && it != "--" && !it.contains('=');
    if spellings.is_empty() || !spellings.iter().all(|it| is_valid(it)) {
        let given = vm.describe(args[2])?;
        return fail!(vm, ValError, "Expected spellings such as '-n' or '--num', but got {given}");
    }
    let doc = text(vm, args.get(3))?;
    add(vm, args[0], Argument { name, role, spellings, doc }, values)
}

fn pos(vm: &mut Vm, args: &[Value]) -> Res {
    let (name, doc) = (expect_name(vm, args[1])?, text(vm, args.get(2))?);
    let role = match args.get(3).map_or(Ok(1), |&count| vm.expect_i64("num", count))? {
        -1 => Role::Rest,
        count @ 0.. => Role::Exactly(count as usize),
        count => return fail!(vm, ValError, "Expected 'num' to be -1 or more, but got {count}"),
    };
    let values = [callback(vm, "trans", args.get(4))?, Value::UNDEFINED];
    add(vm, args[0], Argument { name, role, spellings: Vec::new(), doc }, values)
}

fn add(vm: &mut Vm, parser: Value, new: Argument, values: [Value; 2]) -> Res {
    let parser = expect_parser(vm, parser)?;
    let clash = parser.arguments.borrow().iter().find_map(|old| {
        if old.name == new.name {
            Some(format!("There is already an argument named '{}'", vm.name(new.name)))
        } else if old.role == Role::Rest && new.role == Role::Rest {
            Some("Only one positional argument can take any number of values".to_owned())
        } else {
            let taken = new.spellings.iter().find(|it| old.spellings.contains(it))?;
            Some(format!("There is already an option '{taken}'"))
        }
    });
    if let Some(message) = clash {
        return fail!(vm, ValError, "{message}");
    }
    parser.values.extend_from_slice(vm, &values)?;
    parser.arguments.borrow_mut().push(new);
    Ok(Value::NONE)
}
