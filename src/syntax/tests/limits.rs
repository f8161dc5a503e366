//! Long, deep and malformed input.

use ksjit_runtime::source::Source;

use super::{error, statements};
use crate::syntax::{highlight, parse};

fn on_a_large_stack(test: fn()) {
    std::thread::Builder::new().stack_size(64 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn flat_source_needs_no_stack() {
    for (head, repeated, tail) in [
        ("[", "1,", "]"),
        ("1", "+1", ""),
        ("1", "**1", ""),
        ("", "a=", "1"),
        ("a", ".b", ""),
        ("", "a if b else ", "c"),
        ("if a {}", "elif a {}", ""),
        ("if a {}", "else if a {}", ""),
        ("1", "+match(1)", ""),
        ("f'", "{a}", "'"),
    ] {
        assert_eq!(statements(&format!("{head}{}{tail}", repeated.repeat(100_000))).len(), 1);
    }
}

#[test]
fn nesting_works_up_to_a_limit() {
    on_a_large_stack(|| {
        for (head, open, middle, close, tail) in [
            ("", "(", "1", ")", ""),
            ("", "-[", "1", "]", ""),
            ("", "{1:", "1", "}", ""),
            ("", "f(", "1", ")", ""),
            ("", "a[", "1", "]", ""),
            ("", "!", "1", "", ""),
            ("", "x->", "1", "", ""),
            ("", "f'{", "1", "}'", ""),
            ("", "a??b|>c||d&&e<f as g|h^i&j<<k+l*m**(", "1", ")", ""),
            ("", "if a {", "1", "}", ""),
            ("", "if a, ", "1", "", ""),
            ("", "f(func { if a { ret ", "1", "}})", ""),
            ("", "type {", "1", "}", ""),
            ("", "match a { _ => ", "1", "}", ""),
            ("match a { ", "[", "b", "]", " => 1 }"),
            ("for ", "(", "a", ",)", " in b {}"),
            ("[a ", "for a in b ", "", "", "]"),
        ] {
            let text = |depth| {
                format!("{head}{}{middle}{}{tail}", open.repeat(depth), close.repeat(depth))
            };
            assert_eq!(statements(&text(500)).len(), 1);
            assert_eq!(error(&text(5000)).message, "Too deeply nested", "{open}");
        }
    });
}

#[test]
fn any_jumble_of_tokens_gets_an_answer() {
    let pieces: Vec<&str> = "( ) [ ] { } { } , : ; = -> => . ?. ? * ** - ++ |> ! \\ \n \r ' \" ''' f' f''' rf\" b' ` # \
        a é 1 0x 0b 1. e _ N x u func type enum extends match yield del from outer if else for in as try catch ret $"
        .split(' ')
        .chain([" "; 12])
        .collect();
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    for _ in 0..50_000 {
        let text: String = (0..below(12)).map(|_| pieces[below(pieces.len())]).collect();
        let tokens = highlight(&text);
        assert!(tokens.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start), "{text:?}");
        let source = Source::new("t", text);
        if let Err(error) = parse(&source) {
            let span = error.span.start as usize..error.span.end as usize;
            assert!(source.text.get(span).is_some(), "{source:?}");
            assert!(error.render(&source).contains("@ Line"));
        }
    }
}
