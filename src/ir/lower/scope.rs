//! Names: which variable each one means, and where that variable is kept.
//!
//! A read takes the innermost scope in which the name is bound at that moment. Usually the first
//! variable of that name is definitely assigned, and the read is just its register. Otherwise the
//! read tries each candidate in turn: locals from the inside out, the module and the builtins, then
//! the enclosing types.
//!
//! A closure takes a copy of a variable that cannot change after the closure is made. Any other
//! captured variable lives in a cell, which its register holds.

use foldhash::{HashMap, HashSet};
use ksjit_runtime::source::Span;
use smallvec::SmallVec;

use super::Lowering;
use super::declarations::Declarations;
use crate::ir::{Constant, Op, Operand, Reg, Test};

/// An index into `Lowering::variables`.
pub type VariableId = usize;

pub struct Variable<'a> {
    pub name: &'a str,
    reg: Reg,
    /// How many functions enclose the one it belongs to.
    depth: usize,
    /// Its number within that function, for definite assignment.
    slot: usize,
    /// How many of that function's loops were open when it was declared. Those make it afresh on
    /// each turn.
    outer_loops: usize,
    /// The scope whose declarations list the assignments to it.
    home: usize,
    last_assigned: usize,
    captured: bool,
}

/// What a walk has learned about a variable, for the next walk to know from the start.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    /// It may change after a closure has captured it, so it lives in a cell.
    shared: bool,
    /// A `del` names it, so no assignment is definite.
    deleted: bool,
    /// It may be read before it is assigned, so it has to start out unbound.
    checked: bool,
}

pub enum ScopeKind<'a> {
    Module,
    Function,
    /// Its variables are the attributes of the type that `holder` holds.
    Type {
        holder: VariableId,
        fields: HashSet<&'a str>,
    },
    Comprehension,
}

pub struct Scope<'a> {
    pub kind: ScopeKind<'a>,
    declarations: Declarations<'a>,
    variables: HashMap<&'a str, VariableId>,
    /// Reads pass over it. In `func f(list: list)`, the hint does not mean the parameter.
    pub hidden: bool,
}

/// Somewhere that a name may be bound.
#[derive(Clone, Copy)]
enum Place {
    Variable(VariableId),
    Global,
    /// An attribute of the type in this variable.
    TypeVar(VariableId),
}

impl<'a> Lowering<'a> {
    pub(super) fn open_scope(&mut self, kind: ScopeKind<'a>, declarations: Declarations<'a>) {
        self.scopes.push(Scope {
            kind,
            declarations,
            variables: HashMap::default(),
            hidden: false,
        });
    }

    pub(super) fn close_scope(&mut self) -> Option<ScopeKind<'a>> {
        let scope = self.scopes.pop()?;
        for &id in scope.variables.values() {
            self.frame.owners[self.variables[id].reg as usize] = None;
        }
        Some(scope.kind)
    }

    /// The index of the scope that an assignment here binds in.
    pub(super) fn binding_scope(&self) -> usize {
        let binds = |scope: &Scope| !matches!(scope.kind, ScopeKind::Comprehension);
        self.scopes.iter().rposition(binds).unwrap_or(0)
    }

    /// Makes a variable that belongs to no scope, in a register that is reserved already.
    pub(super) fn new_variable(&mut self, name: &'a str, reg: Reg) -> VariableId {
        self.variables.push(Variable {
            name,
            reg,
            depth: self.suspended.len(),
            slot: self.frame.variable_count,
            outer_loops: self.frame.loop_starts.len(),
            home: self.binding_scope(),
            last_assigned: 0,
            captured: false,
        });
        self.frame.variable_count += 1;
        if self.facts.len() < self.variables.len() {
            self.facts.push(Facts::default());
        }
        self.variables.len() - 1
    }

    /// Gives the innermost scope a variable in the next free register.
    fn declare(&mut self, name: &'a str) -> (VariableId, Reg) {
        let reg = self.code.temporary();
        let id = self.new_variable(name, reg);
        if self.frame.owners.len() <= reg as usize {
            self.frame.owners.resize(reg as usize + 1, None);
        }
        self.frame.owners[reg as usize] = Some(id);
        if let Some(scope) = self.scopes.last_mut()
            && let Some(repeated) = scope.variables.insert(name, id)
        {
            self.frame.owners[self.variables[repeated].reg as usize] = None;
        }
        (id, reg)
    }

    pub(super) fn declare_parameter(&mut self, name: &'a str, span: Span) {
        let (id, reg) = self.declare(name);
        self.note_assignment(id);
        if self.facts[id].shared {
            self.code.compute(reg, Op::NewCell, &[Operand::Reg(reg)], span);
        }
    }

    /// The argument that arrived in `reg`.
    pub(super) fn parameter_value(&mut self, reg: Reg, span: Span) -> Operand {
        match self.owner(reg) {
            Some(id) if self.facts[id].shared => {
                self.code.produce(Op::GetCell, &[Operand::Reg(reg)], span)
            }
            _ => Operand::Reg(reg),
        }
    }

    /// Declares a variable that starts unbound, unless the innermost scope has the name already.
    pub(super) fn declare_local(&mut self, name: &'a str, span: Span) {
        if self.scopes.last().is_some_and(|scope| scope.variables.contains_key(name)) {
            return;
        }
        let (id, reg) = self.declare(name);
        let Facts { shared, checked, .. } = self.facts[id];
        if shared || checked {
            let unbound = self.code.constant(Constant::Unbound);
            self.code.compute(reg, if shared { Op::NewCell } else { Op::Move }, &[unbound], span);
        }
    }

    /// Whether an enclosing function or the module has a variable for `outer` to rebind.
    pub(super) fn has_outer(&self, name: &str) -> bool {
        self.scopes.iter().any(|scope| match scope.kind {
            ScopeKind::Module => scope.declarations.binds(name) || (self.is_global)(name),
            _ => scope.variables.contains_key(name),
        })
    }

    fn learn(&mut self, id: VariableId, fact: fn(&mut Facts) -> &mut bool) {
        self.learned |= !std::mem::replace(fact(&mut self.facts[id]), true);
    }

    fn is_local(&self, id: VariableId) -> bool {
        self.variables[id].depth == self.suspended.len()
    }

    /// Whether the function nested `depth` deep is the one whose definition binds the variable.
    fn is_own_name(&self, id: VariableId, depth: usize) -> bool {
        let frame = self.suspended.get(depth).map_or(&self.frame, |(_, frame)| frame);
        frame.own_name == Some(id)
    }

    /// Whether the variable is certain to be bound here.
    fn is_bound(&self, id: VariableId) -> bool {
        let Variable { depth, slot, .. } = self.variables[id];
        let owner = self.suspended.get(depth).map_or(&self.code, |(code, _)| code);
        !self.facts[id].deleted
            && (owner.assigned.contains(slot) || self.is_own_name(id, depth + 1))
    }

    /// Records that the variable gets a value at about this point, without calling it definite.
    pub(super) fn note_change(&mut self, id: VariableId) {
        self.clock += 1;
        self.variables[id].last_assigned = self.clock;
        if self.variables[id].captured || !self.is_local(id) {
            self.learn(id, |facts| &mut facts.shared);
        }
    }

    /// Records that the code just emitted assigned the variable.
    pub(super) fn note_assignment(&mut self, id: VariableId) {
        self.note_change(id);
        self.note_bound(id);
    }

    fn note_bound(&mut self, id: VariableId) {
        if self.is_local(id) {
            self.code.assigned.insert(self.variables[id].slot);
        }
    }

    /// Records that a nested function uses the variable. An assignment earlier in a loop that is
    /// still open will run again after the closure is made.
    fn note_capture(&mut self, id: VariableId) {
        let variable = &mut self.variables[id];
        variable.captured = true;
        let loop_start = self.suspended[variable.depth].1.loop_starts.get(variable.outer_loops);
        if self.facts[id].deleted || loop_start.is_some_and(|&at| variable.last_assigned > at) {
            self.learn(id, |facts| &mut facts.shared);
        }
    }

    /// Whether this function sees the variable through a cell. One that never changes but may be
    /// unbound gets a cell of its own when it is captured.
    fn is_in_cell(&self, id: VariableId) -> bool {
        self.facts[id].shared || !(self.is_local(id) || self.is_bound(id))
    }

    /// The variable's cell if it is in one, or else its value. Uses `spare` if it needs a register.
    fn holder(&mut self, id: VariableId, spare: Reg, span: Span) -> Operand {
        if self.is_local(id) {
            return Operand::Reg(self.variables[id].reg);
        }
        self.note_capture(id);
        let op = if self.frame.own_name == Some(id) && !self.facts[id].shared {
            Op::Callee
        } else {
            let captures = &mut self.frame.captures;
            Op::GetCapture(*self.frame.capture_indexes.entry(id).or_insert_with(|| {
                captures.push(id);
                captures.len() as u32 - 1
            }))
        };
        self.code.compute(spare, op, &[], span);
        Operand::Reg(spare)
    }

    /// Like `holder`, with a new temporary if one is needed.
    fn holder_operand(&mut self, id: VariableId, span: Span) -> Operand {
        let spare = if self.is_local(id) { self.variables[id].reg } else { self.code.temporary() };
        self.holder(id, spare, span)
    }

    /// What a closure being made here receives for a variable that it captures.
    pub(super) fn capture_operand(&mut self, id: VariableId, span: Span) -> Operand {
        let holder = self.holder_operand(id, span);
        if !self.is_local(id) || self.facts[id].shared || self.is_bound(id) {
            return holder;
        }
        self.learn(id, |facts| &mut facts.checked);
        self.code.produce(Op::NewCell, &[holder], span)
    }

    /// Where a read of `name` looks, in order.
    fn candidates(&self, name: &str) -> SmallVec<[Place; 4]> {
        let mut places = SmallVec::new();
        let mut last_resorts = SmallVec::<[Place; 4]>::new();
        let current = self.binding_scope();
        for (index, scope) in self.scopes.iter().enumerate().rev() {
            if let ScopeKind::Type { holder, .. } = scope.kind {
                if scope.declarations.binds(name) {
                    let list = if index == current { &mut places } else { &mut last_resorts };
                    list.push(Place::TypeVar(holder));
                }
            } else if let Some(&id) = scope.variables.get(name).filter(|_| !scope.hidden) {
                places.push(Place::Variable(id));
                if self.is_bound(id) {
                    return places;
                }
            }
        }
        places.push(Place::Global);
        places.extend(last_resorts);
        places
    }

    /// Where an assignment to `name` goes. A function has a variable for each name it assigns,
    /// except those in its `outer` statements.
    fn destination(&self, name: &str) -> Place {
        let current = self.binding_scope();
        for (index, scope) in self.scopes.iter().enumerate().rev() {
            match (&scope.kind, scope.variables.get(name)) {
                (&ScopeKind::Type { holder, .. }, _) if index == current => {
                    return Place::TypeVar(holder);
                }
                (_, Some(&id)) => return Place::Variable(id),
                _ => {}
            }
        }
        Place::Global
    }

    fn plain_register(&self, id: VariableId) -> Option<Reg> {
        (self.is_local(id) && !self.facts[id].shared).then_some(self.variables[id].reg)
    }

    /// The register that holds the value of `name`, if a read needs no code.
    pub(super) fn readable_register(&self, name: &str) -> Option<Reg> {
        match self.candidates(name)[..] {
            [Place::Variable(id)] => self.plain_register(id),
            _ => None,
        }
    }

    /// The register that an assignment to `name` may write directly. [`Lowering::store_name`] must
    /// still follow, and then emits nothing.
    pub(super) fn writable_register(&self, name: &str) -> Option<Reg> {
        self.local_variable(name).and_then(|id| self.plain_register(id))
    }

    /// The variable of this function that an assignment to `name` binds.
    pub(super) fn local_variable(&self, name: &str) -> Option<VariableId> {
        match self.destination(name) {
            Place::Variable(id) if self.is_local(id) => Some(id),
            _ => None,
        }
    }

    /// The variable that lives in `reg`.
    pub(super) fn owner(&self, reg: Reg) -> Option<VariableId> {
        self.frame.owners.get(reg as usize).copied().flatten()
    }

    /// Copies `value` to a temporary if it is a variable that the source from `start` to `end`
    /// assigns. Calls cannot assign it, since a variable that they could reach is in a cell.
    pub(super) fn preserve(&mut self, value: Operand, start: u32, end: u32) -> Operand {
        if let Operand::Reg(reg) = value
            && let Some(id) = self.owner(reg)
            && let Variable { name, home, .. } = self.variables[id]
            && self.scopes[home].declarations.writes_between(name, start, end)
        {
            return self.code.produce(Op::Move, &[value], Span { start, end: start });
        }
        value
    }

    pub(super) fn load_name(&mut self, name: &str, dst: Reg, span: Span) {
        let places = self.candidates(name);
        match places[..] {
            [Place::Global] => {
                let name = self.code.name(name);
                return self.code.compute(dst, Op::GetGlobal { name, optional: false }, &[], span);
            }
            [Place::Variable(id)] => return self.load_variable(id, dst, span),
            _ => {}
        }
        let result = self.scratch(dst);
        let found = self.code.label();
        for (index, &place) in places.iter().enumerate() {
            let is_last = index + 1 == places.len();
            self.load_place(place, name, result, !is_last, span);
            if !is_last {
                self.code.branch(Test::Bound, &[Operand::Reg(result)], true, found, span);
            } else if matches!(place, Place::TypeVar(_)) {
                let name = self.code.name(name);
                self.code.effect(Op::CheckBound(name), &[Operand::Reg(result)], span);
            }
        }
        self.code.place(found);
        self.code.copy(dst, Operand::Reg(result), span);
    }

    fn load_place(&mut self, place: Place, name: &str, dst: Reg, optional: bool, span: Span) {
        match place {
            Place::Variable(id) => self.load_variable(id, dst, span),
            Place::Global => {
                let name = self.code.name(name);
                self.code.compute(dst, Op::GetGlobal { name, optional }, &[], span);
            }
            Place::TypeVar(id) => {
                let (holder, name) = (self.holder(id, dst, span), self.code.name(name));
                self.code.compute(dst, Op::GetTypeVar(name), &[holder], span);
            }
        }
    }

    /// Loads a variable's content, which is unbound if the variable is.
    fn load_variable(&mut self, id: VariableId, dst: Reg, span: Span) {
        if self.is_in_cell(id) {
            let spare = if self.is_local(id) { dst } else { self.scratch(dst) };
            let cell = self.holder(id, spare, span);
            return self.code.compute(dst, Op::GetCell, &[cell], span);
        }
        if !self.is_bound(id) {
            self.learn(id, |facts| &mut facts.checked);
        }
        let value = self.holder(id, dst, span);
        self.code.copy(dst, value, span);
    }

    pub(super) fn store_name(&mut self, name: &str, value: Operand, span: Span) {
        match self.destination(name) {
            Place::Variable(id) => {
                self.note_change(id);
                self.store_variable(id, value, span);
            }
            Place::Global => {
                let name = self.code.name(name);
                self.code.effect(Op::SetGlobal(name), &[value], span);
            }
            Place::TypeVar(id) => {
                let args = [Operand::Reg(self.variables[id].reg), value];
                let name = self.code.name(name);
                self.code.effect(Op::SetAttr(name), &args, span);
            }
        }
    }

    /// Assigns a variable whose change has been noted already.
    pub(super) fn store_variable(&mut self, id: VariableId, value: Operand, span: Span) {
        if let Some(reg) = self.plain_register(id) {
            self.code.copy(reg, value, span);
        } else {
            let top = self.code.top;
            let cell = self.holder_operand(id, span);
            self.code.effect(Op::SetCell, &[cell, value], span);
            self.code.top = top;
        }
        self.note_bound(id);
    }

    pub(super) fn delete_name(&mut self, name: &str, span: Span) {
        let place = self.destination(name);
        if let Place::Variable(id) = place {
            self.learn(id, |facts| &mut facts.deleted);
        }
        if !matches!(place, Place::Global) {
            let (old, index) = (self.code.temporary(), self.code.name(name));
            self.load_place(place, name, old, true, span);
            self.code.effect(Op::CheckBound(index), &[Operand::Reg(old)], span);
        }
        if let Place::TypeVar(id) = place {
            let name = self.code.name(name);
            self.code.effect(Op::DelAttr(name), &[Operand::Reg(self.variables[id].reg)], span);
        } else {
            let unbound = self.code.constant(Constant::Unbound);
            self.store_name(name, unbound, span);
        }
    }
}
