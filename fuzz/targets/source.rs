//! Any bytes either compile to code that the verifier accepts, or give an error that can be shown.

#![no_main]

// Included by path, since depending on `ksjit` would build Cranelift with instrumentation.
#[allow(dead_code, unused_imports)]
#[path = "../../src/ir/mod.rs"]
mod ir;
#[allow(dead_code, unused_imports)]
#[path = "../../src/syntax/mod.rs"]
mod syntax;

use std::hint::black_box;

use ksjit_runtime::source::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (source, result) = match syntax::decode("<fuzz>", bytes) {
        Ok(source) => {
            let result = compile(&source);
            (source, result)
        }
        Err((source, error)) => (source, Err(error)),
    };
    if let Err(error) = result {
        black_box(error.render(&source));
    }
    let mut previous_end = 0;
    for (span, _) in syntax::highlight(&source.text) {
        assert!(previous_end <= span.start, "coloured spans overlap");
        black_box(&source.text[span.start as usize..span.end as usize]);
        previous_end = span.end;
    }
});

fn compile(source: &Source) -> Result<(), syntax::SyntaxError> {
    let parsed = syntax::parse(source)?;
    for warning in &parsed.warnings {
        black_box(warning.render(source));
    }
    let options = ir::Options { keep_result: source.text.len().is_multiple_of(2) };
    let function = ir::lower(&parsed.module, source, options)?;
    assert_eq!(ir::verify(&function), Ok(()));
    analyze(&function, source);
    Ok(())
}

/// Does what the JIT and an error report may do with any function.
fn analyze(function: &ir::Function, source: &Source) {
    black_box(ir::Liveness::new(function));
    for inst in function.code.iter() {
        black_box(&source.text[inst.span.start as usize..inst.span.end as usize]);
    }
    function.children.iter().for_each(|child| analyze(child, source));
}
