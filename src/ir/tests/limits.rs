//! Source that is very long, or that combines constructs in every way.

use super::compile;

/// Enough that a quadratic step would take minutes.
const COUNT: usize = 30_000;

/// `part` over and over, with each `#` replaced by the number of the repetition.
fn repeated(part: &str) -> String {
    (0..COUNT).map(|index| part.replace('#', &index.to_string())).collect()
}

#[test]
fn long_source_keeps_a_small_frame() {
    for (start, part, end) in [
        ("[", "-a, #, 1, ", "]"),
        ("{", "#: -a, ", "}"),
        ("a(", "-a, ", ")"),
        ("a", " + a(#)", ""),
        ("a", " < -a", ""),
        ("a", " ?? a.b#", ""),
        ("a", ".b()", ""),
        ("f'", "{a}", "'"),
        ("if a {}", " elif a == # { a = # }", ""),
        ("", "try { a() } catch { a = # }\n", ""),
    ] {
        let module = compile(&format!("func f(a) {{ {start}{}{end} }}", repeated(part)));
        assert!(module.children[0].registers < 70, "{part}");
    }
}

#[test]
fn many_locals_take_a_register_each() {
    for part in ["v# = a; if v#, a = #\n", "v# = a; a = () -> v#\n"] {
        let module = compile(&format!("func f(a) {{ {} }}", repeated(part)));
        assert_eq!(module.children[0].registers as usize, COUNT + 1);
    }
}

/// `compile` runs the verifier, so this checks the structure of each combination.
#[test]
fn constructs_nest_in_any_order() {
    let wrappers = [
        "try { @ } catch a as y { x = y }",
        "try { a() } catch { @; x = 1 }",
        "try { @ } finally { y = x }",
        "try { x = a() } finally { @ }",
        "while true { @ }",
        "for x, y in a { @ } else { y = 1 }",
        "if a { @ } else { x = 1 }",
        "x = match y { (x, 1) | y if x => { @ }; {} => y }",
    ];
    let cores = [
        "break",
        "cont",
        "ret x",
        "throw y",
        "yield x",
        "del x",
        "y = [() -> x + i for i in y ?? x]",
    ];
    for outer in wrappers {
        for inner in wrappers {
            for core in cores {
                let body = outer.replace('@', &inner.replace('@', core));
                let module = compile(&format!("func f(a) {{ while a {{ {body} }}; ret x, y }}"));
                assert!(module.children[0].locals.contains(&"a".to_owned()));
            }
        }
    }
}

#[test]
fn deep_nesting_needs_no_more_stack_than_the_parser() {
    let deep = std::thread::Builder::new().stack_size(64 << 20).spawn(|| {
        for (open, close) in [("[-", "]"), ("func { a = ", "}"), ("try { ", "} finally { a }")] {
            let module = compile(&format!("{}a{}", open.repeat(500), close.repeat(500)));
            assert!(module.code.len() > 1, "{open}");
        }
    });
    deep.unwrap().join().unwrap();
}
