//! Finding, running and remembering modules.

use std::path::{Path, PathBuf};

use crate::vm::Program;
use crate::{Core, Module, ModuleDef, Name, Res, Thrown, Value, Vm};

impl Vm {
    /// The module with this dotted name, after importing each package on the way to it.
    pub fn import(&mut self, name: &str) -> Res<Module> {
        let mut parts = name.split('.');
        let first = parts.next().unwrap_or_default();
        let mut module =
            self.load(None, first)?.ok_or_else(|| self.not_found(first, Value::NONE, first))?;
        for part in parts {
            let parent = module.value();
            module =
                self.load(Some(module), part)?.ok_or_else(|| self.not_found(name, parent, part))?;
        }
        Ok(module)
    }

    /// `from module import name`
    pub fn import_from(&mut self, module: Module, name: impl Name) -> Res {
        if let Some(value) = name.symbol().and_then(|name| module.get(name)) {
            return Ok(value);
        }
        let part = name.text(self).to_owned();
        let found = self.load(Some(module), &part)?.map(Module::value);
        found.ok_or_else(|| {
            let message = format!("Failed to import '{part}' from '{}'", module.name);
            self.throw_missing(Core::ImportError, &message, module.value(), name)
        })
    }

    fn not_found(&mut self, name: &str, parent: Value, part: &str) -> Thrown {
        let part = self.variable_name(part);
        self.throw_missing(Core::ImportError, &format!("Failed to import '{name}'"), parent, part)
    }

    fn load(&mut self, parent: Option<Module>, part: &str) -> Res<Option<Module>> {
        let name =
            parent.map_or_else(|| part.to_owned(), |parent| format!("{}.{part}", parent.name));
        let module = if let Some(&module) = self.modules.get(&name) {
            module
        } else if let Some(def) = self.config.modules.iter().copied().find(|def| def.name == name) {
            self.load_builtin(def)?
        } else {
            let folders = match parent {
                Some(parent) => parent.path.iter().filter_map(|it| package_folder(it)).collect(),
                None => self.config.search_path.clone(),
            };
            let Some(path) = find(&folders, part) else { return Ok(None) };
            self.load_file(&name, path)?
        };
        if let Some(parent) = parent {
            self.define(parent, part, module.value());
        }
        Ok(Some(module))
    }

    /// Makes a module importable before its code runs, so that a cycle finds it half done.
    pub fn register_module(&mut self, name: &str, path: Option<PathBuf>) -> Module {
        let module = self.new_module(name, path);
        self.heap.keep_forever(module.value());
        self.modules.insert(name.to_owned(), module);
        module
    }

    /// Makes the next import of any module that came from a file run it anew.
    pub fn forget_script_modules(&mut self) {
        self.modules.retain(|_, module| module.path.is_none());
    }

    fn load_builtin(&mut self, def: &'static ModuleDef) -> Res<Module> {
        let module = self.register_module(def.name, None);
        module.doc.replace(Some(def.help.to_owned()));
        def.functions.iter().for_each(|functions| self.define_functions(module, functions));
        for &ty in def.types {
            let ty = self.type_for(ty);
            self.define(module, ty.name(), ty);
        }
        let outcome = def.setup.map_or(Ok(()), |setup| setup(self, module));
        outcome.map(|()| module).inspect_err(|_| _ = self.modules.remove(def.name))
    }

    fn load_file(&mut self, name: &str, path: PathBuf) -> Res<Module> {
        // The script may have just written this file.
        (self.config.library.flush_files)(self)?;
        if path.is_dir() {
            return Ok(self.register_module(name, Some(path)));
        }
        // Until it has run, only this frame keeps the module, so that one which fails is freed.
        let module = self.new_module(name, Some(path.clone()));
        self.modules.insert(name.to_owned(), module);
        let shown = path.strip_prefix(".").unwrap_or(&path).to_string_lossy();
        let outcome = match std::fs::read(&path) {
            Ok(bytes) => self.run_program(Program {
                name: &shown,
                bytes: &bytes,
                module,
                keep_result: false,
            }),
            Err(error) => {
                crate::fail!(
                    self,
                    ImportError,
                    "Failed to import '{name}' from '{shown}' ({error})"
                )
            }
        };
        outcome.inspect_err(|_| _ = self.modules.remove(name))?;
        self.heap.keep_forever(module.value());
        Ok(module)
    }
}

/// Where a module's submodules are: `a/` for `a.ks`, `a/__main.ks` or the bare folder.
fn package_folder(path: &Path) -> Option<PathBuf> {
    if path.ends_with("__main.ks") {
        path.parent().map(Path::to_owned)
    } else {
        Some(path.with_extension(""))
    }
}

/// A module's file or, failing that, a folder of scripts that can stand as a package.
fn find(folders: &[PathBuf], name: &str) -> Option<PathBuf> {
    let has_scripts = |folder: &PathBuf| {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        entries
            .map(|entry| entry.path())
            .any(|it| it.extension().is_some_and(|it| it == "ks") || it.is_dir())
    };
    let files =
        |folder: &PathBuf| [folder.join(format!("{name}.ks")), folder.join(name).join("__main.ks")];
    let file = folders.iter().flat_map(files).find(|path| path.is_file());
    file.or_else(|| folders.iter().map(|folder| folder.join(name)).find(has_scripts))
}
