//! Literals, encodings and highlighting.

use super::{assert_holds, assert_same, expression};
use crate::syntax::ast::ExprKind;
use crate::syntax::{TokenClass, decode, highlight};

#[test]
fn numbers() {
    for (text, value) in
        [("0b101", 5), ("0O17", 15), ("0d19", 19), ("0xfF", 255), ("1_000", 1000), ("007", 7)]
    {
        assert_eq!(expression(text).kind, ExprKind::Int(value.into()), "{text}");
    }
    for (text, value) in [
        ("0x.8", 0.5),
        ("0b11.1p4", 56.0),
        ("2.", 2.0),
        (".5", 0.5),
        ("1.e3", 1e3),
        ("1_0E-1", 1.0),
        ("1e999", f64::INFINITY),
        ("0x1.fffffffffffffp1023", f64::MAX),
        ("0x1.fffffffffffff8p1023", f64::INFINITY),
        ("0x1.00000000000008", 1.0),
        ("0x1.000000000000080001", 1.0 + f64::EPSILON),
        ("0x1p-1022", f64::MIN_POSITIVE),
        ("0x1.1p-1075", 5e-324),
        ("0x1p-1075", 0.0),
        ("0x1p-99999999999999999999", 0.0),
    ] {
        assert_eq!(expression(text).kind, ExprKind::Float(value), "{text}");
    }
    for (text, value) in [("2i", 2.0), ("2.I", 2.0), ("0x7Bi", 123.0), ("1e2i", 100.0)] {
        assert_eq!(expression(text).kind, ExprKind::Imaginary(value), "{text}");
    }
    assert_same(&[("1.real", "(1).real"), ("1if 2in x else 3", "1 if 2 in x else 3")]);
}

#[test]
fn strings() {
    for (text, value) in [
        (r"'\x61\u0062\U00000063\N[GREEK SMALL LETTER PI]'", "abcπ"),
        (r#""\a\b\f\n\r\t\v\\\'\"""#, "\x07\x08\x0C\n\r\t\x0B\\'\""),
        (r"'\xC3\xA9 \xE9'", "é é"),
        ("'''a'\r\n#b\\\nc'''", "a'\n#bc"),
        (r"r'\d\''", r"\d\'"),
        ("''", ""),
    ] {
        assert_eq!(expression(text).kind, ExprKind::Str(value.into()), "{text}");
    }
    assert_eq!(expression(r"b'a\x00\xff'").kind, ExprKind::Bytes(vec![97, 0, 255]));
    assert_eq!(expression(r"`\d\`\\`").kind, ExprKind::Regex(r"\d`\\".into()));
}

#[test]
fn interpolation() {
    assert_holds(&[
        ("f'{{{s.upper()}}}'", "Text(\"}\")"),
        ("f'{x + 1:#>8.2f}'", "spec: Expr { kind: Str(\"#>8.2f\")"),
        ("f'{x[1:2]:4}'", "spec: Expr { kind: Str(\"4\")"),
        (r"rf'\d{x}\{y}'", r#"Text("\\d")"#),
    ]);
    assert_same(&[
        ("f'{d['k']} {f'{ {1: 2}[1] }'}'", r#"f"{d["k"]} {f'{({1: 2}[1])}'}""#),
        ("f'''a\n{x +\n1}'''", r"f'a\n{x + 1}'"),
    ]);
}

#[test]
fn encodings() {
    let utf16 =
        |unit: fn(u16) -> [u8; 2]| "\u{FEFF}é😀\r\n".encode_utf16().flat_map(unit).collect();
    for bytes in [Vec::from("\u{FEFF}é😀\r\n"), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
    {
        assert_eq!(decode("t", &bytes).unwrap().text, "é😀\n");
    }
    let (source, error) = decode("t", b"a\r\n# caf\xE9\n").unwrap_err();
    assert_eq!(error.message, "Invalid encoding: line 2 is not valid UTF-8");
    assert_eq!(source.position(error.span.start), (2, 6));
    for bytes in [&b"\xFF\xFEa"[..], b"\xFF\xFE\x00\xD8a\x00"] {
        assert!(decode("t", bytes).unwrap_err().1.message.ends_with("UTF-16"));
    }
}

#[test]
fn highlighting_survives_errors() {
    use TokenClass::{Comment, Invalid, Keyword, Name, Number, Operator, Punctuation, String};
    let classes = |text| highlight(text).into_iter().map(|(_, class)| class).collect::<Vec<_>>();
    assert_eq!(classes("func f $ 1 + # c"), [Keyword, Name, Invalid, Number, Operator, Comment]);
    assert_eq!(classes("type(x.if 'a"), [Name, Punctuation, Name, Punctuation, Name, String]);
    assert_eq!(classes("f'a{1}"), [String, String, Punctuation, Number, Punctuation]);
}
