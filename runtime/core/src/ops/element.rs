//! Indexing and `in`.

use crate::{Core, Res, Sym, Thrown, Value, Vm, fail};

/// The message of an `IndexError`.
pub const OUT_OF_RANGE: &str = "Index out of range";

/// A position in a sequence of `len` items, counting from the end if negative. It may be too large.
#[inline(always)]
fn position(index: i64, len: usize) -> usize {
    (if index < 0 { index + len as i64 } else { index }) as usize
}

impl Vm {
    /// `object[index]`
    #[inline]
    pub fn get_elem(&mut self, object: Value, index: Value) -> Res {
        if object.as_cell().is_some_and(|cell| !cell.is_extended()) {
            if let Some(dict) = object.as_dict() {
                return dict.get(self, index)?.ok_or_else(|| self.missing_key(index));
            }
            if let (Some(list), Some(index)) = (object.as_list(), index.as_small())
                && let Some(item) = list.item(self, position(index, list.len()))
            {
                return Ok(item);
            }
            let found = index.as_small().and_then(|index| match object.as_items() {
                Some(items) => items.get(position(index, items.len())),
                None => {
                    object.as_string().and_then(|it| it.char_at(self, position(index, it.len())))
                }
            });
            if let Some(item) = found {
                return Ok(item);
            }
        }
        self.element_by_type(Sym::GETELEM, &[object, index])
    }

    /// `object[index] = value`
    #[inline]
    pub fn set_elem(&mut self, object: Value, index: Value, value: Value) -> Res<()> {
        if object.as_cell().is_some_and(|cell| !cell.is_extended()) {
            if let Some(dict) = object.as_dict() {
                return dict.set(self, index, value);
            }
            if let (Some(list), Some(index)) = (object.as_list(), index.as_small())
                && list.set(self, position(index, list.len()), value)
            {
                return Ok(());
            }
        }
        self.element_by_type(Sym::SETELEM, &[object, index, value]).map(drop)
    }

    /// Calls `__getelem`, `__setelem` or `__delelem` on the first of `args`.
    #[inline(never)]
    pub fn element_by_type(&mut self, name: Sym, args: &[Value]) -> Res {
        let Some(method) = self.special(args[0], name) else {
            let action = match name {
                Sym::GETELEM => "indexing",
                Sym::SETELEM => "assignment to elements",
                _ => "deletion of elements",
            };
            return fail!(
                self,
                TypeError,
                "'{}' object does not support {action}",
                self.type_of(args[0])
            );
        };
        match method.as_builtin() {
            Some(builtin) => self.run_builtin(builtin, args),
            None => self.call(method, args),
        }
    }

    /// The position that an index means in a sequence of `len` items, or `IndexError`. `len` is
    /// asked after the index is converted, which may run script code.
    pub fn expect_position(&mut self, index: Value, len: impl FnOnce() -> usize) -> Res<usize> {
        let (index, len) = (self.expect_i64("index", index)?, len());
        match position(index, len) {
            at if at < len => Ok(at),
            _ => Err(self.throw_new(Core::IndexError, OUT_OF_RANGE)),
        }
    }

    #[cold]
    pub fn missing_key(&mut self, key: Value) -> Thrown {
        match self.describe(key) {
            Ok(text) => self.throw_new(Core::KeyError, &text),
            Err(thrown) => thrown,
        }
    }

    /// `item in container`
    pub fn contains(&mut self, container: Value, item: Value) -> Res<bool> {
        if let Some(table) = container.as_dict().or(container.as_set())
            && !table.header().is_extended()
        {
            return table.contains(self, item);
        }
        if let Some(method) = self.special(container, Sym::CONTAINS) {
            let answer = self.call(method, &[container, item])?;
            return self.truth(answer);
        }
        if !self.is_iterable(container) {
            return fail!(
                self,
                TypeError,
                "'{}' object does not support 'in'",
                self.type_of(container)
            );
        }
        Ok((self.config.library.position)(self, container, item)?.is_some())
    }
}
