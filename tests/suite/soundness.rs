//! Misuses of the core that types cannot rule out. Each must stop at a panic, or do no harm.

use ksjit::internals::engine::{Engine, Options};
use ksjit_runtime::{Core, Payload, Rooted, Slot, TypeDef, Value, Vm};

fn with_vm(test: impl FnOnce(&mut Vm)) {
    Engine::new(Options { stress_gc: true, ..Default::default() }).unwrap().enter(test);
}

struct Plain;

impl Payload for Plain {}

#[test]
#[should_panic(expected = "cannot be a native cell")]
fn a_native_cell_cannot_pose_as_a_list() {
    with_vm(|vm| _ = vm.new_native(vm.core(Core::List), Plain));
}

#[test]
#[should_panic(expected = "cannot be a boxed")]
fn a_boxed_number_cannot_pose_as_a_str() {
    with_vm(|vm| _ = vm.new_boxed(vm.core(Core::Str), Value::ZERO, Value::NONE));
}

#[test]
#[should_panic(expected = "step != Value::ZERO")]
fn a_range_has_a_step() {
    with_vm(|vm| _ = vm.new_range(Value::ZERO, Value::small(9), Value::ZERO));
}

#[test]
#[should_panic(expected = "Kind::Function")]
fn a_method_has_a_function() {
    with_vm(|vm| _ = vm.new_method(Value::ZERO, Value::NONE));
}

#[test]
#[should_panic(expected = "outside the heap and the stack")]
fn a_slot_in_a_box_takes_no_cell() {
    with_vm(|vm| {
        let list = vm.empty_list();
        let slot = Box::new(Slot::new(Value::NONE));
        slot.set(vm, list.value());
    });
}

#[test]
#[should_panic(expected = "removed already")]
fn an_entry_is_removed_once() {
    with_vm(|vm| {
        let dict = vm.new_dict();
        (0..3).for_each(|key| dict.set(vm, Value::small(key), Value::NONE).unwrap());
        _ = dict.take_at(vm, 1);
        _ = dict.take_at(vm, 1);
    });
}

#[test]
#[should_panic(expected = "nothing may collect here")]
fn setting_a_type_up_cannot_collect() {
    static EAGER: TypeDef = TypeDef::new("eager", "", &[]).setup(|vm, _| vm.collect(true));
    with_vm(|vm| {
        let ty = vm.type_for(&EAGER);
        vm.define_type_attr(ty, "name", Value::NONE);
    });
}

#[test]
fn two_lists_never_share_storage() {
    with_vm(|vm| {
        let ty = vm.new_type("stack", vm.core(Core::List), None, 0);
        let base = vm.new_list(&[Value::ZERO; 64]);
        base.splice(vm, 0..8, &[]).unwrap();
        let copy = vm.as_subtype(ty, base.value()).unwrap().as_list().unwrap();
        assert!(!base.set(vm, 0, copy.value()));
        vm.collect(true);
        assert!(copy.iter().eq([Value::ZERO; 56]));
    });
}

#[test]
fn borrowed_items_outlive_their_storage() {
    with_vm(|vm| {
        let texts = Rooted::collect(vm, 0..100, |vm, n| vm.try_str(&format!("item {n}"))).unwrap();
        let list = texts.into_list();
        let items = list.items();
        list.truncate(0);
        list.extend_repeated(vm, (&[Value::NONE]).into(), 10_000).unwrap();
        vm.collect(true);
        for (n, item) in items.iter().enumerate() {
            assert_eq!(item.as_str(), Some(&*format!("item {n}")));
        }
    });
}
