//! Any text, as a `printf` format or as the spec of a field, gives text or an error.
//!
//! The first line of the input is the format. Each byte after it picks an argument.

#![no_main]

use ksjit_builtins::text::{format_field, printf};
use ksjit_fuzz::{attempt, with_vm};
use ksjit_runtime::format_spec::FormatSpec;
use ksjit_runtime::{Core, Res, Rooted, Value, Vm};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (format, picks) = input.split_once('\n').unwrap_or((input, "0"));
    with_vm(|vm| {
        let args = vm.empty_list();
        for pick in picks.bytes().take(8) {
            let value = argument(vm, pick)?;
            args.push(vm, value)?;
        }
        let args = Rooted::from_items(vm, args.items())?;
        let result = printf(vm, &mut String::new(), format, &args);
        attempt(vm, result);

        let Some(&value) = args.first() else { return Ok(()) };
        let field = format_field(vm, value, format)?;
        let spec = FormatSpec::parse(format).expect("a spec that was used is valid");
        let length = field.as_str().expect("a field is a str").chars().count();
        assert!(length >= spec.width, "the field is narrower than its width");
        Ok(())
    });
});

fn argument(vm: &mut Vm, pick: u8) -> Res {
    const INTS: [i64; 8] = [0, 7, -1, 255, -1_234_567, 0xD800, 0x1F600, 1 << 40];
    const FLOATS: [f64; 10] =
        [0.5, -0.0, 9.9999999, -1234.5678, 1e-10, 1e22, 5e-324, f64::MAX, f64::INFINITY, f64::NAN];
    const TEXTS: [&str; 4] = ["", "a", "é😀\n'", "-12"];
    const PARSED: [(Core, &str); 7] = [
        (Core::Int, "-9223372036854775808"),
        (Core::Int, "340282366920938463463374607431768211456"),
        (Core::Rational, "-1/3"),
        (Core::Complex, "1.5-2i"),
        (Core::Bytes, "é"),
        (Core::List, "aé"),
        (Core::Bool, "true"),
    ];
    let index = usize::from(pick / 4);
    match pick % 4 {
        0 => Ok(Value::small(INTS[index % INTS.len()])),
        1 => Ok(FLOATS[index % FLOATS.len()].into()),
        2 => vm.try_str(TEXTS[index % TEXTS.len()]),
        _ => {
            let (ty, text) = PARSED[index % PARSED.len()];
            let text = vm.try_str(text)?;
            vm.construct(vm.core(ty), &[text])
        }
    }
}
