//! Entering and closing loops.
//!
//! A loop's head is built before its body is known, so it follows a plan: what the loop writes, and in
//! which form each register, module variable and field of an unallocated object goes round it. The
//! back edge corrects the plan, and the graph is built again until no plan changes:
//!
//! ```text
//! total = 0; for x in floats { total += x; out.push(total) }
//! build 1   enters with total an int, and keeps len(out)   back edge: a float, and lists were written
//! build 2   the first turn is peeled; total is a float     back edge: lists were written
//! build 3   the same, but len(out) is read afresh          back edge: as planned, so this graph stands
//! ```
//!
//! Plans start hopeful and only get more general, so this comes to an end.

use ksjit_runtime::Kind;

use super::form::{self, Form};
use super::plan::{Holder, Plan};
use super::walk;
use crate::interp::feedback::Types;
use crate::ir::{self, Pc};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::exit;
use crate::jit::build::frames::Occurrence;
use crate::jit::build::memory::globals;
use crate::jit::build::memory::objects::{self, Virtual};
use crate::jit::build::specialize::fixed;
use crate::jit::build::state::State;
use crate::jit::ssa::Ended;
use crate::jit::ssa::{B, Cause, Effects, End, Expected, Inputs, Known, Loop, Op, Repr, V};

/// A loop longer than this is not worth building twice.
const MAX_PEELED: u32 = 120;
/// The most instructions that all the turns of an unrolled loop may come to.
const MAX_UNROLLED: usize = 200;

struct Carried {
    holder: Holder,
    form: Form,
    /// The form of the value on the way in.
    entered_as: Form,
    phis: Inputs,
}

pub struct OpenLoop {
    pub head: Pc,
    pub end: Pc,
    key: Occurrence,
    header: B,
    /// How many loops are open around it.
    nesting: usize,
    carried: Vec<Carried>,
    /// Holders of an unallocated object that each turn may replace with another like it.
    renewed: Vec<Holder>,
    /// The state at the head.
    state: State,
}

/// Tells the open loops that a module variable is assigned in them.
pub fn note_assigned(cx: &mut Builder, binding: usize) {
    for open in cx.walker.open_loops() {
        let plan = cx.plans.of(open.key);
        if !plan.globals.contains(&binding) {
            plan.globals.push(binding);
            cx.plans.change_if(!cx.plans.is_cautious());
        }
    }
}

pub fn open(cx: &mut Builder, end: Pc) -> Built<()> {
    let head = cx.pc();
    if is_unrolled(cx, end) {
        return Ok(());
    }
    let is_first_turn = cx.walker.top().peeling.take_if(|peeling| *peeling == head).is_none();
    if is_first_turn && cx.plans.is_peeled(cx.script().address(), head) {
        cx.walker.top().peeling = Some(head);
        return Ok(());
    }
    let key = cx.frames.occurrence();
    let mut plan = cx.plans.of(key).clone();
    if cx.plans.is_cautious() {
        plan.written = Effects::ALL;
    }
    walk::drop_dead_registers(cx, head);
    let (assigned, renewed) = prepare_holders(cx, &plan, end);
    cx.state.checkpoint = Some(exit::snapshot_at(cx, head));

    let mut carried = Vec::new();
    for holder in assigned {
        let value = held(cx, holder).expect("prepared");
        let (entered_as, phis) = (form::form_of(cx, value), Inputs::new());
        let form = match (entered_as, plan.forms.get(&holder).copied()) {
            _ if cx.plans.is_cautious() => Form::Tagged,
            (_, None) => entered_as,
            (Form::Tagged, Some(form)) if form::may_unbox(cx, value, form) => form,
            (_, Some(form)) => entered_as.union(form),
        };
        let form = if form == Form::UInt && !form::may_unbox(cx, value, form) {
            Form::Tagged
        } else {
            form
        };
        carried
            .push((form::into_form(cx, value, form)?, Carried { holder, form, entered_as, phis }));
    }
    // Converting may have allocated an object whose fields were to be carried.
    carried.retain(|(_, it)| held(cx, it.holder).is_some());
    let entry = exit::snapshot_at(cx, head);
    let header = cx.emit.graph.add_block(vec![cx.emit.block]);
    cx.emit.end_with(End::Jump(header));
    cx.emit.block = header;
    cx.emit.graph.loops.push(Loop { header, entry, is_bounded: false });
    for (inputs, it) in &mut carried {
        it.phis = inputs
            .iter()
            .map(|&input| cx.emit.add_phi(header, cx.emit[input].repr, &[input]))
            .collect();
        match it.form {
            Form::Int(true) => cx.emit[it.phis[0]].expected = Expected::Small,
            Form::Link(shape) => {
                cx.emit[it.phis[0]].known = Known::always(Types::OBJECT | Types::NONE);
                cx.emit[it.phis[0]].link = cx.world.rely_on_shape(shape).then_some(shape);
            }
            _ => {}
        }
        let value =
            if let [re, im] = it.phis[..] { objects::new_complex(cx, re, im) } else { it.phis[0] };
        hold(cx, it.holder, value);
    }

    let nesting = cx.walker.open_loops().count();
    cx.state.forget(plan.written);
    cx.state.written.resize(nesting, Effects::NONE);
    cx.state.written.iter_mut().for_each(|outer| *outer |= plan.written);
    cx.state.written.push(Effects::NONE);
    cx.state.drop_unreachable();
    cx.state.checkpoint = None;
    let (carried, state) = (carried.into_iter().map(|it| it.1).collect(), cx.state.clone());
    cx.walker.top().loops.push(OpenLoop {
        head,
        end,
        key,
        header,
        nesting,
        carried,
        renewed,
        state,
    });
    exit::ensure_checkpoint(cx)?;
    let poll = cx.emit.append(Op::Poll, Repr::Nothing, &[]);
    cx.emit[poll].exit = Some(exit::new(cx, Cause::Poll));
    Ok(())
}

/// Whether this is a short `for` loop over a few known items, so that each turn is built apart.
fn is_unrolled(cx: &mut Builder, end: Pc) -> bool {
    let (script, head) = (cx.script(), cx.pc());
    let body = &script.code.ir.code[head as usize + 1..=end as usize];
    let (ir::Op::IterNext { .. }, &[ir::Operand::Reg(source), ir::Operand::Reg(position)]) =
        (body[0].op, &body[0].args[..])
    else {
        return false;
    };
    let [source, position] = [source, position].map(|it| cx.state.slots[cx.slot_of(it)]);
    let turns = source.and_then(|it| fixed::items(cx, it)).map(|items| items.len());
    turns.is_some_and(|turns| turns * body.len() <= MAX_UNROLLED)
        && position.and_then(|it| cx.int_of(it)).is_some()
        && !cx.plans.is_cautious()
        && !body.iter().any(|it| matches!(it.op, ir::Op::LoopHead { .. }))
}

/// Brings the state into line with the plan, and returns all that the loop is to carry or to renew.
fn prepare_holders(cx: &mut Builder, plan: &Plan, end: Pc) -> (Vec<Holder>, Vec<Holder>) {
    let mut holders = Vec::new();
    if plan.written.meets(Effects::CALL) {
        globals::keep_only(cx, &[]);
    } else {
        for &binding in &plan.globals {
            let value = globals::read(cx, binding);
            globals::write(cx, binding, value);
            holders.push(Holder::Global(binding));
        }
    }
    cx.state.drop_unreachable();
    for it in cx.state.objects.clone().iter() {
        let may_grow = it.object.kind == Kind::List;
        if may_grow || cx.plans.is_cautious() || plan.escaping.contains(&it.made_at) {
            objects::allocate(cx, it.name);
        }
    }
    let script = cx.script();
    let body = &script.code.ir.code[cx.pc() as usize..end as usize];
    let mut registers: Vec<_> = body.iter().flat_map(ir::Inst::writes).collect();
    registers.sort_unstable();
    registers.dedup();
    holders.extend(registers.into_iter().map(|register| Holder::Slot(cx.slot_of(register))));
    let is_renewed = |holder: &mut Holder| {
        !plan.forms.contains_key(holder) && sole_object(cx, *holder).is_some()
    };
    let mut renewed: Vec<Holder> = holders.extract_if(.., is_renewed).collect();
    for it in cx.state.objects.iter() {
        let fields = (0..it.object.words.len()).map(|index| Holder::Field(it.made_at, index));
        holders.extend(fields.filter(|field| plan.forms.contains_key(field)));
    }
    holders.retain(|&holder| held(cx, holder).is_some());
    // An object that is carried is allocated first, so that what is done with the rest is final.
    for &holder in &holders {
        if let Some(value) = held(cx, holder).filter(|&value| !cx.known(value).is(Types::COMPLEX)) {
            objects::allocate(cx, value);
        }
    }
    holders.retain(|&holder| held(cx, holder).is_some());
    holders.extend(renewed.extract_if(.., |holder| sole_object(cx, *holder).is_none()));
    (holders, renewed)
}

/// The unallocated object that a holder has, if nothing else refers to it.
fn sole_object<'a>(cx: &'a Builder, holder: Holder) -> Option<&'a Virtual> {
    let it = cx
        .state
        .objects
        .get(held(cx, holder)?)
        .filter(|it| ![Kind::Complex, Kind::List].contains(&it.object.kind))?;
    let fields = cx.state.objects.iter().flat_map(|other| &other.object.words);
    let references = cx.state.roots().chain(fields.copied());
    (references.filter(|&value| value == it.name).count() == 1).then_some(it)
}

/// Lets each object that has replaced the one at the head stand for it, so that only their
/// fields go round the loop.
fn renew_objects(cx: &mut Builder, open: &OpenLoop) {
    cx.state.drop_unreachable();
    for &holder in &open.renewed {
        let old = held_in(&open.state, holder)
            .and_then(|it| open.state.objects.get(it))
            .expect("renewed");
        let is_like_it = |new: &&Virtual| {
            objects::have_one_layout(cx, &old.object, &new.object)
                && cx
                    .state
                    .objects
                    .iter()
                    .all(|it| it.name == new.name || it.made_at != old.made_at)
                && (new.made_at == old.made_at
                    || open.state.objects.iter().all(|it| it.made_at != new.made_at))
        };
        match sole_object(cx, holder).filter(is_like_it).map(|new| new.name) {
            Some(name) => {
                cx.state.objects.get_mut(name).expect("just found").made_at = old.made_at;
            }
            None => {
                cx.plans.of(open.key).forms.insert(holder, Form::Tagged);
                cx.plans.change_if(true);
            }
        }
    }
}

fn held(cx: &Builder, holder: Holder) -> Option<V> {
    held_in(&cx.state, holder).map(|value| cx.simplest(value))
}

fn hold(cx: &mut Builder, holder: Holder, value: V) {
    match holder {
        Holder::Slot(slot) => cx.state.slots[slot] = Some(value),
        Holder::Global(binding) => globals::write(cx, binding, value),
        Holder::Field(made_at, index) => cx.state.objects.set_field(made_at, index, value),
    }
}

/// Takes the back edge of the innermost open loop.
pub fn close(cx: &mut Builder) -> Ended {
    let open = cx.walker.top().loops.pop().expect("an open loop");
    cx.frames.top_mut().pc = open.head;
    walk::drop_dead_registers(cx, open.head);
    if cx.plans.of(open.key).written.meets(Effects::CALL) || cx.plans.is_cautious() {
        globals::write_back(cx, |_| true);
    }
    cx.state.checkpoint = Some(exit::snapshot_at(cx, open.head));
    renew_objects(cx, &open);
    correct_forms(cx, &open);
    if cx.plans.has_changed() {
        correct_effects(cx, &open);
        return exit::leave(cx, Cause::Unreached);
    }
    let mut inputs = Inputs::new();
    for it in &open.carried {
        let converted = held(cx, it.holder).map(|value| form::into_form(cx, value, it.form));
        match converted {
            Some(Ok(values)) => inputs.extend(values),
            Some(Err(ended)) => return ended,
            None => break,
        }
    }
    correct_effects(cx, &open);
    let phis = || open.carried.iter().flat_map(|it| &it.phis);
    if inputs.len() != phis().count() {
        cx.plans.change_if(true);
        return exit::leave(cx, Cause::Unreached);
    }
    phis().zip(inputs).for_each(|(&phi, input)| cx.emit[phi].inputs.push(input));
    cx.emit.graph[open.header].predecessors.push(cx.emit.block);
    cx.emit.end_with(End::Jump(open.header))
}

fn correct_forms(cx: &mut Builder, open: &OpenLoop) {
    for it in open.carried.iter().filter(|_| !cx.plans.is_cautious()).collect::<Vec<_>>() {
        let arriving =
            held(cx, it.holder).and_then(|value| form::form_through_phis(cx, value, it.phis[0]));
        let Some(mut arriving) = arriving else { continue };
        if cx.site().failures.get() >= 2 {
            // Nothing may be guessed, so only the form that the value is in will do.
            arriving = held(cx, it.holder).map_or(arriving, |value| form::form_of(cx, value));
        }
        let planned = cx.plans.of(open.key).forms.get(&it.holder).copied();
        let wanted = planned.map_or(arriving, |planned| planned.union(arriving));
        let would_be =
            if it.entered_as == Form::Tagged { wanted } else { it.entered_as.union(wanted) };
        // After one turn, an object that came from outside may have given way to an unallocated one.
        let is_fresh = planned.is_none() && sole_object(cx, it.holder).is_some();
        let is_mixed = would_be == Form::Tagged && (wanted != Form::Tagged || is_fresh);
        if is_mixed && is_peelable(cx, open) {
            cx.plans.peel(open.key.0, open.head);
        }
        cx.plans.of(open.key).forms.insert(it.holder, wanted);
        cx.plans.change_if(planned != Some(wanted) && would_be != it.form);
    }
}

fn is_peelable(cx: &Builder, open: &OpenLoop) -> bool {
    let body = &cx.script().code.ir.code[open.head as usize + 1..open.end as usize];
    open.end - open.head <= MAX_PEELED
        && !body.iter().any(|it| matches!(it.op, ir::Op::LoopHead { .. }))
}

/// Adds to the plan what the body wrote, and what it did to objects that were not allocated.
fn correct_effects(cx: &mut Builder, open: &OpenLoop) {
    let mut plan = std::mem::take(cx.plans.of(open.key));
    let written =
        plan.written | cx.state.written.get(open.nesting).copied().unwrap_or(Effects::ALL);
    let mut has_changed = std::mem::replace(&mut plan.written, written) != written;
    let is_carried = |holder| open.carried.iter().any(|it| it.holder == holder);
    let slots = (0..open.state.slots.len()).map(Holder::Slot);
    let globals = open.state.globals.iter().map(|global| Holder::Global(global.binding));
    let kept = slots
        .chain(globals)
        .filter(|&it| !is_carried(it))
        .filter_map(|it| held_in(&open.state, it));
    // A complex number has no identity, so it may be allocated on one turn and not the next.
    for before in
        open.state.objects.reachable(kept).into_iter().filter(|it| it.object.kind != Kind::Complex)
    {
        let now = cx.state.objects.made_at(before.made_at).map(|it| &it.object);
        let Some(now) = now.filter(|now| now.header() == before.object.header()) else {
            has_changed = true;
            plan.escaping.push(before.made_at);
            continue;
        };
        for (index, (old, &new)) in before.object.words.iter().zip(&now.words).enumerate() {
            let field = Holder::Field(before.made_at, index);
            if *old != new && !is_carried(field) {
                has_changed = true;
                plan.forms.insert(field, form::form_of(cx, cx.simplest(new)));
            }
        }
    }
    *cx.plans.of(open.key) = plan;
    cx.plans.change_if(has_changed && !cx.plans.is_cautious());
}

fn held_in(state: &State, holder: Holder) -> Option<V> {
    match holder {
        Holder::Slot(slot) => state.slots[slot],
        Holder::Global(binding) => state.globals.get(binding).map(|global| global.value),
        Holder::Field(made_at, index) => {
            let it = state.objects.made_at(made_at)?;
            it.object.words.get(index).copied()
        }
    }
}
