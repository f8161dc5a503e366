//! JSON text to values, by recursive descent.

use ksjit_runtime::{Core, Res, Value, Vm, fail};

use super::plain_length;

/// How many keys are remembered.
const KEY_SLOTS: usize = 128;

pub(super) fn parse(vm: &mut Vm, text: &str) -> Res {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    let mut reader = Reader { text, at: 0, keys: [Value::NONE; KEY_SLOTS] };
    let value = reader.value(vm)?;
    match reader.next_token() {
        None => Ok(value),
        Some(_) => reader.expected(vm, "the end of the text"),
    }
}

/// It must stay on the stack, where the collector sees its keys.
struct Reader<'a> {
    text: &'a str,
    at: usize,
    /// Records repeat their keys. Sharing one str for each saves making and hashing it again.
    keys: [Value; KEY_SLOTS],
}

impl<'a> Reader<'a> {
    #[cold]
    fn error<T>(&self, vm: &mut Vm, problem: &str) -> Res<T> {
        let before = &self.text[..self.at];
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        let column = before.chars().rev().take_while(|&ch| ch != '\n').count() + 1;
        fail!(vm, ValError, "Invalid JSON at line {line}, column {column}: {problem}")
    }

    #[cold]
    fn expected<T>(&self, vm: &mut Vm, wanted: &str) -> Res<T> {
        let found = self.rest().chars().next().map(|ch| format!("{ch:?}"));
        let found = found.as_deref().unwrap_or("the end of the text");
        self.error(vm, &format!("expected {wanted}, but found {found}"))
    }

    #[inline]
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    #[inline]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline]
    fn take(&mut self, byte: u8) -> bool {
        let is_there = self.peek() == Some(byte);
        self.at += usize::from(is_there);
        is_there
    }

    /// Skips whitespace, and looks at the byte after it.
    #[inline]
    fn next_token(&mut self) -> Option<u8> {
        while matches!(self.peek(), Some(b' ' | b'\n' | b'\r' | b'\t')) {
            self.at += 1;
        }
        self.peek()
    }

    #[inline]
    fn take_token(&mut self, byte: u8) -> bool {
        self.next_token();
        self.take(byte)
    }

    fn value(&mut self, vm: &mut Vm) -> Res {
        match self.next_token() {
            Some(b'"') => self.string(vm),
            Some(b'-' | b'0'..=b'9') => self.number(vm),
            Some(b'[') => vm.nested(|vm| self.array(vm)),
            Some(b'{') => vm.nested(|vm| self.object(vm)),
            _ => {
                let words = [("true", Value::TRUE), ("false", Value::FALSE), ("null", Value::NONE)];
                match words.into_iter().find(|(word, _)| self.rest().starts_with(word)) {
                    Some((word, value)) => {
                        self.at += word.len();
                        Ok(value)
                    }
                    None => self.expected(vm, "a value"),
                }
            }
        }
    }

    /// Reads from an opening bracket to `close`, with `item` for what is between commas.
    #[inline]
    fn sequence(
        &mut self,
        vm: &mut Vm,
        close: u8,
        mut item: impl FnMut(&mut Self, &mut Vm) -> Res<()>,
    ) -> Res<()> {
        self.at += 1;
        if self.take_token(close) {
            return Ok(());
        }
        loop {
            item(self, vm)?;
            if self.take_token(close) {
                return Ok(());
            }
            if !self.take(b',') {
                return self.expected(vm, if close == b']' { "',' or ']'" } else { "',' or '}'" });
            }
            vm.poll()?;
        }
    }

    fn array(&mut self, vm: &mut Vm) -> Res {
        let list = vm.empty_list();
        self.sequence(vm, b']', |reader, vm| {
            let item = reader.value(vm)?;
            list.push(vm, item)
        })?;
        Ok(list.value())
    }

    fn object(&mut self, vm: &mut Vm) -> Res {
        let dict = vm.new_dict();
        self.sequence(vm, b'}', |reader, vm| {
            let key = reader.key(vm)?;
            if !reader.take_token(b':') {
                return reader.expected(vm, "':'");
            }
            let value = reader.value(vm)?;
            dict.set(vm, key, value)
        })?;
        Ok(dict.value())
    }

    fn key(&mut self, vm: &mut Vm) -> Res {
        if self.next_token() != Some(b'"') {
            return self.expected(vm, "a key in double quotes");
        }
        let Some(key) = self.plain_string() else { return self.escaped_string(vm) };
        let mix = |hash: usize, byte: u8| hash.wrapping_mul(31).wrapping_add(byte.into());
        let slot = &mut self.keys[key.bytes().fold(0, mix) % KEY_SLOTS];
        if slot.as_str() != Some(key) {
            *slot = vm.try_str(key)?;
        }
        Ok(*slot)
    }

    fn string(&mut self, vm: &mut Vm) -> Res {
        match self.plain_string() {
            Some(text) => vm.try_str(text),
            None => self.escaped_string(vm),
        }
    }

    /// Reads the string that starts here, if it has no escapes.
    #[inline]
    fn plain_string(&mut self) -> Option<&'a str> {
        let inside = &self.text[self.at + 1..];
        let (text, after) = inside.split_at(plain_length(inside));
        after.starts_with('"').then(|| {
            self.at += text.len() + 2;
            text
        })
    }

    fn escaped_string(&mut self, vm: &mut Vm) -> Res {
        let (start, mut out) = (self.at, String::new());
        self.at += 1;
        loop {
            let length = plain_length(self.rest());
            out.push_str(&self.rest()[..length]);
            self.at += length;
            match self.peek() {
                Some(b'"') => break,
                Some(b'\\') => out.push(self.escape(vm)?),
                Some(_) => {
                    return self.error(vm, "a control character in a string must be escaped");
                }
                None => {
                    self.at = start;
                    return self.error(vm, "the string is not closed");
                }
            }
        }
        self.at += 1;
        vm.try_str(&out)
    }

    fn escape(&mut self, vm: &mut Vm) -> Res<char> {
        let ch = match self.rest().as_bytes().get(1) {
            Some(&itself @ (b'"' | b'\\' | b'/')) => char::from(itself),
            Some(b'b') => '\x08',
            Some(b'f') => '\x0C',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            Some(b'u') => return self.unicode_escape(vm),
            _ => return self.error(vm, "unknown escape"),
        };
        self.at += 2;
        Ok(ch)
    }

    /// Reads a `\uXXXX`, or the two that make a surrogate pair.
    fn unicode_escape(&mut self, vm: &mut Vm) -> Res<char> {
        const LENGTH: usize = "\\uXXXX".len();
        let unit = |nth: usize| {
            let digits = self.rest().get(nth * LENGTH..(nth + 1) * LENGTH)?.strip_prefix("\\u")?;
            u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
        };
        match char::decode_utf16((0..2).map_while(unit)).next() {
            Some(Ok(ch)) => {
                self.at += ch.len_utf16() * LENGTH;
                Ok(ch)
            }
            Some(Err(_)) => self.error(vm, "half of a surrogate pair is not a character"),
            None => self.error(vm, "expected four hex digits after \\u"),
        }
    }

    #[inline]
    fn digits(&mut self, vm: &mut Vm) -> Res<()> {
        let count = self.rest().bytes().take_while(u8::is_ascii_digit).count();
        self.at += count;
        if count == 0 { self.expected(vm, "a digit") } else { Ok(()) }
    }

    fn number(&mut self, vm: &mut Vm) -> Res {
        let start = self.at;
        self.take(b'-');
        if !self.take(b'0') {
            self.digits(vm)?;
        }
        let whole_end = self.at;
        if self.take(b'.') {
            self.digits(vm)?;
        }
        if self.take(b'e') || self.take(b'E') {
            let _ = self.take(b'+') || self.take(b'-');
            self.digits(vm)?;
        }
        let text = &self.text[start..self.at];
        if self.at > whole_end {
            return text.parse().map(Value::float).or_else(|_| self.error(vm, "not a number"));
        }
        if let Ok(n) = text.parse() {
            return Ok(vm.int(n));
        }
        let digits = vm.try_str(text)?;
        vm.construct(vm.core(Core::Int), &[digits])
    }
}
