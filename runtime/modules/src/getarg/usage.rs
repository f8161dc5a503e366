//! The texts of `--help` and `--version`.

use ksjit_runtime::{Res, Vm};

use super::{Parser, Role};

pub(super) fn version(parser: &Parser) -> String {
    let about = parser.about.borrow();
    format!("{} {}\n", about.name, about.version)
}

/// One line, with no ending.
pub(super) fn synopsis(vm: &Vm, parser: &Parser) -> String {
    let mut line = format!("usage: {} [options]", parser.about.borrow().name);
    for (index, argument) in parser.arguments.borrow().iter().enumerate() {
        let name = vm.name(argument.name);
        line += &match (argument.role, argument.spellings.first()) {
            (Role::Valued, Some(spelling)) if parser.default(index).is_none() => {
                format!(" {spelling} {}", name.to_uppercase())
            }
            (Role::Exactly(count @ ..4), _) => format!(" {name}").repeat(count),
            (Role::Exactly(count), _) => format!(" {name}{{{count}}}"),
            (Role::Rest, _) => format!(" [{name}...]"),
            _ => continue,
        };
    }
    line
}

pub(super) fn help(vm: &mut Vm, parser: &Parser) -> Res<String> {
    // Copies, since showing a default can run script code.
    let (about, arguments) = (parser.about.borrow().clone(), parser.arguments.borrow().clone());
    let (mut positional, mut options) = (Vec::new(), Vec::new());
    for (index, argument) in arguments.iter().enumerate() {
        let (name, mut doc) = (vm.name(argument.name).to_owned(), argument.doc.clone());
        let spellings = argument.spellings.join(", ");
        match argument.role {
            Role::Flag => options.push((spellings, doc)),
            Role::Valued => {
                if let Some(default) = parser.default(index).filter(|it| !it.is_none()) {
                    doc += &format!(" (default: {})", vm.describe(default)?);
                }
                options.push((format!("{spellings} {}", name.to_uppercase()), doc));
            }
            Role::Exactly(_) | Role::Rest => positional.push((name, doc)),
        }
    }
    let is_free =
        |spelling: &&str| !arguments.iter().flat_map(|it| &it.spellings).any(|it| it == spelling);
    for (spellings, doc) in
        [(&["-h", "--help"][..], "Show this help"), (&["--version"], "Show the version")]
    {
        let free: Vec<_> = spellings.iter().copied().filter(is_free).map(str::to_owned).collect();
        options.extend((!free.is_empty()).then(|| (free.join(", "), doc.to_owned())));
    }

    let width = positional.iter().chain(&options).map(|row| row.0.chars().count()).max();
    let width = width.unwrap_or(0).min(32);
    let mut sections = vec![synopsis(vm, parser), about.doc.trim().to_owned()];
    for (title, rows) in [("arguments:", positional), ("options:", options)] {
        let line = |(left, doc): &(String, String)| {
            format!("\n  {left:width$}  {}", doc.trim()).trim_end().to_owned()
        };
        if !rows.is_empty() {
            sections.push(title.to_owned() + &rows.iter().map(line).collect::<String>());
        }
    }
    if !about.authors.is_empty() {
        sections.push(format!("authors: {}", about.authors.join(", ")));
    }
    sections.retain(|section| !section.is_empty());
    Ok(sections.join("\n\n") + "\n")
}
