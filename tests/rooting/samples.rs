//! What the lint must catch, in `bad_` items, and what it must let pass. None of it is ever run.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::{HashMap, VecDeque};
use std::rc::Rc;
use std::thread::LocalKey;

use ksjit_runtime::{Gc, Kept, List, Payload, Res, Rooted, Slot, Sym, Value, Vm};

pub fn bad_to_vec(vm: &mut Vm, args: &[Value]) -> Res {
    let mut reversed = args.to_vec();
    reversed.reverse();
    vm.call(args[0], &reversed)
}

pub fn bad_collect(vm: &mut Vm, args: &[Value]) -> Res {
    let hashes = args.iter().map(|&it| vm.hash(it)).collect::<Res<Vec<_>>>()?;
    Ok(vm.new_tuple(&hashes[..]))
}

pub fn bad_temporary(vm: &mut Vm, args: &[Value]) -> Res {
    vm.call(args[0], &[args, args].concat())
}

pub fn bad_box(vm: &mut Vm) -> Box<Gc<List>> {
    Box::new(vm.empty_list())
}

pub fn bad_boxed_rooted(vm: &mut Vm) -> Rc<Rooted> {
    Rc::new(Rooted::new(vm))
}

pub fn bad_queue(value: Value) -> usize {
    VecDeque::from([value]).len()
}

pub fn bad_map(value: Value) -> usize {
    HashMap::from([("key".to_owned(), (1, value))]).len()
}

pub enum Step {
    Visit(Value),
    Stop,
}

pub struct Plan {
    pub step: Step,
}

pub fn bad_nested_type(value: Value) -> Vec<Plan> {
    vec![Plan { step: Step::Visit(value) }]
}

pub fn bad_closure(value: Value) -> Box<dyn Fn() -> bool> {
    Box::new(move || value.is_none())
}

pub fn bad_generic<T>(item: T) -> Vec<T> {
    vec![item]
}

pub fn bad_borrowed_text(vm: &mut Vm, args: &[Value]) -> Res {
    let text = vm.repr(args[0])?;
    let words: Vec<&str> = text.as_str().split(' ').collect();
    vm.poll()?;
    vm.try_str(&words.concat())
}

pub fn bad_lent_text(vm: &mut Vm, args: &[Value]) -> Res {
    let text = vm.repr(args[0])?;
    let lines: Vec<Cow<str>> = text.as_str().lines().map(Cow::from).collect();
    vm.poll()?;
    vm.try_str(&lines.concat())
}

pub fn bad_cell(value: Value) -> Cell<Value> {
    Cell::new(value)
}

pub fn bad_swappable_slot(value: Value) -> RefCell<Slot> {
    RefCell::new(Slot::new(value))
}

pub fn bad_thread_local(key: fn() -> &'static LocalKey<Value>) -> Value {
    key().with(|value| *value)
}

#[derive(Default)]
struct Remembered(Option<Value>);

pub fn bad_state(vm: &mut Vm) -> Option<Value> {
    vm.state::<Remembered>().0
}

pub mod bad_destructor {
    use super::{Gc, List};

    pub struct Emptier(pub Gc<List>);

    impl Drop for Emptier {
        fn drop(&mut self) {
            self.0.truncate(0);
        }
    }
}

pub fn plain_data(vm: &mut Vm, text: &str) -> (Vec<u8>, Vec<String>, Vec<Sym>) {
    (text.into(), text.lines().map(str::to_owned).collect(), vec![vm.intern(text)])
}

pub fn text_with_no_runtime(text: &str) -> Vec<&str> {
    text.lines().collect()
}

pub fn functions(function: fn(&mut Vm, Value) -> Res) -> Vec<fn(&mut Vm, Value) -> Res> {
    vec![function]
}

pub fn rooted(vm: &mut Vm, args: &[Value]) -> Res {
    let hashes = Rooted::collect(vm, args, |vm, &it| vm.hash(it))?;
    vm.call(args[0], &hashes)
}

pub fn kept(vm: &mut Vm, value: Value) {
    let kept = vm.heap.keep_forever(value);
    vm.state::<Vec<Kept>>().push(kept);
}

pub struct Counter {
    pub last: Slot,
    pub counts: RefCell<Vec<usize>>,
}

impl Payload for Counter {}

pub fn payload(vm: &mut Vm, value: Value) -> Value {
    vm.new_internal(Counter { last: Slot::new(value), counts: RefCell::default() }).value()
}
