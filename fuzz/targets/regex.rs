//! Any pattern is refused with an error, or searches without fault, with methods that agree.
//!
//! The lines of the input are the pattern, the text to search and the replacement.

#![no_main]

use ksjit_builtins::text::new_regex;
use ksjit_fuzz::with_vm;
use ksjit_runtime::{Res, Value, Vm};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut lines = input.splitn(3, '\n');
    let [pattern, text, by] = [(); 3].map(|()| lines.next().unwrap_or_default());
    with_vm(|vm| {
        let regex = new_regex(vm, pattern)?;
        let (subject, by) = (vm.try_str(text)?, vm.try_str(by)?);
        let matches = call(vm, regex, "matches", &[subject])? == Value::TRUE;
        let exact = call(vm, regex, "exact", &[subject])? == Value::TRUE;
        assert!(matches || !exact, "an exact match is a match");
        assert_eq!(call(vm, regex, "find", &[subject])?.is_none(), !matches);

        let found = call(vm, regex, "findall", &[subject])?.as_list().expect("a list");
        let parts = call(vm, regex, "split", &[subject])?.as_list().expect("a list");
        assert_eq!(parts.len(), found.len() + 1);
        let pairs = parts.iter().zip(found.iter()).flat_map(<[_; 2]>::from);
        let pieces =
            pairs.chain(parts.iter().last()).map(|it| it.as_str().expect("a str").to_owned());
        assert_eq!(pieces.collect::<String>(), text, "parts and matches make up the text");
        call(vm, regex, "replace", &[subject, by]).map(drop)
    });
});

fn call(vm: &mut Vm, regex: Value, name: &str, args: &[Value]) -> Res {
    let name = vm.intern(name);
    vm.call_method(regex, name, args)
}
