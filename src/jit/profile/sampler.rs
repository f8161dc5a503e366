//! Taking a sample, inside a signal handler: nothing here allocates, waits or reads the heap.
//!
//! The walk starts at the interrupted instruction, follows frame pointers for as long as they lead
//! from native code to native code, and crosses everything else by the thread's chain of
//! [`Activation`]s. It reads the machine stack only between its own frame and the stack's end.
//! Samples are summed in a tree of calls, so memory does not grow with the length of the run.

use std::cell::Cell;
use std::io;
use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use ksjit_platform::profiling::{self, Registers, thread_time};
use ksjit_platform::stack::{self, stack_pointer};
use ksjit_runtime::sampling::{Activation, BUILTIN_TAG, Chore};
use ksjit_runtime::{Builtin, Vm};

use crate::interp;
use crate::interp::TIER;

/// The system rounds this up to its own tick, which is often 4 ms.
const PERIOD: Duration = Duration::from_millis(1);
/// A sample has the innermost frames, up to this many, so its cost is bounded at any depth.
const MAX_FRAMES: usize = 200;
const MAX_NODES: usize = 1 << 20;
/// Once the tree is three quarters full, a sample has only this many frames.
const FRAMES_WHEN_CROWDED: usize = 2;

// A word of a sample is an address in native code, the address of an interpreter's instruction,
// an encoded `Call`, the place of a builtin, or one of these.
pub(super) const OMITTED: u64 = 1;
pub(super) const COLLECTING: u64 = 2;
pub(super) const COMPILING: u64 = 3;

/// A call that native code is making.
#[derive(Clone, Copy)]
pub struct Call {
    /// The address of the unit.
    pub unit: usize,
    /// `None` if the code is handing its frame to the interpreter.
    pub position: Option<u32>,
}

impl Call {
    const SHIFT: u32 = 48;
    const NO_POSITION: u32 = 0xFFFF;

    /// A word whose top bits are not zero, unlike those of an address.
    pub fn encode(self) -> u64 {
        let fits = |&tag: &u32| u64::from(tag) < BUILTIN_TAG >> Call::SHIFT;
        let tag = self.position.map(|it| it + 1).filter(fits).unwrap_or(Call::NO_POSITION);
        u64::from(tag) << Call::SHIFT | self.unit as u64
    }

    pub(super) fn decode(word: u64) -> Option<Call> {
        let (tag, unit) = ((word >> Call::SHIFT) as u32, word & ((1 << Call::SHIFT) - 1));
        let position = Some(tag.checked_sub(1)?).filter(|_| tag != Call::NO_POSITION);
        builtin_of(word).is_none().then_some(Call { unit: unit as usize, position })
    }
}

/// The builtin that a word of a sample stands for.
pub(super) fn builtin_of(word: u64) -> Option<&'static Builtin> {
    let address = word ^ BUILTIN_TAG;
    // SAFETY: only the place of a builtin's activation has this tag.
    (address >> Call::SHIFT == 0).then(|| unsafe { &*(address as *const Builtin) })
}

/// Links are indexes, with zero for none. A node comes after its parent.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub word: u64,
    pub parent: u32,
    first_child: u32,
    next_sibling: u32,
    /// Of the samples whose innermost frame this is.
    pub samples: u32,
    pub time: Duration,
}

pub struct Sampler {
    /// The address of the head of the running thread's activations.
    head: usize,
    /// The bounds of all native code, which is in one arena.
    code: [AtomicUsize; 2],
    /// The first is the root.
    nodes: Mutex<Vec<Node>>,
}

thread_local! {
    /// The processor time that this thread had used at its last sample.
    static SAMPLED_UNTIL: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// The sampler that the process's ticks go to.
static TICKING: OnceLock<Arc<Sampler>> = OnceLock::new();

/// Kept in the `Vm` that is being sampled, so that no sample comes after its end.
#[derive(Default)]
struct Sampled(Option<Arc<Sampler>>);

impl Drop for Sampled {
    fn drop(&mut self) {
        if let Some(sampler) = &self.0 {
            sampler.take_nodes();
        }
    }
}

/// The words of one sample, innermost first.
struct Trace {
    words: [u64; MAX_FRAMES + 1],
    len: usize,
    limit: usize,
}

impl Trace {
    /// `None` when the trace is full, which ends the walk.
    fn push(&mut self, word: u64) -> Option<()> {
        let has_room = self.len < self.limit;
        self.words[self.len] = if has_room { word } else { OMITTED };
        self.len += 1;
        has_room.then_some(())
    }
}

impl Sampler {
    pub(super) fn new(vm: &Vm) -> Sampler {
        let mut nodes = Vec::with_capacity(MAX_NODES);
        nodes.push(Node::default());
        SAMPLED_UNTIL.set(thread_time());
        Sampler {
            head: &raw const vm.thread_ref(TIER).activation as usize,
            code: [usize::MAX.into(), 0.into()],
            nodes: Mutex::new(nodes),
        }
    }

    /// Starts to sample the `Vm` that this was made for. A process can do so only once.
    pub fn start(self: Arc<Self>, vm: &mut Vm) -> io::Result<()> {
        fn tick(registers: Registers) {
            // SAFETY: this is a tick, and the `Vm` takes the nodes before it goes.
            TICKING.get().inspect(|sampler| unsafe { sampler.sample(registers) });
        }
        assert_eq!(
            self.head,
            &raw const vm.thread_ref(TIER).activation as usize,
            "another Vm's sampler"
        );
        TICKING.set(self.clone()).map_err(|_| io::ErrorKind::ResourceBusy)?;
        vm.state::<Sampled>().0 = Some(self);
        // SAFETY: a sample neither allocates nor waits, and reads only what is made for it.
        unsafe { profiling::start_ticks(PERIOD, tick) }
    }

    pub(super) fn head(&self) -> usize {
        self.head
    }

    pub(super) fn add_code(&self, code: Range<usize>) {
        self.code[0].fetch_min(code.start, Relaxed);
        self.code[1].fetch_max(code.end, Relaxed);
    }

    /// Samples that arrive after this are dropped.
    pub(super) fn take_nodes(&self) -> Vec<Node> {
        std::mem::take(&mut self.nodes.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Charges the processor time that this thread has used since its last sample to where it is
    /// now. So it does not matter how regular the timer is, nor which thread it picks.
    ///
    /// # Safety
    /// The `Vm` must be alive unless the nodes have been taken. This must be called by a tick, on
    /// the stack that it interrupted, with the registers that it interrupted.
    unsafe fn sample(&self, registers: Registers) {
        let stack = stack_pointer()..stack::current_end();
        let Ok(mut nodes) = self.nodes.try_lock() else { return };
        if stack.end == 0 || nodes.is_empty() {
            return;
        }
        let limit = if nodes.len() < MAX_NODES / 4 * 3 { MAX_FRAMES } else { FRAMES_WHEN_CROWDED };
        let mut trace = Trace { words: [0; MAX_FRAMES + 1], len: 0, limit };
        // SAFETY: promised by the caller.
        unsafe { self.walk(registers, stack, &mut trace) };
        let words = trace.words[..trace.len].iter().rev();
        let leaf = words.fold(0, |parent, &word| child(&mut nodes, parent, word));
        let (leaf, now) = (&mut nodes[leaf as usize], thread_time());
        leaf.samples = leaf.samples.saturating_add(1);
        leaf.time += now.saturating_sub(SAMPLED_UNTIL.replace(now));
    }

    /// `stack` is the part of this thread's stack that is in use.
    unsafe fn walk(&self, at: Registers, stack: Range<usize>, trace: &mut Trace) -> Option<()> {
        let code = self.code[0].load(Relaxed)..self.code[1].load(Relaxed);
        // A thread that does not hold the lock finds another's chain, which is off its stack.
        let on_stack = |activation: *const Activation| {
            // SAFETY: an activation is filled in before it is linked, and unlinked before it ends.
            stack.contains(&(activation as usize)).then(|| unsafe { &*activation })
        };
        let end_of = |next: Option<&Activation>| next.map_or(stack.end, |it| &raw const *it as _);
        // SAFETY: the `Vm` is alive.
        let mut next = on_stack(unsafe { (self.head as *const *const Activation).read_volatile() });
        match Chore::current() {
            Some(Chore::Collecting) => trace.push(COLLECTING)?,
            Some(Chore::Compiling) => trace.push(COMPILING)?,
            None => {}
        }
        // Right before and after a call, the activation already stands for the running frame.
        if code.contains(&at.instruction) && next.is_none_or(|it| it.frame != at.frame) {
            trace.push(at.instruction as u64)?;
            // SAFETY: the range is part of the stack.
            unsafe { walk_frames(at.frame, stack.start..end_of(next), &code, trace)? };
        }
        while let Some(activation) = next {
            next = on_stack(activation.outer);
            if Call::decode(activation.place).is_some() {
                trace.push(activation.place)?;
                // SAFETY: likewise.
                unsafe { walk_frames(activation.frame, stack.start..end_of(next), &code, trace)? };
            } else if builtin_of(activation.place).is_some() {
                trace.push(activation.place)?;
            } else if activation.place != 0 {
                // SAFETY: any other place is the interpreter's.
                unsafe { interp::instructions_of(activation) }
                    .try_for_each(|address| trace.push(address as u64))?;
            }
        }
        Some(())
    }
}

/// Adds the native callers of a native frame, as far as their frames are wholly within `stack`.
/// `frame` may be anything, as it is in a prologue.
///
/// # Safety
/// `stack` must be readable.
unsafe fn walk_frames(
    mut frame: usize,
    stack: Range<usize>,
    code: &Range<usize>,
    trace: &mut Trace,
) -> Option<()> {
    let fits =
        |frame: usize| frame.is_multiple_of(16) && (stack.start..stack.end - 15).contains(&frame);
    while fits(frame) {
        // SAFETY: the words are within the stack. Both processors lay a frame out this way.
        let [caller, return_address] = unsafe { (frame as *const [usize; 2]).read_volatile() };
        if caller <= frame || !fits(caller) || !code.contains(&return_address) {
            break;
        }
        // The byte before a return address belongs to the call.
        trace.push(return_address as u64 - 1)?;
        frame = caller;
    }
    Some(())
}

/// The child of `parent` for a word, which is added if need be; `parent` itself if there is no room.
fn child(nodes: &mut Vec<Node>, parent: u32, word: u64) -> u32 {
    let first = nodes[parent as usize].first_child;
    let mut index = first;
    while index != 0 && nodes[index as usize].word != word {
        index = nodes[index as usize].next_sibling;
    }
    if index == 0 && nodes.len() < nodes.capacity() {
        index = nodes.len() as u32;
        nodes[parent as usize].first_child = index;
        nodes.push(Node { word, parent, next_sibling: first, ..Node::default() });
    }
    if index == 0 { parent } else { index }
}
