//! Lists, tuples and text: making them, measuring them and indexing them.

use ksjit_runtime::heap::{Header, size_class};
use ksjit_runtime::object::Elements;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Kind, Sym, Value, layout};

use super::guard::Likely;
use super::{Builder, Built};
use crate::interp::feedback::{Site, Types};
use crate::jit::routines;
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Interval, Known, Op, Repr, Tag, V, Width};

const LIST_LEN: Access = Access::word(layout::LIST_LEN, Effects::LIST_LEN);
const LIST_ITEM: Access = Access::word(0, Effects::LIST_ITEM);
const LIST_KIND: Access =
    Access { offset: layout::DETAIL, width: Width::Byte, part: Effects::LIST_KIND };

const fn half(offset: u16, part: Effects) -> Access {
    Access { offset, width: Width::Half, part }
}

impl Builder<'_> {
    pub(super) fn new_tuple(&mut self, items: &[V]) -> V {
        let words = [&[self.raw(items.len())], items].concat();
        self.new_object(
            Core::Tuple.shape(),
            Kind::Tuple,
            layout::TUPLE_ITEMS as usize + items.len() * 8,
            &words,
        )
    }

    pub(super) fn new_list(&mut self, items: &[V]) -> V {
        let words: Vec<V> = items.iter().map(|&item| self.storable(item)).collect();
        let mut elements = self.raw(Elements::Nothing as usize);
        if words.iter().any(|&word| !self.known(word).may_be(Types::REAL)) {
            elements = self.raw(Elements::Anything as usize);
        }
        for &word in &words {
            if self.graph.constant(elements) != Some(Elements::Anything as u64) {
                let more = self.elements_of(word);
                elements = self.int_op(IntOp::Or, Repr::Raw, elements, more);
            }
        }
        let known = self.graph.constant(elements).map(|bits| Elements::from_bits(bits as u8));
        let mut fields = Vec::new();
        if !words.is_empty() {
            let bytes = size_class(layout::STORAGE as usize + words.len() * 8).1;
            let header =
                Header::word(ShapeId::INTERNAL, known.unwrap_or(Elements::Anything).storage(), 0);
            let storage =
                self.append(Op::Allocate { header, bytes: bytes as u16 }, Repr::Raw, &words);
            let offset = self.raw(layout::STORAGE.into());
            fields.push(self.int_op(IntOp::Add, Repr::Raw, storage, offset));
            fields.extend([words.len(), bytes / 8 - 1].map(|count| self.raw(count)));
        }
        let header = Header::word(Core::List.shape(), Kind::List, known.map_or(0, |it| it as u8));
        let list =
            self.append(Op::Allocate { header, bytes: layout::LIST_SIZE }, Repr::Cell, &fields);
        self.graph[list].known = Known::always(Types::LIST);
        if known.is_none() {
            self.initialize(list, Access { part: Effects::VOLATILE, ..LIST_KIND }, elements);
        }
        list
    }

    /// The kind of list that can hold a word.
    fn elements_of(&mut self, word: V) -> V {
        let [ints, floats, anything] =
            [Elements::Ints, Elements::Floats, Elements::Anything].map(|it| self.raw(it as usize));
        if self.graph[word].repr == Repr::Tagged && self.graph[word].known.is(Types::SMALL) {
            return ints;
        }
        let (is_int, is_float) = (self.has_tag(word, Tag::Small), self.has_tag(word, Tag::Float));
        let other = self.select(is_float, floats, anything);
        self.select(is_int, ints, other)
    }

    pub(super) fn length(&mut self, value: V, likely: Likely) -> Built {
        let cell = self.expect_cell(value, likely)?;
        Ok(self.load_length(
            cell,
            match likely {
                Likely::LIST => LIST_LEN,
                Likely::TUPLE => Access::word(layout::TUPLE_LEN, Effects::NONE),
                Likely::DICT | Likely::SET => half(layout::TABLE_LEN, Effects::TABLE_KEYS),
                _ => half(layout::TEXT_CHAR_LEN, Effects::NONE),
            },
        ))
    }

    pub(super) fn byte_length(&mut self, text: V) -> V {
        self.load_length(text, half(layout::TEXT_BYTE_LEN, Effects::NONE))
    }

    pub(super) fn in_bounds(&mut self, index: V, length: V) -> V {
        let (at, count) = (self.graph[index].range, self.graph[length].range);
        match (at.low >= 0 && at.high < count.low, at.high < 0 || at.low >= count.high) {
            (true, _) => self.bool(true),
            (_, true) => self.bool(false),
            _ => self.pure(Op::InBounds, Repr::Bool, &[index, length]),
        }
    }

    /// An index as a position that is known to be in the sequence.
    fn position(&mut self, index: V, length: V) -> Built {
        let mut at = self.signed(index, self.likely(index, 1))?;
        if self.site().has(Site::NEGATIVE_INDEX) || self.graph[at].range.high < 0 {
            let (is_negative, from_end) =
                (self.compare_to(CmpOp::Lt, at, 0), self.int_op(IntOp::Add, Repr::Int, at, length));
            at = self.select(is_negative, from_end, at);
        }
        let is_inside = self.in_bounds(at, length);
        self.guard(at, is_inside, Cause::Bounds)
    }

    /// Checks that a list is of the one kind that this site has seen, and returns that.
    fn expect_elements(&mut self, list: V) -> Built<Option<Elements>> {
        let Some(elements) = self.site().only_elements().filter(|_| self.may_be_bold()) else {
            return Ok(None);
        };
        if elements != Elements::Anything {
            // An empty list passes too.
            let (kind, others) =
                (self.load(list, LIST_KIND, Repr::Raw), self.raw(3 ^ elements as usize));
            let extra = self.int_op(IntOp::And, Repr::Raw, kind, others);
            let is_uniform = self.compare_to(CmpOp::Eq, extra, 0);
            self.require(is_uniform, Cause::Elements)?;
        }
        Ok(Some(elements))
    }

    fn list_storage(&mut self, list: V) -> V {
        self.load(list, Access::word(layout::LIST_ITEMS, Effects::LIST_STORAGE), Repr::Raw)
    }

    /// The item at a position that is known to be in a list, a tuple, bytes or an ASCII str.
    pub(super) fn item_at(&mut self, sequence: V, at: V) -> Built {
        let known = self.known(sequence);
        Ok(match known.types() {
            Types::LIST => {
                let (elements, items) =
                    (self.expect_elements(sequence)?, self.list_storage(sequence));
                let repr =
                    if elements == Some(Elements::Floats) { Repr::Float } else { Repr::Tagged };
                let item = self.load_through(sequence, items, Some(at), LIST_ITEM, repr);
                match elements {
                    Some(Elements::Ints) => self.unbox(item, Tag::Small),
                    Some(Elements::Floats) => self.unbox(item, Tag::Float),
                    _ => item,
                }
            }
            Types::TUPLE => {
                match self.graph.constant(self.graph.root(at)).filter(|&nth| nth < 4096) {
                    // Only a tuple whose length is a constant is sure to have the item on every path.
                    Some(nth) if self.graph.constant(at).is_some() => self.load(
                        sequence,
                        Access::word(layout::TUPLE_ITEMS + nth as u16 * 8, Effects::NONE),
                        Repr::Tagged,
                    ),
                    _ => {
                        let tuple = self.allocate(sequence);
                        self.load_through(
                            tuple,
                            tuple,
                            Some(at),
                            Access::word(layout::TUPLE_ITEMS, Effects::NONE),
                            Repr::Tagged,
                        )
                    }
                }
            }
            Types::BYTES => {
                let inputs = [self.raw(self.addresses.single_bytes), self.byte_at(sequence, at)];
                self.typed(Op::Load(Access::word(0, Effects::NONE)), Repr::Tagged, &inputs, known)
            }
            Types::STR => {
                let code = self.byte_at(sequence, at);
                let code = self.int_by(IntOp::And, code, 127);
                self.character(code)
            }
            _ => return Err(self.leave(Cause::Type)),
        })
    }

    pub(super) fn byte_at(&mut self, text: V, at: V) -> V {
        let data = self.load(text, Access::word(layout::TEXT_DATA, Effects::NONE), Repr::Raw);
        self.load_through(
            text,
            data,
            Some(at),
            Access { offset: 0, width: Width::Byte, part: Effects::NONE },
            Repr::Int,
        )
    }

    /// The str of a character whose code is known to be ASCII.
    pub(super) fn character(&mut self, code: V) -> V {
        let table = self.raw(self.addresses.ascii);
        self.typed(
            Op::Load(Access::word(0, Effects::NONE)),
            Repr::Tagged,
            &[table, code],
            Known::always(Types::STR),
        )
    }

    /// The index by which a value was taken from a table of single characters or bytes.
    pub(super) fn index_in(&self, table: usize, value: V) -> Option<V> {
        let node = &self.graph[self.graph.root(value)];
        match (node.op, &node.inputs[..]) {
            (Op::Load(_), &[base, index]) if self.graph.constant(base) == Some(table as u64) => {
                Some(index)
            }
            _ => None,
        }
    }

    /// The code of a value that is known to be one ASCII character.
    pub(super) fn character_code(&mut self, value: V) -> Option<V> {
        self.index_in(self.addresses.ascii, value).or_else(|| {
            match self.value_of(value).filter(|it| it.is_exactly(Core::Str))?.as_str()?.as_bytes() {
                &[code] => Some(self.int(code.into())),
                _ => None,
            }
        })
    }

    /// The length of a str that is checked to be ASCII.
    pub(super) fn ascii_length(&mut self, text: V) -> Built {
        let (chars, bytes) = (self.length(text, Likely::STR)?, self.byte_length(text));
        let is_ascii = self.compare(CmpOp::Eq, chars, bytes);
        self.require(is_ascii, Cause::Elements).map(|()| chars)
    }

    pub(super) fn get_element(&mut self, args: &[V]) -> Built<Option<V>> {
        let (object, likely) = (args[0], self.likely(args[0], 0));
        let &[_, index] = args else { return self.overloaded_element(Sym::GETELEM, args) };
        let is_int = self.likely(index, 1).within(Types::INT64);
        match likely {
            Likely::STR if is_int && self.site().has(Site::UNUSUAL) => {
                let inputs = [
                    self.vm_address(),
                    self.expect_cell(object, likely)?,
                    self.signed(index, self.likely(index, 1))?,
                ];
                self.made_by(routines::character_at(), &inputs, Known::always(Types::STR)).map(Some)
            }
            _ if is_int
                && likely.within(Types::LIST | Types::TUPLE | Types::STR | Types::BYTES) =>
            {
                let item = self.by_type(object, likely, |this, cell, types| {
                    let length = if types == Likely::STR {
                        this.ascii_length(cell)?
                    } else {
                        this.length(cell, types)?
                    };
                    let at = this.position(index, length)?;
                    this.item_at(cell, at)
                });
                item.map(Some)
            }
            Likely::LIST | Likely::TUPLE | Likely::STR
                if self.likely(index, 1) == Likely::SLICE =>
            {
                self.slice(object, likely, index)
            }
            Likely::DICT => self.get_or(object, index, None).map(Some),
            _ => self.overloaded_element(Sym::GETELEM, args),
        }
    }

    /// `sequence[start:end]`, with no slice object made.
    fn slice(&mut self, sequence: V, likely: Likely, slice: V) -> Built<Option<V>> {
        let Some(&[start, end, step]) = self.state.virtual_of(slice).map(|it| &it.object.words[..])
        else {
            return Ok(None);
        };
        if self.value_of(step) != Some(Value::NONE) || !self.may_be_bold() {
            return Ok(None);
        }
        let mut bound = |part: V, default: i64| match self.value_of(part) {
            Some(Value::NONE) => Ok(self.int(default)),
            _ => self.signed(part, Likely::SMALL),
        };
        let (start, end) = (bound(start, 0)?, bound(end, i64::MAX)?);
        let cell = self.expect_cell(sequence, likely)?;
        let inputs = [self.vm_address(), self.allocate(cell), start, end];
        self.made_by(routines::slice(), &inputs, self.known(cell)).map(Some)
    }

    pub(super) fn set_element(&mut self, args: &[V]) -> Built<Option<V>> {
        match (self.likely(args[0], 0), args) {
            (Likely::LIST, &[list, index, value]) if self.likely(index, 1).within(Types::INT64) => {
                let (length, list) =
                    (self.length(list, Likely::LIST)?, self.expect_cell(list, Likely::LIST)?);
                let (at, likely) = (self.position(index, length)?, self.likely(value, 2));
                let word =
                    match (self.site().only_elements().filter(|_| self.may_be_bold()), likely) {
                        (Some(Elements::Ints), Likely::SMALL)
                        | (Some(Elements::Floats), Likely::FLOAT) => {
                            self.expect_elements(list)?;
                            self.item_word(value, likely)?
                        }
                        (Some(Elements::Anything), _) => {
                            let kind = self.load(list, LIST_KIND, Repr::Raw);
                            let holds_anything =
                                self.compare_to(CmpOp::Eq, kind, Elements::Anything as u64);
                            self.require(holds_anything, Cause::Elements)?;
                            self.storable(value)
                        }
                        _ => self.prepare(list, value, likely, false)?,
                    };
                let items = self.list_storage(list);
                self.store_through(list, items, Some(at), LIST_ITEM, word);
                Ok(Some(self.none()))
            }
            (Likely::DICT, &[dict, key, value]) => {
                self.put(dict, Likely::DICT, key, value).map(Some)
            }
            _ => self.overloaded_element(Sym::SETELEM, args),
        }
    }

    /// A value as a word whose type is checked, if it is likely to be a small int or a float.
    fn item_word(&mut self, value: V, likely: Likely) -> Built {
        let value = self.simplest(value);
        if likely == Likely::SMALL && matches!(self.graph[value].repr, Repr::Int | Repr::UInt) {
            return Ok(self.box_small(value));
        }
        let checked = if [Likely::SMALL, Likely::FLOAT].contains(&likely) {
            self.expect(value, likely)?
        } else {
            value
        };
        Ok(self.storable(checked))
    }

    /// Lets a list hold a value, and returns its word.
    fn prepare(&mut self, list: V, value: V, likely: Likely, grow: bool) -> Built {
        let word = self.item_word(value, likely)?;
        let elements = self.elements_of(word);
        let exit = self.exit(Cause::Memory);
        let node = self.append(Op::Prepare { grow }, Repr::Nothing, &[list, elements]);
        self.graph[node].exit = Some(exit);
        Ok(word)
    }

    pub(super) fn push(&mut self, list: V, value: V, likely: Likely) -> Built {
        let (length, list) =
            (self.length(list, Likely::LIST)?, self.expect_cell(list, Likely::LIST)?);
        let word = self.prepare(list, value, likely, true)?;
        let (items, longer) = (self.list_storage(list), self.int_by(IntOp::Add, length, 1));
        self.store_through(list, items, Some(length), LIST_ITEM, word);
        self.store_through(list, list, None, LIST_LEN, longer);
        Ok(self.none())
    }

    pub(super) fn pop(&mut self, list: V) -> Built {
        let (length, list) =
            (self.length(list, Likely::LIST)?, self.expect_cell(list, Likely::LIST)?);
        let length =
            self.expect_range(length, Interval::new(1, Interval::LENGTH.high), Cause::Bounds)?;
        let last = self.int_by(IntOp::Sub, length, 1);
        let item = self.item_at(list, last)?;
        if self.graph[item].repr == Repr::Tagged || self.graph[item].repr == Repr::Cell {
            // Clearing the slot lets the item be collected.
            let (items, zero) = (self.list_storage(list), self.float(0.0));
            self.store_through(list, items, Some(last), LIST_ITEM, zero);
        }
        self.store_through(list, list, None, LIST_LEN, last);
        Ok(item)
    }

    pub(super) fn unpack(&mut self, sequence: V, count: u32) -> Built<Option<V>> {
        let likely = self.likely(sequence, 0);
        if !likely.within(Types::LIST | Types::TUPLE) {
            return Ok(None);
        }
        let checked = self.by_type(sequence, likely, |this, cell, types| {
            let length = this.length(cell, types)?;
            let fits = this.compare_to(CmpOp::Eq, length, count.into());
            let checked = this.guard(cell, fits, Cause::Bounds)?;
            this.note_checked(checked, this.known(cell).types());
            Ok(checked)
        });
        checked.map(Some)
    }

    pub(super) fn match_sequence(&mut self, value: V, count: u32) -> Built<Option<V>> {
        let likely = self.likely(value, 0);
        if ![Likely::LIST, Likely::TUPLE].contains(&likely) {
            return Ok(None);
        }
        let length = self.length(value, likely)?;
        let fits = self.compare_to(CmpOp::Eq, length, count.into());
        let (value, unbound) = (self.simplest(value), self.tagged_constant(Value::EMPTY));
        if let Some(fits) = self.graph.constant(fits) {
            return Ok(Some(if fits != 0 { value } else { unbound }));
        }
        let value = self.tagged(value);
        Ok(Some(self.select(fits, value, unbound)))
    }

    /// An item of a sequence that the IR has shown to be long enough.
    pub(super) fn item(&mut self, sequence: V, index: u32) -> Built<Option<V>> {
        let likely = self.likely(sequence, 0);
        if !likely.within(Types::LIST | Types::TUPLE) {
            return Ok(None);
        }
        let item = self.by_type(sequence, likely, |this, cell, types| {
            let is_fixed = types == Likely::TUPLE
                && (this.graph[cell].op == Op::Virtual || this.value_of(cell).is_some());
            let at = this.int(index.into());
            let at = if is_fixed { at } else { this.pin(at) };
            this.item_at(cell, at)
        });
        item.map(Some)
    }

    /// `in` for an int or a character, and a short literal or a fresh range.
    fn is_among_constants(&mut self, item: V, container: V) -> Built<Option<V>> {
        let is_int = self.likely(item, 0) == Likely::SMALL;
        let range = self.state.virtual_of(container).filter(|it| it.object.kind == Kind::Range);
        if let Some(&[start, end, step]) = range.map(|it| &it.object.words[..])
            && is_int
            && self.int_of(step) == Some(1)
        {
            let int = self.expect(item, Likely::SMALL)?;
            let [from, below] = [(CmpOp::Ge, start), (CmpOp::Lt, end)]
                .map(|(op, bound)| self.compare(op, int, bound));
            return Ok(Some(self.int_op(IntOp::And, Repr::Bool, from, below)));
        }
        let Some(constant) =
            self.value_of(container).filter(|it| it.quick_len().is_some_and(|len| len <= 12))
        else {
            return Ok(None);
        };
        let items = constant.as_tuple().map_or(Vec::new(), |it| it.as_slice().to_vec());
        let is_character = |it: &Value| {
            it.is_exactly(Core::Str) && it.as_str().is_some_and(|text| text.len() == 1)
        };
        let are_characters = !items.is_empty() && items.iter().all(is_character);
        let codes = |text: &str| text.bytes().map(u64::from).collect::<Vec<_>>();
        let (subject, options) = match (self.character_code(item), constant.as_str()) {
            (Some(code), Some(text)) => (code, codes(text)),
            (Some(code), _) if are_characters => {
                (code, items.iter().filter_map(Value::as_str).flat_map(codes).collect())
            }
            // There is only one str of each ASCII character.
            _ if are_characters && self.likely(item, 0) == Likely::STR => (
                self.expect_cell(item, Likely::STR)?,
                items.iter().map(|it| it.bits() & Value::ADDRESS_MASK).collect(),
            ),
            _ if is_int && !items.is_empty() && items.iter().all(|it| it.is_small()) => (
                self.expect(item, Likely::SMALL)?,
                items.iter().map(|it| it.small_unchecked() as u64).collect(),
            ),
            _ => return Ok(None),
        };
        let no = self.bool(false);
        Ok(Some(options.into_iter().fold(no, |any, option| {
            let is_it = self.compare_to(CmpOp::Eq, subject, option);
            self.int_op(IntOp::Or, Repr::Bool, is_it, any)
        })))
    }

    pub(super) fn contains(&mut self, item: V, container: V) -> Built<Option<V>> {
        if let Some(answer) = self.is_among_constants(item, container)? {
            return Ok(Some(answer));
        }
        match self.likely(container, 1) {
            likely @ (Likely::DICT | Likely::SET) => {
                self.has_key(container, likely, item).map(Some)
            }
            likely
                if likely.within(Types::STR | Types::LIST | Types::TUPLE) && self.may_be_bold() =>
            {
                let is_plain = self
                    .likely(item, 0)
                    .within(Types::REAL | Types::STR | Types::NONE | Types::TUPLE);
                let inputs = is_plain.then(|| [self.tagged(container), self.tagged(item)]);
                inputs.map(|inputs| self.answer_of(routines::contains(), &inputs)).transpose()
            }
            _ => self.overloaded_contains(item, container),
        }
    }
}
