//! Entering and closing loops, by a plan that earlier builds have corrected.
//!
//! A plan says what the loop writes, and in which form each register, module variable and field of
//! an unallocated object goes round it. Plans start hopeful and only get more general, so building
//! again comes to an end.

use foldhash::{HashMap, HashSet};
use ksjit_runtime::Kind;

use super::guard::Likely;
use super::state::{Occurrence, State, Virtual};
use super::{Builder, Built, Ended};
use crate::interp::feedback::Types;
use crate::ir::{self, Pc};
use crate::jit::ssa::{B, Cause, Effects, End, Expected, Inputs, Interval, Loop, Op, Repr, Tag, V};

/// A loop longer than this is not worth building twice.
const MAX_PEELED: u32 = 120;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Slot(usize),
    Global(usize),
    Field(Occurrence, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    /// Signed, and whether it is expected to stay small.
    Int(bool),
    UInt,
    Float,
    Bool,
    /// Two floats.
    Complex,
    Tagged,
}

impl Form {
    fn union(self, other: Form) -> Form {
        match (self, other) {
            (Form::Int(a), Form::Int(b)) => Form::Int(a && b),
            (Form::Int(_), Form::UInt) | (Form::UInt, Form::Int(_)) => Form::UInt,
            _ if self == other => self,
            _ => Form::Tagged,
        }
    }
}

#[derive(Clone, Default)]
struct Plan {
    written: Effects,
    globals: Vec<usize>,
    /// The forms that back edges have asked for.
    forms: HashMap<Holder, Form>,
    /// The objects that do not stay unallocated through the loop.
    escaping: Vec<Occurrence>,
}

#[derive(Default)]
pub struct Plans {
    by_loop: HashMap<Occurrence, Plan>,
    /// The loops whose first turn is built apart, since a variable changes type in it.
    peeled: HashSet<(usize, Pc)>,
    is_renumbered: bool,
    /// Make no guesses.
    is_cautious: bool,
    pub has_changed: bool,
}

impl Plans {
    pub fn begin(&mut self, is_cautious: bool) {
        if std::mem::take(&mut self.is_renumbered) {
            self.by_loop.clear();
        }
        (self.is_cautious, self.has_changed) = (is_cautious, false);
    }
}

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

impl Builder<'_> {
    fn plan(&mut self, key: Occurrence) -> &mut Plan {
        self.plans.by_loop.entry(key).or_default()
    }

    /// Tells the open loops that a module variable is assigned in them.
    pub(super) fn note_assigned(&mut self, binding: usize) {
        for open in self.scopes.iter().flat_map(|scope| &scope.loops) {
            let plan = self.plans.by_loop.entry(open.key).or_default();
            if !plan.globals.contains(&binding) {
                plan.globals.push(binding);
                self.plans.has_changed |= !self.plans.is_cautious;
            }
        }
    }

    pub(super) fn open_loop(&mut self, end: Pc) -> Built<()> {
        let head = self.pc();
        let is_first_turn = self.scope().peeling.take_if(|peeling| *peeling == head).is_none();
        if is_first_turn && self.plans.peeled.contains(&(self.handle().address(), head)) {
            self.scope().peeling = Some(head);
            return Ok(());
        }
        let key = self.occurrence();
        let mut plan = self.plan(key).clone();
        if self.plans.is_cautious {
            plan.written = Effects::ALL;
        }
        self.drop_dead_registers(head);
        let (assigned, renewed) = self.prepare_holders(&plan, end);
        self.state.checkpoint = Some(self.snapshot_at(head));

        let mut carried = Vec::new();
        for holder in assigned {
            let value = self.held(holder).expect("prepared");
            let (entered_as, phis) = (self.form_of(value), Inputs::new());
            let form = match (entered_as, plan.forms.get(&holder).copied()) {
                _ if self.plans.is_cautious => Form::Tagged,
                (_, None) => entered_as,
                (Form::Tagged, Some(form)) if self.may_unbox(value, form) => form,
                (_, Some(form)) => entered_as.union(form),
            };
            let form = if form == Form::UInt && !self.may_unbox(value, form) {
                Form::Tagged
            } else {
                form
            };
            carried.push((self.convert(value, form)?, Carried { holder, form, entered_as, phis }));
        }
        // Converting may have allocated an object whose fields were to be carried.
        carried.retain(|(_, it)| self.held(it.holder).is_some());
        let entry = self.snapshot_at(head);
        let header = self.graph.add_block(vec![self.block]);
        self.end_with(End::Jump(header));
        self.block = header;
        self.graph.loops.push(Loop { header, entry, is_bounded: false });
        for (inputs, it) in &mut carried {
            it.phis = inputs
                .iter()
                .map(|&input| self.add_phi(header, self.graph[input].repr, &[input]))
                .collect();
            if it.form == Form::Int(true) {
                self.graph[it.phis[0]].expected = Expected::Small;
            }
            let value =
                if let [re, im] = it.phis[..] { self.new_complex(re, im) } else { it.phis[0] };
            self.hold(it.holder, value);
        }

        let nesting = self.scopes.iter().map(|scope| scope.loops.len()).sum();
        self.state.forget(plan.written);
        self.state.written.resize(nesting, Effects::NONE);
        self.state.written.iter_mut().for_each(|outer| *outer |= plan.written);
        self.state.written.push(Effects::NONE);
        self.state.drop_unreachable();
        self.state.checkpoint = None;
        let (carried, state) = (carried.into_iter().map(|it| it.1).collect(), self.state.clone());
        self.scope().loops.push(OpenLoop {
            head,
            end,
            key,
            header,
            nesting,
            carried,
            renewed,
            state,
        });
        self.ensure_checkpoint()?;
        let poll = self.append(Op::Poll, Repr::Nothing, &[]);
        self.graph[poll].exit = Some(self.exit(Cause::Poll));
        Ok(())
    }

    /// Brings the state into line with the plan, and returns all that the loop is to carry or to renew.
    fn prepare_holders(&mut self, plan: &Plan, end: Pc) -> (Vec<Holder>, Vec<Holder>) {
        let mut holders = Vec::new();
        if plan.written.meets(Effects::CALL) {
            self.write_back(|_| true);
            self.state.globals.clear();
        } else {
            for &binding in &plan.globals {
                let value = self.read_global(binding);
                self.write_global(binding, value);
                holders.push(Holder::Global(binding));
            }
        }
        self.state.drop_unreachable();
        for it in self.state.virtuals.clone() {
            if self.plans.is_cautious || plan.escaping.contains(&it.made_at) {
                self.allocate(it.name);
            }
        }
        let body = &self.script().code.ir.code[self.pc() as usize..end as usize];
        let mut registers: Vec<_> = body.iter().flat_map(ir::Inst::writes).collect();
        registers.sort_unstable();
        registers.dedup();
        holders.extend(registers.into_iter().map(|register| Holder::Slot(self.slot_of(register))));
        let is_renewed = |holder: &mut Holder| {
            !plan.forms.contains_key(holder) && self.sole_object(*holder).is_some()
        };
        let mut renewed: Vec<Holder> = holders.extract_if(.., is_renewed).collect();
        for it in &self.state.virtuals {
            let fields = (0..it.object.words.len()).map(|index| Holder::Field(it.made_at, index));
            holders.extend(fields.filter(|field| plan.forms.contains_key(field)));
        }
        holders.retain(|&holder| self.held(holder).is_some());
        // An object that is carried is allocated first, so that what is done with the rest is final.
        for &holder in &holders {
            if let Some(value) =
                self.held(holder).filter(|&value| !self.known(value).is(Types::COMPLEX))
            {
                self.allocate(value);
            }
        }
        holders.retain(|&holder| self.held(holder).is_some());
        holders.extend(renewed.extract_if(.., |holder| self.sole_object(*holder).is_none()));
        (holders, renewed)
    }

    /// The unallocated object that a holder has, if nothing else refers to it.
    fn sole_object(&self, holder: Holder) -> Option<&Virtual> {
        let it = self
            .state
            .virtual_of(self.held(holder)?)
            .filter(|it| it.object.kind != Kind::Complex)?;
        let globals = self.state.globals.iter().map(|global| &global.value);
        let fields = self.state.virtuals.iter().flat_map(|other| &other.object.words);
        let references = self.state.slots.iter().flatten().chain(globals).chain(fields);
        (references.filter(|&&value| value == it.name).count() == 1).then_some(it)
    }

    /// Lets each object that has replaced the one at the head stand for it, so that only their
    /// fields go round the loop.
    fn renew_objects(&mut self, open: &OpenLoop) {
        self.state.drop_unreachable();
        for &holder in &open.renewed {
            let old = held_in(&open.state, holder)
                .and_then(|it| open.state.virtual_of(it))
                .expect("renewed");
            let is_like_it = |new: &&Virtual| {
                self.have_one_layout(&old.object, &new.object)
                    && self
                        .state
                        .virtuals
                        .iter()
                        .all(|it| it.name == new.name || it.made_at != old.made_at)
                    && (new.made_at == old.made_at
                        || open.state.virtuals.iter().all(|it| it.made_at != new.made_at))
            };
            match self.sole_object(holder).filter(is_like_it).map(|new| new.name) {
                Some(name) => {
                    let new = self.state.virtuals.iter_mut().filter(|it| it.name == name);
                    new.for_each(|it| it.made_at = old.made_at);
                }
                None => {
                    self.plan(open.key).forms.insert(holder, Form::Tagged);
                    self.plans.has_changed = true;
                }
            }
        }
    }

    fn held(&self, holder: Holder) -> Option<V> {
        held_in(&self.state, holder).map(|value| self.simplest(value))
    }

    fn hold(&mut self, holder: Holder, value: V) {
        match holder {
            Holder::Slot(slot) => self.state.slots[slot] = Some(value),
            Holder::Global(binding) => self.write_global(binding, value),
            Holder::Field(made_at, index) => {
                let objects = self.state.virtuals.iter_mut().filter(|it| it.made_at == made_at);
                objects.for_each(|it| it.object.words[index] = value);
            }
        }
    }

    fn form_of(&self, value: V) -> Form {
        match (self.graph[value].repr, self.known(value).types()) {
            (Repr::Int, _) => Form::Int(self.graph[value].size() == Expected::Small),
            (Repr::UInt, _) => Form::UInt,
            (_, Types::SMALL) => Form::Int(true),
            (_, Types::FLOAT) => Form::Float,
            (_, Types::BOOL) => Form::Bool,
            (_, Types::COMPLEX) => Form::Complex,
            _ => Form::Tagged,
        }
    }

    /// Whether it is reasonable to guard that `value` can take this form.
    fn may_unbox(&self, value: V, form: Form) -> bool {
        let wanted = match form {
            Form::Int(_) => Types::INT64,
            Form::UInt => Types::INT64 | Types::UNSIGNED,
            Form::Float => Types::FLOAT,
            Form::Bool => Types::BOOL,
            Form::Complex => Types::COMPLEX,
            Form::Tagged => return true,
        };
        let is_negative = self.graph[value].range.high < 0 && form == Form::UInt;
        self.observed(value).meets(wanted) && !is_negative && self.site().failures.get() < 2
    }

    /// The value, or the two, that go round the loop for `value`.
    fn convert(&mut self, value: V, form: Form) -> Built<Inputs> {
        let is_doubtful =
            self.site().failures.get() > 0 || !self.observed(value).meets(Types::SMALL);
        let converted = match form {
            Form::Int(true) if !is_doubtful => self.signed(value, Likely::SMALL)?,
            Form::Int(_) => self.signed(value, Likely::INT64)?,
            Form::UInt => {
                let int = self.machine_int(value, Likely::UNSIGNED)?;
                self.expect_range(int, Interval::UNSIGNED, Cause::Type)?
            }
            Form::Float => self.expect_tag(value, Tag::Float)?,
            Form::Bool => self.expect_tag(value, Tag::Bool)?,
            Form::Complex => return Ok(self.complex_parts(value, Likely::COMPLEX)?[..].into()),
            Form::Tagged => self.tagged(value),
        };
        Ok([converted][..].into())
    }

    /// The form that suits all that flows into `value`, other than `own` itself.
    fn form_through_phis(&self, value: V, own: V) -> Option<Form> {
        let (mut pending, mut visited, mut form) = (vec![value], vec![own], None::<Form>);
        while let Some(value) = pending.pop() {
            let simplest = self.simplest(value);
            let root = self.graph.root(simplest);
            if visited.contains(&root) {
                continue;
            }
            visited.push(root);
            let leaf = self.form_of(simplest);
            if leaf == Form::Tagged && self.graph[root].op == Op::Phi {
                pending.extend(&self.graph[root].inputs);
            } else {
                let leaf = if leaf == Form::Tagged { self.form_of_check(value) } else { leaf };
                form = Some(form.map_or(leaf, |form| form.union(leaf)));
            }
        }
        form
    }

    /// The form of a tagged value that some other path has unboxed.
    fn form_of_check(&self, value: V) -> Form {
        let node = &self.graph[value];
        match (node.op, node.inputs.get(1).map(|&condition| self.graph[condition].op)) {
            (Op::Guard, Some(Op::Is(Tag::Small))) => Form::Int(true),
            (Op::Guard, Some(Op::Is(Tag::Float))) => Form::Float,
            _ => Form::Tagged,
        }
    }

    /// Takes the back edge of the innermost open loop.
    pub(super) fn close_loop(&mut self) -> Ended {
        let open = self.scope().loops.pop().expect("an open loop");
        self.scope().pc = open.head;
        self.drop_dead_registers(open.head);
        if self.plan(open.key).written.meets(Effects::CALL) || self.plans.is_cautious {
            self.write_back(|_| true);
        }
        self.state.checkpoint = Some(self.snapshot_at(open.head));
        self.renew_objects(&open);
        self.correct_forms(&open);
        if self.plans.has_changed {
            self.correct_effects(&open);
            return self.leave(Cause::Unreached);
        }
        let mut inputs = Inputs::new();
        for it in &open.carried {
            let converted = self.held(it.holder).map(|value| self.convert(value, it.form));
            match converted {
                Some(Ok(values)) => inputs.extend(values),
                Some(Err(ended)) => return ended,
                None => break,
            }
        }
        self.correct_effects(&open);
        let phis = || open.carried.iter().flat_map(|it| &it.phis);
        if inputs.len() != phis().count() {
            self.plans.has_changed = true;
            return self.leave(Cause::Unreached);
        }
        phis().zip(inputs).for_each(|(&phi, input)| self.graph[phi].inputs.push(input));
        self.graph[open.header].predecessors.push(self.block);
        self.end_with(End::Jump(open.header))
    }

    fn correct_forms(&mut self, open: &OpenLoop) {
        for it in open.carried.iter().filter(|_| !self.plans.is_cautious).collect::<Vec<_>>() {
            let arriving =
                self.held(it.holder).and_then(|value| self.form_through_phis(value, it.phis[0]));
            let Some(mut arriving) = arriving else { continue };
            if self.site().failures.get() >= 2 {
                // Nothing may be guessed, so only the form that the value is in will do.
                arriving = self.held(it.holder).map_or(arriving, |value| self.form_of(value));
            }
            let planned = self.plan(open.key).forms.get(&it.holder).copied();
            let wanted = planned.map_or(arriving, |planned| planned.union(arriving));
            let would_be =
                if it.entered_as == Form::Tagged { wanted } else { it.entered_as.union(wanted) };
            // After one turn, an object that came from outside may have given way to an unallocated one.
            let is_fresh = planned.is_none() && self.sole_object(it.holder).is_some();
            let is_mixed = would_be == Form::Tagged && (wanted != Form::Tagged || is_fresh);
            if is_mixed
                && self.is_peelable(open)
                && self.plans.peeled.insert((open.key.0, open.head))
            {
                (self.plans.is_renumbered, self.plans.has_changed) = (true, true);
            }
            self.plan(open.key).forms.insert(it.holder, wanted);
            self.plans.has_changed |= planned != Some(wanted) && would_be != it.form;
        }
    }

    fn is_peelable(&self, open: &OpenLoop) -> bool {
        let body = &self.script().code.ir.code[open.head as usize + 1..open.end as usize];
        open.end - open.head <= MAX_PEELED
            && !body.iter().any(|it| matches!(it.op, ir::Op::LoopHead { .. }))
    }

    /// Adds to the plan what the body wrote, and what it did to objects that were not allocated.
    fn correct_effects(&mut self, open: &OpenLoop) {
        let mut plan = std::mem::take(self.plan(open.key));
        let written =
            plan.written | self.state.written.get(open.nesting).copied().unwrap_or(Effects::ALL);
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
            open.state.reachable(kept).into_iter().filter(|it| it.object.kind != Kind::Complex)
        {
            let now = self
                .state
                .virtuals
                .iter()
                .find(|it| it.made_at == before.made_at)
                .map(|it| &it.object);
            let Some(now) = now.filter(|now| now.header() == before.object.header()) else {
                has_changed = true;
                plan.escaping.push(before.made_at);
                continue;
            };
            for (index, (old, &new)) in before.object.words.iter().zip(&now.words).enumerate() {
                let field = Holder::Field(before.made_at, index);
                if *old != new && !is_carried(field) {
                    has_changed = true;
                    plan.forms.insert(field, self.form_of(self.simplest(new)));
                }
            }
        }
        *self.plan(open.key) = plan;
        self.plans.has_changed |= has_changed && !self.plans.is_cautious;
    }
}

fn held_in(state: &State, holder: Holder) -> Option<V> {
    match holder {
        Holder::Slot(slot) => state.slots[slot],
        Holder::Global(binding) => state.global(binding).map(|global| global.value),
        Holder::Field(made_at, index) => {
            let it = state.virtuals.iter().find(|it| it.made_at == made_at)?;
            it.object.words.get(index).copied()
        }
    }
}
