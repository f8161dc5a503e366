//! Which types have a pointer to a cell in them.
//!
//! A type of the core has one unless it is listed here. A type of the crate at hand has one if some
//! function makes it out of something that does.

use std::collections::HashSet;

use crate::mir::{BORROWED_TEXT, Body, names};

/// The types and modules of the core that hold no cell.
const PLAIN: &str = "Builtin Core Intrinsic Kept Kind ModuleDef Part ShapeId Span Sym Thrown TypeDef \
                     Vm format_spec inherited operator";

#[derive(Default)]
pub struct Holders {
    values: Set,
    /// Those with a `&str` or a `&[u8]`, which may point into a cell.
    text: Set,
}

/// The compiler writes a type by its path in most places, and by its name alone where that is unique.
#[derive(Default)]
struct Set {
    paths: HashSet<String>,
    names: HashSet<String>,
}

fn last_part(path: &str) -> &str {
    path.rsplit("::").next().unwrap_or(path)
}

fn is_core_holder(path: &str) -> bool {
    let is_plain = |part| PLAIN.split_whitespace().any(|it| it == part);
    path.starts_with("ksjit_runtime::") && !path.split("::").any(is_plain)
}

impl Set {
    fn insert(&mut self, path: &str) -> bool {
        self.names.insert(last_part(path).to_owned());
        self.paths.insert(path.to_owned())
    }

    fn has(&self, path: &str) -> bool {
        // Another crate knows a type by where it is exported, not by where it is defined.
        let is_by_name = !path.contains("::") || path.starts_with("ksjit_builtins::");
        self.paths.contains(path) || (is_by_name && self.names.contains(last_part(path)))
    }
}

impl Holders {
    pub fn learn(&mut self, bodies: &[Body]) {
        // Paths start at the root of the crate, so those of the last one mean nothing in this one.
        self.values.paths.clear();
        self.text.paths.clear();
        let types = bodies.iter().flat_map(|body| body.locals.values());
        for path in types.flat_map(|ty| names(ty)).filter(|path| is_core_holder(path)) {
            self.values.insert(path);
        }
        let made = bodies.iter().flat_map(|body| &body.aggregates).filter_map(|(ty, fields)| {
            let path = names(ty).next().filter(|path| ty.starts_with(path))?;
            let is_named = path.starts_with('{') || last_part(path).starts_with(char::is_uppercase);
            let is_own =
                !["std::", "core::", "ksjit_runtime::"].iter().any(|it| path.starts_with(it));
            (is_named && is_own).then_some((path, fields))
        });
        let made: Vec<_> = made.collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &(path, fields) in &made {
                has_grown |= self.has_value(fields) && self.values.insert(path);
                has_grown |= self.has_text(fields) && self.text.insert(path);
            }
        }
    }

    /// A type parameter of one letter counts, since it may stand for a value.
    pub fn has_value(&self, ty: &str) -> bool {
        let is_parameter = |name: &str| name.len() == 1 && name.starts_with(char::is_uppercase);
        names(ty).any(|name| self.values.has(name) || is_parameter(name))
    }

    pub fn has_text(&self, ty: &str) -> bool {
        names(ty).any(|name| BORROWED_TEXT.contains(&name) || self.text.has(name))
    }
}
