//! In a profiled run, the [`Activation`] that native code links in around each call that may reach
//! Rust. A function's calls to itself need none, since frame pointers lead through those.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, StackSlotData, StackSlotKind};
use ksjit_runtime::sampling::Activation;

use super::{Lowering, TRUSTED};
use crate::jit::profile::Call;

const OUTER: i32 = offset_of!(Activation, outer) as i32;
const PLACE: i32 = offset_of!(Activation, place) as i32;
const FRAME: i32 = offset_of!(Activation, frame) as i32;

impl Lowering<'_> {
    /// Has `call` emit a call, and emits what a profiler needs around it.
    pub(super) fn in_activation<R>(&mut self, call: impl FnOnce(&mut Self) -> R) -> R {
        let Some(head) = self.links.activation else { return call(self) };
        let room =
            StackSlotData::new(StackSlotKind::ExplicitSlot, size_of::<Activation>() as u32, 3);
        let slot =
            *self.activation.get_or_insert_with(|| self.builder.create_sized_stack_slot(room));
        let place = self.word(Call { unit: self.links.unit, position: self.position }.encode());
        let address = self.address(head);
        let outer = self.builder.ins().load(I64, TRUSTED, address, 0);
        let frame = self.builder.ins().get_frame_pointer(I64);
        for (field, offset) in [(outer, OUTER), (place, PLACE), (frame, FRAME)] {
            self.builder.ins().stack_store(I64, field, slot, offset);
        }
        let activation = self.builder.ins().stack_addr(I64, slot, 0);
        self.builder.ins().store(TRUSTED, activation, address, 0);

        let result = call(self);

        let (address, activation) =
            (self.address(head), self.builder.ins().stack_addr(I64, slot, 0));
        let outer = self.builder.ins().load(I64, TRUSTED, activation, OUTER);
        self.builder.ins().store(TRUSTED, outer, address, 0);
        result
    }
}
