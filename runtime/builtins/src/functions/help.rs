//! `help`, which reads the declarations of builtins and the docstrings of scripts.

use ksjit_runtime::{Core, Module, Res, Type, Value, Vm};

use crate::object::{doc_of, signature_of};

pub(super) fn help(vm: &mut Vm, args: &[Value]) -> Res {
    let text = match args.first() {
        None => overview(vm),
        Some(&object) => match (signature_of(object), object.as_module()) {
            (Some(signature), _) => entry("", &signature, doc_of(object).as_deref()),
            (_, Some(module)) => module_page(vm, module),
            _ => type_page(vm, object.as_type().unwrap_or_else(|| vm.type_of(object))),
        },
    };
    vm.write_stdout(text.as_bytes()).map(|()| Value::NONE)
}

/// A heading, and under it a docstring without the indentation that it had in the source.
fn entry(indent: &str, heading: &str, doc: Option<&str>) -> String {
    let doc = doc.unwrap_or_default().trim();
    let margin_of = |line: &str| line.len() - line.trim_ascii_start().len();
    let margin = doc.lines().skip(1).filter(|it| !it.trim().is_empty()).map(margin_of).min();
    let mut text = format!("{indent}{heading}\n");
    for line in doc.lines() {
        let line = &line[margin_of(line).min(margin.unwrap_or(0))..];
        text += format!("{indent}    {line}").trim_end();
        text.push('\n');
    }
    text
}

fn type_doc(ty: &Type) -> Option<&str> {
    ty.def.map(|def| def.help).or(ty.doc.as_deref())
}

/// A member of a type or a module, with the first line of its docstring.
fn member(vm: &Vm, name: &str, value: Value) -> String {
    let (heading, doc) = match (signature_of(value), value.as_type()) {
        (Some(signature), _) => {
            let parameters = signature.find('(').map_or("", |at| &signature[at..]);
            (format!("{name}{parameters}"), doc_of(value))
        }
        (_, Some(ty)) => (format!("type {name}"), type_doc(&ty).map(str::to_owned)),
        _ => (format!("{name}: {}", vm.type_of(value)), None),
    };
    entry("  ", &heading, doc.as_deref().and_then(|doc| doc.trim().lines().next()))
}

fn type_page(vm: &mut Vm, ty: Type) -> String {
    let object = vm.core(Core::Object);
    let base = ty.base.filter(|&base| base != object).map(|base| format!(" extends {base}"));
    let mut text = entry("", &format!("type {ty}{}", base.unwrap_or_default()), type_doc(&ty));
    let mut listed = foldhash::HashSet::default();
    for owner in ty.ancestors().filter(|&owner| owner == ty || owner != object) {
        let unlisted = vm.own_type_attrs(owner).filter(|&(name, _)| listed.insert(name));
        let members: String = unlisted.map(|(name, it)| member(vm, vm.name(name), it)).collect();
        if !members.is_empty() {
            text += &if owner == ty { "\n".to_owned() } else { format!("\nFrom {owner}:\n") };
        }
        text += &members;
    }
    if ty.ancestors().any(|owner| owner.def.is_some_and(|def| def.iterable)) {
        text += "\nIt also has the methods of iterators: see help(iter([])).\n";
    }
    text
}

fn module_page(vm: &Vm, module: Module) -> String {
    let mut text = entry("", &format!("module {}", module.name), module.doc.borrow().as_deref());
    text.push('\n');
    let members = module.names().into_iter().filter_map(|name| Some((name, module.get(name)?)));
    text.extend(members.map(|(name, value)| member(vm, vm.name(name), value)));
    text
}

fn overview(vm: &Vm) -> String {
    let builtins = vm.builtins();
    let is_type =
        |name: &String| vm.find_name(name).and_then(|name| builtins.get(name)?.as_type()).is_some();
    let (types, others): (Vec<_>, _) = sorted_names(vm, builtins).into_iter().partition(is_type);
    let mut modules: Vec<_> = vm.config.modules.iter().map(|def| def.name.to_owned()).collect();
    modules.sort_unstable();
    let mut text = String::from("help(x) describes a function, a type, a module or any object.\n");
    for (title, names) in [("Functions", others), ("Types", types), ("Modules", modules)] {
        text += &format!("\n{title}:\n");
        text.extend(names.chunks(6).map(|row| format!("  {}\n", row.join(" "))));
    }
    text
}

pub(super) fn sorted_names(vm: &Vm, module: Module) -> Vec<String> {
    let mut names: Vec<_> = module.names().into_iter().map(|it| vm.name(it).to_owned()).collect();
    names.sort_unstable();
    names
}
