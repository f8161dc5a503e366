//! Environment variables.
//!
//! Changing the process's own environment races with any thread that reads it, so `setenv` keeps
//! its changes in the `Vm`, where `getenv` and child processes find them.

use std::collections::BTreeMap;

use ksjit_runtime::os_name::name_to_text;
use ksjit_runtime::os_name::text_to_name;
use ksjit_runtime::{Builtin, Res, Value, Vm, fail};

pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new(
        "os.getenv(key, default=undefined)",
        "An environment variable. If it is not set: the default, or else KeyError.",
        getenv,
    ),
    Builtin::new("os.setenv(key, val)", "Sets an environment variable; none unsets it.", setenv),
];

/// `None` for a variable that was unset.
#[derive(Default)]
pub struct Overrides(pub BTreeMap<String, Option<String>>);

fn is_valid_name(name: &str) -> bool {
    !name.is_empty() && !name.contains(['=', '\0'])
}

fn getenv(vm: &mut Vm, args: &[Value]) -> Res {
    let key = vm.expect_str("key", args[0])?;
    let found = match vm.state::<Overrides>().0.get(key.as_str()) {
        Some(value) => value.clone(),
        None if !is_valid_name(key.as_str()) => None,
        None => std::env::var_os(text_to_name(key.as_str())).map(|it| name_to_text(&it).into()),
    };
    match (found, args.get(1)) {
        (Some(value), _) => vm.try_str(&value),
        (None, Some(&default)) => Ok(default),
        (None, None) => {
            fail!(vm, KeyError, "Environment variable {} is not set", vm.describe(args[0])?)
        }
    }
}

fn setenv(vm: &mut Vm, args: &[Value]) -> Res {
    let key = vm.expect_str("key", args[0])?.as_str().to_owned();
    if !is_valid_name(&key) {
        return fail!(vm, ValError, "Invalid environment variable name {}", vm.describe(args[0])?);
    }
    let value = match args[1] {
        Value::NONE => None,
        value => Some(name_to_text(&super::process::expect_word(vm, "val", value)?).into()),
    };
    vm.state::<Overrides>().0.insert(key, value);
    Ok(Value::NONE)
}
