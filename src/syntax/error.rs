//! Syntax errors and warnings, and the text that reports them.

use ksjit_runtime::source::{Source, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub message: String,
    pub span: Span,
    /// What to write instead.
    pub hint: Option<String>,
    /// The text ended too early, so more input could make it valid.
    pub incomplete: bool,
}

impl SyntaxError {
    pub fn new(message: impl Into<String>, span: Span) -> SyntaxError {
        SyntaxError { message: message.into(), span, hint: None, incomplete: false }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> SyntaxError {
        SyntaxError { hint: Some(hint.into()), ..self }
    }

    /// The text that follows `SyntaxError: ` in a report, with no final newline.
    pub fn render(&self, source: &Source) -> String {
        render(source, &self.message, self.span, self.hint.as_deref())
    }
}

/// Valid code that probably does not mean what its author thinks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxWarning {
    pub message: String,
    pub span: Span,
}

impl SyntaxWarning {
    /// The text that follows `SyntaxWarning: ` in a report, with no final newline.
    pub fn render(&self, source: &Source) -> String {
        render(source, &self.message, self.span, None)
    }
}

fn render(source: &Source, message: &str, span: Span, hint: Option<&str>) -> String {
    let (text, marker) = source.excerpt(span);
    let (line, column) = source.position(span.start);
    let name = &source.name;
    let hint = hint.map(|hint| format!("\nHint: {hint}")).unwrap_or_default();
    format!("{message}\n{text}\n{marker}\n@ Line {line}, Col {column} in '{name}'{hint}")
}
