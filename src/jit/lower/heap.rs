//! Lowering loads, stores, allocation and checks of cells.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use ksjit_runtime::heap::{CARD_SHIFT, size_class};
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Value as Word, layout};

use super::{Lowering, TRUSTED, machine_type};
use crate::interp::feedback::Types;
use crate::jit::routines;
use crate::jit::ssa::{Access, Repr, Tag, V, Width};

impl Lowering<'_> {
    pub(super) fn indexed(&mut self, base: Value, index: Option<&Value>, width: Width) -> Value {
        index.map_or(base, |&index| {
            let offset =
                self.builder.ins().ishl_imm_u(index, i64::from((width as u8).trailing_zeros()));
            self.builder.ins().iadd(base, offset)
        })
    }

    pub(super) fn field(&mut self, cell: Value, offset: u16) -> Value {
        self.builder.ins().load(I64, TRUSTED, cell, i32::from(offset))
    }

    pub(super) fn load(&mut self, access: Access, repr: Repr, inputs: &[Value]) -> Value {
        let (address, offset) =
            (self.indexed(inputs[0], inputs.get(1), access.width), i32::from(access.offset));
        match access.width {
            Width::Byte => self.builder.ins().uload8(I64, TRUSTED, address, offset),
            Width::Half => self.builder.ins().uload32(TRUSTED, address, offset),
            Width::Word => self.builder.ins().load(machine_type(repr), TRUSTED, address, offset),
        }
    }

    /// Gives the address, less the access's offset.
    pub(super) fn store(&mut self, access: Access, inputs: &[Value]) -> Value {
        let (address, offset) =
            (self.indexed(inputs[0], inputs.get(2), access.width), i32::from(access.offset));
        match access.width {
            Width::Byte => self.builder.ins().istore8(TRUSTED, inputs[1], address, offset),
            Width::Half => self.builder.ins().istore32(TRUSTED, inputs[1], address, offset),
            Width::Word => self.builder.ins().store(TRUSTED, inputs[1], address, offset),
        };
        address
    }

    /// The write barrier. A cell that is not storage is traced whole, so its own address will do.
    pub(super) fn mark_card(&mut self, address: Value, offset: u16) {
        let slot = if offset == 0 {
            address
        } else {
            self.builder.ins().iadd_imm_s(address, i64::from(offset))
        };
        let card = self.builder.ins().ushr_imm_u(slot, i64::from(CARD_SHIFT));
        let (cards, one) = (self.address(self.links.vm.cards), self.builder.ins().iconst(I8, 1));
        let card = self.builder.ins().iadd(cards, card);
        self.builder.ins().store(TRUSTED, one, card, 0);
    }

    pub(super) fn allocate_list(
        &mut self,
        header: u64,
        capacity: usize,
        length: Value,
        items: &[Value],
    ) -> Value {
        let (first, room) = (i32::from(layout::LIST_SIZE), self.address(capacity));
        let mut fields =
            vec![(layout::LIST_LEN.into(), length), (layout::LIST_CAPACITY.into(), room)];
        fields.extend((first..).step_by(8).zip(items.iter().copied()));
        let list = self.allocate(header, first as usize + capacity * 8, &fields);
        let start = self.builder.ins().iadd_imm_s(list, i64::from(first));
        self.builder.ins().store(TRUSTED, start, list, i32::from(layout::LIST_ITEMS));
        list
    }

    /// Bumps a cell out of its size class. Its fields are set before anything else can collect.
    pub(super) fn allocate(&mut self, header: u64, bytes: usize, fields: &[(i32, Value)]) -> Value {
        let (class, size) = size_class(bytes);
        let bump = self.address(self.links.vm.bump(class));
        let (cursor, limit) =
            (self.field(bump, layout::BUMP_CURSOR), self.field(bump, layout::BUMP_LIMIT));
        let has_room = self.builder.ins().icmp(IntCC::NotEqual, cursor, limit);
        let cell = self.unless(has_room, cursor, |this| {
            let class = this.address(class);
            this.call_preserving(routines::refill as *const () as usize, class, class);
            this.field(bump, layout::BUMP_CURSOR)
        });
        let (next, header) = (self.builder.ins().iadd_imm_s(cell, size as i64), self.word(header));
        self.builder.ins().store(TRUSTED, next, bump, i32::from(layout::BUMP_CURSOR));
        for &(offset, value) in [(0, header)].iter().chain(fields) {
            self.builder.ins().store(TRUSTED, value, cell, offset);
        }
        cell
    }

    pub(super) fn prepare_list(&mut self, node: V, list: Value, elements: Value, grow: bool) {
        let (slow, done) = (self.cold_block(), self.next_block());
        let has_room = |this: &mut Self| {
            let (len, capacity) =
                (this.field(list, layout::LIST_LEN), this.field(list, layout::LIST_CAPACITY));
            this.builder.ins().icmp(IntCC::UnsignedLessThan, len, capacity)
        };
        if grow {
            let has_room = has_room(self);
            self.stay_if(has_room, true, slow);
        }
        let kind = self.builder.ins().uload8(I64, TRUSTED, list, i32::from(layout::DETAIL));
        let admitted = self.builder.ins().band(kind, elements);
        let admits = self.builder.ins().icmp(IntCC::Equal, admitted, elements);
        self.builder.ins().brif(admits, done, &[], slow, &[]);

        self.builder.switch_to_block(slow);
        if grow {
            // The first push to a list is too common to go through a call.
            let (other, has_room) = (self.cold_block(), has_room(self));
            self.stay_if(has_room, true, other);
            let (items, start) = (
                self.field(list, layout::LIST_ITEMS),
                self.builder.ins().iadd_imm_s(list, i64::from(layout::LIST_SIZE)),
            );
            let is_inline = self.builder.ins().icmp(IntCC::Equal, items, start);
            self.stay_if(is_inline, true, other);
            let kind = self.builder.ins().uload8(I64, TRUSTED, list, i32::from(layout::DETAIL));
            let kind = self.builder.ins().bor(kind, elements);
            self.builder.ins().istore8(TRUSTED, kind, list, i32::from(layout::DETAIL));
            self.builder.ins().jump(done, &[]);
            self.builder.switch_to_block(other);
        }
        let wanted = self.builder.ins().iadd_imm_s(elements, if grow { 4 } else { 0 });
        self.call_preserving(routines::prepare_list as *const () as usize, list, wanted);
        if grow {
            let has_room = has_room(self);
            self.exit_unless(node, has_room);
        }
        self.builder.ins().jump(done, &[]);
        self.builder.switch_to_block(done);
    }

    pub(super) fn expect_link(&mut self, node: V, value: Value, shape: ShapeId) -> Value {
        let (done, is_none) = (self.next_block(), self.is(IntCC::Equal, value, Word::NONE.bits()));
        self.stay_if(is_none, false, done);
        let (is_cell, cell) = self.as_cell(value);
        self.exit_unless(node, is_cell);
        let actual = self.builder.ins().uload32(TRUSTED, cell, i32::from(layout::SHAPE));
        let has_it = self.is(IntCC::Equal, actual, shape.0.into());
        self.exit_unless(node, has_it);
        self.builder.ins().jump(done, &[]);
        self.builder.switch_to_block(done);
        value
    }

    /// Exits unless a value is of one of several types.
    pub(super) fn expect(&mut self, node: V, value: Value, types: Types) -> Value {
        let done = self.next_block();
        for (member, tag) in
            [(Types::SMALL, Tag::Small), (Types::FLOAT, Tag::Float), (Types::BOOL, Tag::Bool)]
        {
            if types.meets(member) {
                let has_it = self.has_tag(value, tag);
                self.stay_if(has_it, false, done);
            }
        }
        if types.meets(Types::NONE) {
            let is_none = self.is(IntCC::Equal, value, Word::NONE.bits());
            self.stay_if(is_none, false, done);
        }
        // The three sizes of int that need a cell share a shape.
        let cells =
            types.without(Types::REAL | Types::BOOL | Types::NONE | Types::LONG | Types::UNSIGNED);
        let (is_cell, cell) = self.as_cell(value);
        self.exit_unless(node, is_cell);
        for member in cells.members() {
            let (actual, wanted) = match (member.kind(), member.shape()) {
                (Some(kind), _) => (
                    self.builder.ins().uload8(I64, TRUSTED, cell, i32::from(layout::KIND)),
                    kind as u64,
                ),
                (_, Some(shape)) => (
                    self.builder.ins().uload32(TRUSTED, cell, i32::from(layout::SHAPE)),
                    shape.0.into(),
                ),
                _ => continue,
            };
            let is_it = self.is(IntCC::Equal, actual, wanted);
            self.stay_if(is_it, false, done);
        }
        let exit = self.exit_block(node);
        self.builder.ins().jump(exit, &[]);
        self.builder.switch_to_block(done);
        value
    }
}
