//! Tokens, and the spellings of words and punctuation.
//!
//! A token is only a kind and a span; the parser reads names and literals from the source. Line
//! breaks are a flag on the token after them, because only the parser knows whether one matters.

use ksjit_runtime::operator::{BinOp, CmpOp};
use ksjit_runtime::source::Span;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// A line break that no `\` cancels lies between this token and the one before.
    pub starts_line: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Keyword(Keyword),
    Constant(Constant),
    Number,
    Str(Quoting),
    Regex,

    /// `f'`. Then come texts and fields, up to a [`Kind::FormatEnd`].
    FormatStart(Quoting),
    FormatText,
    /// The `{` of a field. Then come an expression's tokens, perhaps a spec, and the field's end.
    FieldStart,
    /// A format spec with its `:`, up to any field in it. Fields and texts may follow.
    FieldSpec,
    FieldEnd,
    FormatEnd,

    Open(Bracket),
    Close(Bracket),
    Binary(BinOp),
    Compare(CmpOp),
    /// `=`, or `+=` and its kin.
    Assign(Option<BinOp>),
    /// `++` or `--`.
    Increment(BinOp),
    Identical,
    NotIn,
    AndAnd,
    OrOr,
    Fallback,
    Pipe,
    Bang,
    Tilde,
    Question,
    QuestionDot,
    Dot,
    Ellipsis,
    Comma,
    Colon,
    Semicolon,
    Arrow,
    FatArrow,

    Comment,
    Invalid(Fault),
    /// Never in the token list: what the parser sees at a line break that ends a statement.
    Newline,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    In,
    As,
    Import,
    Assert,
    Throw,
    Ret,
    Break,
    Cont,
    If,
    Elif,
    Else,
    While,
    For,
    Try,
    Catch,
    Finally,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constant {
    True,
    False,
    None,
    Inf,
    Nan,
}

/// How a string literal opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quoting {
    pub quote: u8,
    pub triple: bool,
    pub raw: bool,
    pub bytes: bool,
}

impl Quoting {
    pub fn delimiter(self) -> &'static str {
        let three = if self.quote == b'"' { "\"\"\"" } else { "'''" };
        if self.triple { three } else { &three[..1] }
    }
}

/// Why some text is not a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Character,
    /// A `\` that ends the input.
    DanglingBackslash,
    UnclosedString {
        triple: bool,
    },
    UnclosedRegex,
    UnclosedField,
    /// A single `}` in the text of an interpolated string.
    LoneBrace,
}

const WORDS: [(&str, Kind); 21] = [
    ("in", Kind::Keyword(Keyword::In)),
    ("as", Kind::Keyword(Keyword::As)),
    ("import", Kind::Keyword(Keyword::Import)),
    ("assert", Kind::Keyword(Keyword::Assert)),
    ("throw", Kind::Keyword(Keyword::Throw)),
    ("ret", Kind::Keyword(Keyword::Ret)),
    ("break", Kind::Keyword(Keyword::Break)),
    ("cont", Kind::Keyword(Keyword::Cont)),
    ("if", Kind::Keyword(Keyword::If)),
    ("elif", Kind::Keyword(Keyword::Elif)),
    ("else", Kind::Keyword(Keyword::Else)),
    ("while", Kind::Keyword(Keyword::While)),
    ("for", Kind::Keyword(Keyword::For)),
    ("try", Kind::Keyword(Keyword::Try)),
    ("catch", Kind::Keyword(Keyword::Catch)),
    ("finally", Kind::Keyword(Keyword::Finally)),
    ("true", Kind::Constant(Constant::True)),
    ("false", Kind::Constant(Constant::False)),
    ("none", Kind::Constant(Constant::None)),
    ("inf", Kind::Constant(Constant::Inf)),
    ("nan", Kind::Constant(Constant::Nan)),
];

/// Words that are keywords in some positions and ordinary names in all others.
pub const CONTEXTUAL_WORDS: [&str; 9] =
    ["func", "type", "enum", "extends", "match", "yield", "from", "del", "outer"];

/// The words that can never be the name of a variable.
pub fn reserved_words() -> impl Iterator<Item = &'static str> {
    WORDS.iter().map(|&(word, _)| word)
}

impl Kind {
    pub fn of_word(word: &str) -> Kind {
        WORDS.iter().find(|entry| entry.0 == word).map_or(Kind::Name, |entry| entry.1)
    }

    /// The longest punctuation that `text` starts with, and its length.
    pub fn of_punctuation(text: &str) -> Option<(Kind, usize)> {
        let operator = |op, length: usize| match text.as_bytes().get(length) {
            Some(b'=') => (Kind::Assign(Some(op)), length + 1),
            _ => (Kind::Binary(op), length),
        };
        Some(match text.as_bytes() {
            [b'(', ..] => (Kind::Open(Bracket::Round), 1),
            [b')', ..] => (Kind::Close(Bracket::Round), 1),
            [b'[', ..] => (Kind::Open(Bracket::Square), 1),
            [b']', ..] => (Kind::Close(Bracket::Square), 1),
            [b'{', ..] => (Kind::Open(Bracket::Curly), 1),
            [b'}', ..] => (Kind::Close(Bracket::Curly), 1),
            [b',', ..] => (Kind::Comma, 1),
            [b':', ..] => (Kind::Colon, 1),
            [b';', ..] => (Kind::Semicolon, 1),
            [b'~', ..] => (Kind::Tilde, 1),
            [b'.', b'.', b'.', ..] => (Kind::Ellipsis, 3),
            [b'.', ..] => (Kind::Dot, 1),
            [b'?', b'?', ..] => (Kind::Fallback, 2),
            [b'?', b'.', ..] => (Kind::QuestionDot, 2),
            [b'?', ..] => (Kind::Question, 1),
            [b'=', b'=', b'=', ..] => (Kind::Identical, 3),
            [b'=', b'=', ..] => (Kind::Compare(CmpOp::Eq), 2),
            [b'=', b'>', ..] => (Kind::FatArrow, 2),
            [b'=', ..] => (Kind::Assign(None), 1),
            [b'!', b'=', ..] => (Kind::Compare(CmpOp::Ne), 2),
            [b'!', b'i', b'n', ..] if !text[3..].starts_with(continues_name) => (Kind::NotIn, 3),
            [b'!', ..] => (Kind::Bang, 1),
            [b'<', b'<', ..] => operator(BinOp::Shl, 2),
            [b'<', b'=', ..] => (Kind::Compare(CmpOp::Le), 2),
            [b'<', ..] => (Kind::Compare(CmpOp::Lt), 1),
            [b'>', b'>', ..] => operator(BinOp::Shr, 2),
            [b'>', b'=', ..] => (Kind::Compare(CmpOp::Ge), 2),
            [b'>', ..] => (Kind::Compare(CmpOp::Gt), 1),
            [b'+', b'+', ..] => (Kind::Increment(BinOp::Add), 2),
            [b'+', ..] => operator(BinOp::Add, 1),
            [b'-', b'-', ..] => (Kind::Increment(BinOp::Sub), 2),
            [b'-', b'>', ..] => (Kind::Arrow, 2),
            [b'-', ..] => operator(BinOp::Sub, 1),
            [b'*', b'*', ..] => operator(BinOp::Pow, 2),
            [b'*', ..] => operator(BinOp::Mul, 1),
            [b'/', b'/', ..] => operator(BinOp::FloorDiv, 2),
            [b'/', ..] => operator(BinOp::Div, 1),
            [b'%', ..] => operator(BinOp::Mod, 1),
            [b'@', ..] => operator(BinOp::MatMul, 1),
            [b'^', ..] => operator(BinOp::Xor, 1),
            [b'&', b'&', ..] => (Kind::AndAnd, 2),
            [b'&', ..] => operator(BinOp::And, 1),
            [b'|', b'|', ..] => (Kind::OrOr, 2),
            [b'|', b'>', ..] => (Kind::Pipe, 2),
            [b'|', ..] => operator(BinOp::Or, 1),
            _ if text.starts_with('∀') => (Kind::Keyword(Keyword::For), '∀'.len_utf8()),
            _ if text.starts_with('∈') => (Kind::Keyword(Keyword::In), '∈'.len_utf8()),
            _ if text.starts_with('→') => (Kind::Arrow, '→'.len_utf8()),
            _ => return None,
        })
    }

    pub fn is_literal(self) -> bool {
        matches!(
            self,
            Kind::Constant(_) | Kind::Number | Kind::Str(_) | Kind::Regex | Kind::FormatStart(_)
        )
    }

    /// Whether this can start an operand but cannot follow one. A name before such a token is not
    /// an expression, which is what frees it to be a keyword there.
    pub fn only_starts_operand(self) -> bool {
        self.is_literal()
            || matches!(
                self,
                Kind::Name | Kind::Bang | Kind::Tilde | Kind::Ellipsis | Kind::Open(Bracket::Curly)
            )
    }

    /// Whether a statement may stop before this.
    pub fn ends_statement(self) -> bool {
        use Keyword::{Catch, Elif, Else, Finally};
        matches!(
            self,
            Kind::Newline
                | Kind::End
                | Kind::Semicolon
                | Kind::Close(Bracket::Curly)
                | Kind::Keyword(Elif | Else | Catch | Finally)
        )
    }
}

pub fn starts_name(character: char) -> bool {
    character == '_' || unicode_ident::is_xid_start(character)
}

pub fn continues_name(character: char) -> bool {
    unicode_ident::is_xid_continue(character)
}
