//! "Did you mean": what a script's author may have had in mind for a name that was not found.
//!
//! A habit from another language is looked up in a table. Anything else is taken for a typing
//! mistake, and compared with the names that were in reach. None of this costs anything until an
//! exception is reported.

use crate::object::Proto;
use crate::ops::attribute_names;
use crate::{Core, Module, Value, Vm};

const KEYWORDS: [&str; 7] = ["true", "false", "none", "ret", "cont", "break", "throw"];

pub(super) fn hint(vm: &mut Vm, exception: Value) -> Option<String> {
    let (scope, name) = vm.missing(exception)?;
    let name = name.as_str()?;
    let meant = if let Some(proto) = scope.as_proto() {
        variable(vm, proto, name)
    } else if vm.is_instance(exception, Core::ImportError) {
        import(vm, scope.as_module(), name)
    } else {
        attribute(vm, scope, name)
    };
    Some(format!("did you mean '{}'?", meant?))
}

fn variable(vm: &Vm, proto: &Proto, name: &str) -> Option<String> {
    if let Some(meant) = variable_habit(name) {
        return Some(meant.to_owned());
    }
    if proto.locals.iter().any(|local| local == name) {
        // It is spelled right, and has no value yet.
        return None;
    }
    let module = module_habit(name).unwrap_or(name);
    if vm.config.modules.iter().any(|def| def.name == module) {
        return Some(format!("import {module}"));
    }
    let globals = proto.module.names().into_iter().chain(vm.builtins().names());
    let names = proto.locals.iter().map(String::as_str).chain(globals.map(|it| vm.name(it)));
    closest(name, names.chain(KEYWORDS)).or_else(|| {
        let has_it = |def: &&&crate::ModuleDef| {
            def.functions.iter().copied().flatten().any(|function| function.name() == name)
        };
        vm.config.modules.iter().find(has_it).map(|def| format!("from {} import {name}", def.name))
    })
}

fn attribute(vm: &mut Vm, object: Value, name: &str) -> Option<String> {
    let names = attribute_names(vm, object);
    let has = |wanted: &str| names.iter().any(|it| it == wanted);
    let habit = match name {
        "length" | "size" | "len" if has("__len") => Some("len(x)"),
        "contains" | "includes" | "has" | "has_key" if has("__contains") => Some("item in x"),
        "toString" | "to_string" | "to_s" => Some("str(x)"),
        "copy" | "clone" => Some("copy(x)"),
        "format" if object.as_str().is_some() => Some("text % args"),
        "__class__" => Some("type(x)"),
        _ => attribute_habits(name).iter().copied().find(|it| has(it)),
    };
    let special = name.strip_suffix("__").filter(|it| has(it));
    let is_special = name.starts_with('_');
    let candidates =
        names.iter().map(String::as_str).filter(|it| is_special || !it.starts_with("__"));
    habit.or(special).map(str::to_owned).or_else(|| closest(name, candidates))
}

fn import(vm: &mut Vm, parent: Option<Module>, name: &str) -> Option<String> {
    if let Some(parent) = parent {
        return attribute(vm, parent.value(), name);
    }
    if let Some(meant) = module_habit(name) {
        return Some(meant.to_owned());
    }
    let entries =
        vm.config.search_path.iter().filter_map(|folder| folder.read_dir().ok()).flatten();
    let mut files: Vec<String> = entries
        .filter_map(|entry| {
            let path = entry.ok()?.path();
            let is_module =
                path.extension().is_some_and(|it| it == "ks") || path.join("__main.ks").is_file();
            Some(path.file_stem().filter(|_| is_module)?.to_str()?.to_owned())
        })
        .collect();
    files.sort_unstable();
    let builtin = vm.config.modules.iter().map(|def| def.name);
    closest(name, files.iter().map(String::as_str).chain(builtin))
}

/// The first of the candidates that are fewest edits from `name`, if that is few for its length.
/// Case counts only to break ties.
fn closest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    let length = name.chars().count();
    if length > 100 {
        return None;
    }
    let (lowercase, allowed) = (name.to_lowercase(), (length / 3).min(3));
    candidates
        .filter(|&it| it != name && it.chars().count().abs_diff(length) <= allowed)
        .map(|it| (strsim::osa_distance(&lowercase, &it.to_lowercase()), it))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, it)| (distance, strsim::osa_distance(name, it)))
        .map(|(_, it)| it.to_owned())
}

fn variable_habit(name: &str) -> Option<&'static str> {
    Some(match name {
        "return" => "ret",
        "continue" => "cont",
        "raise" => "throw",
        "pass" => "...",
        "def" | "function" | "fn" | "lambda" => "func",
        "class" | "typeof" => "type",
        "True" => "true",
        "False" => "false",
        "None" | "null" | "nil" | "NULL" => "none",
        "NaN" => "nan",
        "Infinity" => "inf",
        "NotImplemented" => "undefined",
        "not" => "!",
        "this" => "self",
        "super" => "Base.method(self)",
        "isinstance" | "instanceof" => "isinst",
        "issubclass" => "issub",
        "println" | "puts" | "echo" | "console" => "print",
        "length" | "strlen" => "len",
        "xrange" => "range",
        "quit" => "exit",
        "String" | "tostring" => "str",
        "parseInt" => "int",
        "parseFloat" => "float",
        "ValueError" => "ValError",
        "AttributeError" => "AttrError",
        "AssertionError" => "AssertError",
        "ZeroDivisionError" | "ArithmeticError" => "MathError",
        "RuntimeError" | "NotImplementedError" => "Error",
        "StopIteration" => "OutOfIterException",
        "KeyboardInterrupt" => "InterruptException",
        "SystemExit" => "ExitException",
        "FileNotFoundError" => "OSError[2]",
        _ => return None,
    })
}

/// The first of these that the object has is suggested.
fn attribute_habits(name: &str) -> &'static [&'static str] {
    match name {
        "append" | "add" | "push" | "push_back" | "heappush" => &["push", "add"],
        "popleft" | "shift" => &["pop"],
        "strip" => &["trim"],
        "lstrip" | "trimStart" => &["ltrim"],
        "rstrip" | "trimEnd" => &["rtrim"],
        "splitlines" => &["lines"],
        "isdigit" | "isnumeric" => &["isnum"],
        "toUpperCase" | "upcase" => &["upper"],
        "toLowerCase" | "downcase" => &["lower"],
        "indexOf" => &["find", "index"],
        "entries" => &["items"],
        "reduce" => &["fold"],
        "message" | "msg" | "args" => &["what"],
        "search" | "test" => &["matches"],
        "fullmatch" => &["exact"],
        "getvalue" => &["get"],
        "loads" => &["parse"],
        "dumps" | "stringify" => &["dump"],
        "factorial" => &["fact"],
        "comb" => &["choose"],
        "random" => &["float"],
        "randint" | "randrange" => &["int"],
        "perf_counter" | "monotonic" => &["clock"],
        "getcwd" => &["cwd"],
        "environ" => &["getenv"],
        "__dict__" => &["__attr"],
        _ => &[],
    }
}

fn module_habit(name: &str) -> Option<&'static str> {
    Some(match name {
        "math" | "cmath" | "Math" => "m",
        "sys" | "subprocess" | "threading" | "pathlib" | "fs" => "os",
        "random" => "rand",
        "argparse" | "getopt" => "getarg",
        "datetime" => "time",
        "unittest" | "pytest" => "test",
        "collections" | "heapq" | "queue" => "util",
        "unicodedata" => "ucd",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn only_near_names_are_suggested() {
        let find = |name| closest(name, ["print", "printf", "x", "Total"].into_iter());
        assert_eq!(find("pirnt").as_deref(), Some("print"));
        assert_eq!(find("total").as_deref(), Some("Total"));
        assert_eq!(find("y"), None);
        assert_eq!(find("sprocket"), None);
    }
}
