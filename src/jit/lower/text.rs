//! Lowering the operations on strs.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use ksjit_runtime::heap::LARGEST_CLASS;
use ksjit_runtime::layout;

use super::{Lowering, TRUSTED};
use crate::jit::routines;
use crate::jit::ssa::{Access, Effects, Repr, Tag, TextOp};

impl Lowering<'_> {
    pub(super) fn text(&mut self, op: TextOp, inputs: &[Value]) -> Value {
        match op {
            TextOp::Offset => self.offset(inputs[0], inputs[1]),
            TextOp::Decode => self.decode_utf8(inputs[0], inputs[1]),
            TextOp::Fits => {
                let is_small = self.is(IntCC::UnsignedLessThan, inputs[0], LARGEST_CLASS as u64);
                self.unless(is_small, is_small, |this| {
                    let fits = this.call_on_vm(routines::text::fits as *const (), inputs);
                    this.builder.ins().ireduce(I8, fits)
                })
            }
            TextOp::Character => {
                let is_ascii = self.is(IntCC::UnsignedLessThan, inputs[0], 128);
                let low_bits = self.builder.ins().band_imm_u(inputs[0], 127);
                let table = self.address(self.links.vm.ascii);
                let ascii =
                    self.load(Access::word(0, Effects::NONE), Repr::Tagged, &[table, low_bits]);
                let ascii = self.untag(ascii);
                self.unless(is_ascii, ascii, |this| {
                    this.call_on_vm(routines::text::character as *const (), inputs)
                })
            }
            TextOp::Part => self.call_on_vm(routines::text::part as *const (), inputs),
            TextOp::Number => self.call_on_vm(routines::text::number as *const (), inputs),
            TextOp::Join | TextOp::Printf => {
                let args = [self.word(op as u64), self.spill(inputs), self.address(inputs.len())];
                self.call_on_vm(routines::text_from as *const (), &args)
            }
        }
    }

    fn call_on_vm(&mut self, function: *const (), args: &[Value]) -> Value {
        let args = [&[self.address(self.links.vm.vm)], args].concat();
        self.call_address(function as usize, &args, I64)
    }

    fn half(&mut self, base: Value, offset: u16) -> Value {
        self.builder.ins().uload32(TRUSTED, base, i32::from(offset))
    }

    /// Reads the str's index if that has the character, and otherwise asks the runtime.
    fn offset(&mut self, text: Value, index: Value) -> Value {
        let (slow, done) = (self.cold_block(), self.next_block());
        let result = self.builder.append_block_param(done, I64);
        let [bytes, chars] =
            [layout::TEXT_BYTE_LEN, layout::TEXT_CHAR_LEN].map(|field| self.half(text, field));
        let (is_ascii, other) =
            (self.builder.ins().icmp(IntCC::Equal, bytes, chars), self.next_block());
        self.builder.ins().brif(is_ascii, done, &[index.into()], other, &[]);

        self.builder.switch_to_block(other);
        let data = self.field(text, layout::TEXT_DATA);
        let word = self.builder.ins().load(I64, TRUSTED, data, layout::TEXT_INDEX);
        let is_made = self.has_tag(word, Tag::Cell);
        self.stay_if(is_made, true, slow);
        let cell = self.untag(word);
        let covered = self.half(cell, layout::INDEX_CHARS);
        let is_covered = self.builder.ins().icmp(IntCC::UnsignedLessThan, index, covered);
        self.stay_if(is_covered, true, slow);
        let per_block = layout::INDEX_BLOCK_CHARS;
        let nth = self.builder.ins().ushr_imm_u(index, i64::from(per_block.ilog2()));
        let distance = self.builder.ins().imul_imm_u(nth, i64::from(layout::INDEX_BLOCK_SIZE));
        let block = self.builder.ins().iadd(cell, distance);
        let start = self.half(block, layout::INDEX_START);
        let place = self.builder.ins().band_imm_u(index, i64::from(per_block - 1));
        let place = self.builder.ins().iadd(block, place);
        let within =
            self.builder.ins().uload8(I64, TRUSTED, place, i32::from(layout::INDEX_WITHIN));
        let offset = self.builder.ins().iadd(start, within);
        self.builder.ins().jump(done, &[offset.into()]);

        self.builder.switch_to_block(slow);
        let offset = self.call_on_vm(routines::text::offset as *const (), &[text, index]);
        self.builder.ins().jump(done, &[offset.into()]);
        self.builder.switch_to_block(done);
        result
    }

    /// Shifts in one whole byte after another, and at the end takes away the bits that marked them.
    fn decode_utf8(&mut self, data: Value, offset: Value) -> Value {
        const ENDS_BELOW: [u64; 3] = [0x80, 0xE0, 0xF0];
        const MARKS: [i64; 4] = [0, 0x3080, 0xE_2080, 0x3C8_2080];
        let done = self.next_block();
        let result = self.builder.append_block_param(done, I64);
        let start = self.builder.ins().iadd(data, offset);
        let lead = self.builder.ins().uload8(I64, TRUSTED, start, 0);
        let mut sum = lead;
        for (nth, bound) in ENDS_BELOW.into_iter().enumerate() {
            let code = if nth == 0 { sum } else { self.builder.ins().iadd_imm_s(sum, -MARKS[nth]) };
            let (is_whole, more) =
                (self.is(IntCC::UnsignedLessThan, lead, bound), self.next_block());
            self.builder.ins().brif(is_whole, done, &[code.into()], more, &[]);
            self.builder.switch_to_block(more);
            let byte = self.builder.ins().uload8(I64, TRUSTED, start, nth as i32 + 1);
            let shifted = self.builder.ins().ishl_imm_u(sum, 6);
            sum = self.builder.ins().iadd(shifted, byte);
        }
        let code = self.builder.ins().iadd_imm_s(sum, -MARKS[3]);
        self.builder.ins().jump(done, &[code.into()]);
        self.builder.switch_to_block(done);
        result
    }
}
