//! Argument lists, in both directions. Rust has no variadic functions, so they are tuples.

use super::convert::for_each_tuple;
use super::{FromValue, IntoValue, Result, Value, Vm};

/// The arguments of a call into the script: a tuple of up to twelve [`IntoValue`]s, or a `Vec` or
/// an array with one item for each argument. One argument is written `(x,)`.
///
/// ```
/// let vm = ksjit::Vm::new()?;
/// assert_eq!(vm.call::<f64>("max", (1, 2.5))?, 2.5);
/// assert_eq!(vm.call::<i64>("max", vec![3, 9, 4])?, 9);
/// assert_eq!(vm.call::<i64>("len", (vec![3, 9, 4],))?, 3);
/// # Ok::<(), ksjit::Error>(())
/// ```
pub trait IntoArgs {
    /// Converts each argument.
    fn into_args(self, vm: &Vm) -> Result<Vec<Value>>;
}

/// The parameters of a Rust closure: a tuple of up to twelve [`FromValue`]s, or a `Vec` for any
/// number. A script may leave out `Option`s at the end; any other wrong count is an `ArgError`.
///
/// ```
/// let vm = ksjit::Vm::new()?;
/// vm.register("total", |_, terms: Vec<f64>| Ok(terms.iter().sum::<f64>()))?;
/// vm.register("echo", |_, (text, times): (String, Option<u8>)| {
///     Ok(text.repeat(times.unwrap_or(2).into()))
/// })?;
/// assert_eq!(vm.eval::<(f64, String)>("(total(1, 2, 3), echo('ha'))")?, (6.0, "haha".into()));
/// assert_eq!(vm.run("echo()").unwrap_err().type_name(), "ArgError");
/// # Ok::<(), ksjit::Error>(())
/// ```
pub trait FromArgs: Sized {
    /// Checks the number of arguments, and converts each.
    fn from_args(args: Vec<Value>, vm: &Vm) -> Result<Self>;
}

impl<T: IntoValue> IntoArgs for Vec<T> {
    fn into_args(self, vm: &Vm) -> Result<Vec<Value>> {
        self.into_iter().map(|arg| arg.into_value(vm)).collect()
    }
}

impl<T: IntoValue, const N: usize> IntoArgs for [T; N] {
    fn into_args(self, vm: &Vm) -> Result<Vec<Value>> {
        Vec::from(self).into_args(vm)
    }
}

impl<T: FromValue> FromArgs for Vec<T> {
    fn from_args(args: Vec<Value>, vm: &Vm) -> Result<Self> {
        args.into_iter().map(|arg| T::from_value(arg, vm)).collect()
    }
}

impl IntoArgs for () {
    fn into_args(self, _: &Vm) -> Result<Vec<Value>> {
        Ok(Vec::new())
    }
}

impl FromArgs for () {
    fn from_args(args: Vec<Value>, vm: &Vm) -> Result<()> {
        check_count(vm, &[], args.len())
    }
}

/// `optional` says of each parameter whether it may be left out.
fn check_count(vm: &Vm, optional: &[bool], given: usize) -> Result<()> {
    let least = optional.iter().rposition(|&it| !it).map_or(0, |last| last + 1);
    if (least..=optional.len()).contains(&given) {
        return Ok(());
    }
    vm.with(|runtime| Err(runtime.wrong_count(least, optional.len(), given)))
}

macro_rules! tuple_arguments {
    ($($item:ident $at:tt)+) => {
        impl<$($item: IntoValue),+> IntoArgs for ($($item,)+) {
            fn into_args(self, vm: &Vm) -> Result<Vec<Value>> {
                Ok(vec![$(self.$at.into_value(vm)?),+])
            }
        }

        impl<$($item: FromValue),+> FromArgs for ($($item,)+) {
            fn from_args(args: Vec<Value>, vm: &Vm) -> Result<Self> {
                check_count(vm, &[$($item::IS_OPTIONAL),+], args.len())?;
                let mut args = args.into_iter();
                Ok(($($item::from_value(args.next().unwrap_or(Value::NONE), vm)?,)+))
            }
        }
    };
}

for_each_tuple!(tuple_arguments);
