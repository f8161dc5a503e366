//! When code is compiled, replaced and discarded.
//!
//! A failed guard does not discard its code: the interpreter finishes that one call or loop turn,
//! and learns from it. Once guards have failed often enough, the code is compiled again from the
//! wider feedback, and keeps running until its successor is ready. A guard that failed without
//! teaching the interpreter anything counts against its instruction, which is then compiled with
//! fewer guesses and at last with none. So every site settles. Failures that are rare are left to the
//! interpreter, so that an odd value in a million does not slow the rest.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ksjit_runtime::binding::Subject;
use ksjit_runtime::layout::Addresses;
use ksjit_runtime::safepoint::MAX_DEPTH;
use ksjit_runtime::sampling::Chore;
use ksjit_runtime::thread::level_bytes;
use ksjit_runtime::{Obj, Value, Vm};

use super::backend::{self, Failure, Job};
use super::build::{self, Product, Request};
use super::explain;
use super::install::{self, Installer, Outcome};
use super::lower::Links;
use super::options::{Mode, Options, Stage, Stats};
use super::profile::{Journal, Profile, Sampler};
use super::ssa::{Cause, Entry};
use super::unit::{Record, Unit};
use crate::interp::feedback::{Site, Types};
use crate::interp::{Script, Start, TIER, Tier, TopFrame};
use crate::ir::{self, FunctionKind, Pc};

const THRESHOLD: u32 = 600;
const EAGER_THRESHOLD: u32 = 2;
/// How many calls or turns pass between looks at whether the compiler has finished.
const PATIENCE: u32 = 100;
/// A function that has been called this often is expected to be called again.
const OFTEN: u32 = 20;
/// How many thresholds a loop in such a function waits for code of its own.
const DEFERRAL: u32 = 200;
/// How many failed guards it takes to compile again. It doubles with each compilation.
const TOLERANCE: u32 = 8;
/// Failures that are this far apart do not add up. Each costs a few microseconds.
const RARE: Duration = Duration::from_micros(300);
/// Code that has been compiled this often keeps the code it has, or stays in the interpreter.
const MAX_COMPILATIONS: u32 = 40;
/// The share of a call's stack that is left for the runtime and for deoptimizing.
const RUNTIME_FRAME_BYTES: usize = 3 << 10;
/// However small the stack, code with a frame of this size is compiled.
const SMALL_FRAME_BYTES: usize = 2 << 10;

pub struct Jit {
    options: Options,
    installer: RefCell<Installer>,
    is_available: Cell<bool>,
    /// Under `--stress=deopt`, the checks left until one fails.
    stress_counter: Cell<i64>,
    stats: Cell<Stats>,
    /// Only in a profiled run.
    journal: Option<Journal>,
}

impl Jit {
    pub fn new(vm: &mut Vm, options: Options) -> Rc<Jit> {
        let jit = Rc::new(Jit {
            is_available: Cell::new(options.mode != Mode::Off),
            journal: options.profile.then(|| Journal::new(vm)),
            installer: RefCell::new(Installer::new(options.install_seed)),
            options,
            stress_counter: Cell::new(3),
            stats: Cell::default(),
        });
        *vm.state::<Option<Rc<Jit>>>() = Some(jit.clone());
        vm.hot_threshold = jit.is_enabled().then(|| jit.threshold());
        jit
    }

    pub(super) fn of(vm: &mut Vm) -> Rc<Jit> {
        vm.state::<Option<Rc<Jit>>>().clone().expect("set with the engine")
    }

    pub fn is_enabled(&self) -> bool {
        self.is_available.get()
    }

    pub fn stats(&self, vm: &Vm) -> Stats {
        let heap = vm.heap.stats;
        Stats {
            general_calls: vm.general_calls,
            gc_collections: heap.collections,
            gc_full_collections: heap.full_collections,
            gc_ms: heap.time.as_secs_f64() * 1e3,
            gc_longest_ms: heap.longest_pause.as_secs_f64() * 1e3,
            allocated_bytes: vm.heap.allocated_bytes(),
            ..self.stats.get()
        }
    }

    /// `None` unless the options ask for a profile.
    pub fn sampler(&self) -> Option<Arc<Sampler>> {
        self.journal.as_ref().map(|journal| journal.sampler.clone())
    }

    /// What has been sampled. No more is after this.
    pub fn finish_profile(&self, vm: &Vm) -> Profile {
        self.journal.as_ref().map(|journal| journal.finish(vm)).unwrap_or_default()
    }

    pub(super) fn has_code(&self, vm: &mut Vm, script: Script) -> bool {
        self.install_finished(vm);
        Record::any_has_code(script)
    }

    fn count(&self, update: impl FnOnce(&mut Stats)) {
        let mut stats = self.stats.get();
        update(&mut stats);
        self.stats.set(stats);
    }

    fn log(&self, vm: &mut Vm, message: impl FnOnce(&Vm) -> String) {
        if self.options.log {
            vm.write_stderr(&format!("[jit] {}\n", message(vm)));
        }
    }

    fn is_eager(&self) -> bool {
        self.options.mode == Mode::Eager
    }

    fn dumps(&self, script: Script) -> impl Iterator<Item = Stage> {
        let is_wanted = move |name: &String| {
            *name == script.proto.name || script.proto.signature.split('(').next() == Some(name)
        };
        self.options
            .dumps
            .iter()
            .filter(move |dump| dump.1.as_ref().is_none_or(is_wanted))
            .map(|dump| dump.0)
    }

    /// The code for hot code if there is some, after asking for it if need be; or else how long to wait.
    fn code_for(
        &self,
        vm: &mut Vm,
        script: Script,
        entry: Entry,
        observe: impl FnOnce() -> Vec<Types>,
    ) -> Result<Obj<Unit>, u32> {
        self.install_finished(vm);
        let record = Record::of(vm, script, entry);
        if record.unit().is_none() && !record.is_pending() {
            let window = self.threshold() / 3;
            let may_age = window > 0 && !record.is_sampling.take();
            if may_age && script.code.age(build::extent(&script.code.ir, entry)) {
                record.is_sampling.set(true);
                return Err(window);
            }
            self.compile(vm, script, entry, &observe());
        }
        let wait = if record.is_pending() { PATIENCE.min(self.threshold()) } else { u32::MAX };
        record.unit().ok_or(wait)
    }

    /// A loop that got hot over many calls is compiled with its function rather than by itself,
    /// unless it stays hot.
    fn prefers_function(&self, vm: &mut Vm, script: Script, head: Pc) -> bool {
        if self.is_eager()
            || script.code.ir.kind == FunctionKind::Module
            || Record::of(vm, script, Entry::Loop(head)).was_hot.replace(true)
        {
            return false;
        }
        let is_called_often = self
            .threshold()
            .checked_sub(script.code.countdown.get())
            .is_none_or(|calls| calls >= OFTEN);
        if is_called_often {
            script.code.countdown.set(self.hot_function(vm, script));
        }
        is_called_often
    }

    fn compile(&self, vm: &mut Vm, script: Script, entry: Entry, observed: &[Types]) {
        let record = Record::of(vm, script, entry);
        record.compilations.set(record.compilations.get().saturating_add(1));
        if record.compilations.get() > MAX_COMPILATIONS || !self.is_available.get() {
            return;
        }
        let _chore = Chore::Compiling.begin();
        let started = Instant::now();
        let stress_counter =
            self.options.stress_deopt.then_some(self.stress_counter.as_ptr() as usize);
        let (is_eager, is_profiled) = (self.is_eager(), self.journal.is_some());
        let request = Request { script, entry, observed, stress_counter, is_eager, is_profiled };
        let built = build::build(vm, &request);
        self.count(|stats| stats.compile_ms += started.elapsed().as_secs_f64() * 1e3);
        let Some(Product { graph, needs, inlined_calls }) = built else {
            return self.give_up(vm, script, entry, Failure::TooLarge);
        };
        let stub = self.installer.borrow_mut().stub_address();
        let stub = match stub {
            Ok(address) => address,
            Err(reason) => return self.give_up(vm, script, entry, Failure::Everything(reason)),
        };
        self.count(|stats| stats.inlined += inlined_calls);
        let unit = Unit::new(vm, script, &graph, needs, on_break);
        let links = Links {
            vm: Addresses::of(vm),
            unit: unit.address(),
            broken: unit.assumptions.broken.as_ptr() as usize,
            stub,
            activation: self.journal.as_ref().map(Journal::activation_address),
            is_stressed: self.options.stress_deopt,
        };
        let max_frame = (level_bytes() - RUNTIME_FRAME_BYTES).max(SMALL_FRAME_BYTES);
        let job = Job { graph, links, dumps: self.dumps(script).collect(), max_frame };
        if let Some(target) = &self.options.cross_compile {
            record.compilations.set(MAX_COMPILATIONS);
            return self.count_code(backend::cross_compile(job, target));
        }
        self.installer.borrow_mut().submit(vm, unit, job, !self.is_eager());
        self.install_finished(vm);
    }

    fn count_code(&self, size: usize) {
        self.count(|stats| {
            stats.compiled += 1;
            stats.code_bytes += size as u64;
        });
    }

    /// Leaves a function or a loop with whatever code it has.
    fn give_up(&self, vm: &mut Vm, script: Script, entry: Entry, failure: Failure) {
        Record::of(vm, script, entry).compilations.set(MAX_COMPILATIONS);
        let subject = || format!("{}: '{}'", script.location(0), script.proto.name);
        match failure {
            Failure::Everything(reason) if self.is_available.replace(false) => {
                vm.write_stderr(&format!("ks: {reason}; interpreting instead\n"));
            }
            Failure::Everything(_) => {}
            Failure::TooLarge => {
                self.journal.iter().for_each(|journal| journal.too_large(script));
                self.log(vm, |_| format!("{} is too large to compile", subject()));
            }
            Failure::This(reason) => {
                debug_assert!(false, "{}: {reason}", subject());
                self.log(vm, |_| format!("{} could not be compiled: {reason}", subject()));
            }
        }
    }

    fn install_finished(&self, vm: &mut Vm) {
        let next = |vm: &mut Vm| self.installer.borrow_mut().install_next(vm);
        while let Some(Outcome { unit, listings, time }) = next(vm) {
            let millis = time.as_secs_f64() * 1e3;
            self.count(|stats| stats.compile_ms += millis);
            if !listings.is_empty() {
                vm.write_stderr(&listings);
            }
            match unit {
                Some((unit, Ok(()))) => {
                    let (size, vector_loops) = (unit.code().size, unit.tables().vector_loops);
                    self.count_code(size);
                    self.count(|stats| stats.vector_loops += vector_loops as u64);
                    self.journal.iter().for_each(|journal| journal.compiled(vm, unit));
                    self.log(vm, |_| {
                        let vectors =
                            if vector_loops > 0 { ", with vector instructions" } else { "" };
                        format!("compiled {}: {size} bytes in {millis:.2} ms{vectors}", unit.name)
                    });
                }
                Some((unit, Err(failure))) => self.give_up(vm, unit.script, unit.entry, failure),
                None => {}
            }
        }
    }

    /// Sends a unit's function or loop back to the interpreter, to warm up again.
    fn discard(&self, vm: &Vm, unit: Obj<Unit>) {
        let compilations = unit.record.compilations.get();
        if install::remove(vm, unit) && !matches!(unit.entry, Entry::Loop(_)) {
            let delay =
                if self.is_eager() { self.threshold() } else { PATIENCE << compilations.min(12) };
            unit.script.code.countdown.set(delay);
        }
    }

    /// Native code is about to leave by an exit. `is_unplanned` is false if a call merely threw.
    pub(super) fn note_exit(
        &self,
        vm: &mut Vm,
        unit: Obj<Unit>,
        number: usize,
        is_unplanned: bool,
    ) {
        let exit = &unit.tables().exits[number];
        if matches!(exit.cause, Cause::Leave | Cause::Poll) || !is_unplanned {
            return;
        }
        self.count(|stats| stats.deopts += 1);
        self.journal.iter().for_each(|journal| journal.deoptimized(unit, number));
        if exit.cause == Cause::Stress {
            let deopts = self.stats.get().deopts as i64;
            self.stress_counter.set(1 + deopts * 7 % 11 + deopts / 16);
        }
        let is_new = !unit.failed_exits.borrow().contains(&(number as u32));
        if is_new && exit.cause != Cause::Stress {
            let script = unit.script_at(exit.origin.script);
            self.log(vm, |_| {
                let (place, reason) =
                    (script.location(exit.origin.pc), explain::reason(script, exit, false));
                format!("deoptimized {} at {place}: {reason}", unit.name)
            });
        }
        if !exit.cause.is_failure() {
            return;
        }
        self.install_finished(vm);
        let failures = if self.is_rare_failure(unit) { 0 } else { unit.failures.get() };
        unit.failures.set(failures.saturating_add(1));
        let (is_pending, compilations) = (unit.record.is_pending(), unit.record.compilations.get());
        let tolerance = if self.is_eager() { 2 } else { TOLERANCE << compilations.min(16) >> 1 };
        if unit.failures.get() >= tolerance && !is_pending && !unit.is_retired() {
            // The interpreter has yet to see this failure, so only the earlier ones are judged.
            self.blame(&unit);
            unit.failures.set(0);
            self.compile(vm, unit.script, unit.entry, &[]);
            if compilations >= MAX_COMPILATIONS {
                self.discard(vm, unit);
            }
        } else if is_new {
            unit.failed_exits.borrow_mut().push(number as u32);
        }
    }

    /// Whether it is so long since the unit's last failure that the interpreter is the cheaper way to
    /// deal with them. That needs the interpreter to get back into native code soon.
    fn is_rare_failure(&self, unit: Obj<Unit>) -> bool {
        let now = Instant::now();
        let is_rare = unit.last_failure.replace(Some(now)).is_some_and(|last| now - last > RARE);
        let is_loop = |inst: &ir::Inst| matches!(inst.op, ir::Op::LoopHead { .. });
        is_rare
            && !self.is_eager()
            && (matches!(unit.entry, Entry::Loop(_))
                || !unit.script.code.ir.code.iter().any(is_loop))
    }

    /// Marks the instructions whose guards failed without the feedback getting any wider.
    fn blame(&self, unit: &Unit) {
        let mut blamed = Vec::new();
        for &number in unit.failed_exits.borrow().iter() {
            let exit = &unit.tables().exits[number as usize];
            let script = unit.script_at(exit.origin.script);
            let site = &script.code.sites[exit.origin.pc as usize];
            if site.digest() != exit.origin.feedback || blamed.contains(&exit.origin) {
                continue;
            }
            blamed.push(exit.origin);
            match exit.cause {
                _ if exit.was_hoisted => site.raise(Site::KEEP_IN_LOOP),
                Cause::Unreached => {}
                _ => site.failures.set(site.failures.get().saturating_add(1)),
            }
        }
    }
}

/// Discards a unit because something that it relied on has changed.
fn on_break(vm: &mut Vm, owner: Value, subject: Subject) {
    let (jit, unit) = (Jit::of(vm), owner.as_native::<Unit>().expect("a unit owns them"));
    jit.count(|stats| stats.invalidations += 1);
    jit.discard(vm, unit);
    jit.log(vm, |vm| {
        let what = match subject {
            Subject::Shape(shape) => {
                format!("an instance of '{}' gained or lost an attribute", vm.shape(shape).ty)
            }
            Subject::Contents(attribute) => {
                format!("the attribute '{}' was given a new kind of value", vm.name(attribute.name))
            }
            Subject::ListsApart => "a long list began to grow by `+`".to_owned(),
            Subject::NoPackedLists => "lists have begun to hold 64-bit ints".to_owned(),
            Subject::Constant(binding) | Subject::Defined(binding) => {
                match unit.script.proto.module.name_of(binding) {
                    Some(name) => format!("'{}' changed", vm.name(name)),
                    None => "an attribute of a type or a module changed".to_owned(),
                }
            }
        };
        format!("discarded {}: {what}", unit.name)
    });
}

impl Tier for Jit {
    fn threshold(&self) -> u32 {
        match self.options.mode {
            Mode::Off => u32::MAX,
            Mode::On => self.options.threshold.unwrap_or(THRESHOLD).max(1),
            Mode::Eager => self.options.threshold.unwrap_or(EAGER_THRESHOLD).max(1),
        }
    }

    fn hot_function(&self, vm: &mut Vm, script: Script) -> u32 {
        let entry = match script.code.ir.kind {
            FunctionKind::Module => return u32::MAX,
            FunctionKind::Plain => Entry::Function,
            FunctionKind::Generator => Entry::Generator,
        };
        self.code_for(vm, script, entry, Vec::new).err().unwrap_or(u32::MAX)
    }

    fn hot_loop(&self, vm: &mut Vm, frame: TopFrame, head: Pc) -> (u32, Option<Start>) {
        let script = frame.script();
        if self.prefers_function(vm, script, head) {
            return (self.threshold().saturating_mul(DEFERRAL), None);
        }
        let observe = || {
            let types = |register| frame.register(head, register).map_or(Types::ANY, Types::of);
            (0..script.code.ir.registers).map(types).collect()
        };
        let unit = match self.code_for(vm, script, Entry::Loop(head), observe) {
            Ok(unit) => unit,
            Err(wait) => return (wait, None),
        };
        let depth = vm.thread(TIER).depth;
        if depth + unit.inlined_depth > MAX_DEPTH {
            return (1, None);
        }
        self.count(|stats| stats.osr_entries += 1);
        let start = install::run_loop(unit, frame, depth);
        vm.thread(TIER).depth = depth;
        let is_discarded = unit.is_retired() && !self.is_eager();
        (if is_discarded { PATIENCE } else { 1 }, Some(start))
    }

    fn loaded(&self, vm: &mut Vm, script: Script) {
        self.journal.iter().for_each(|journal| journal.loaded(vm, script));
        if self.dumps(script).any(|stage| stage == Stage::Ir) {
            vm.write_stderr(&format!("{}\n", script.code.ir));
        }
    }
}
