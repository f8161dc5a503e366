//! `util.BST`: a mapping that keeps its keys in order. Keys need `<`, and no hash.
//!
//! A search only compares and finds a rank; the [`RankTree`] then changes without comparing. So a
//! comparison that throws or changes the mapping cannot leave it half rearranged.

use std::cell::{Cell, RefCell, RefMut};

use ksjit_builtins::argument::given;
use ksjit_builtins::collection::{for_each_pair, less, repr_pairs, unhashable};
use ksjit_runtime::ops::Part;
use ksjit_runtime::{Builtin, Gc, List, Obj, Payload, Res, TypeDef, Value, Vm, fail};

use super::rank_tree::{NodeId, RankTree};
use super::{copy_list, finish_copy, instantiate, opening};

pub(super) static BST: TypeDef =
    TypeDef::new("util.BST", "Keys with values, in order of key.", MEMBERS)
        .iterable()
        .setup(unhashable);

static MEMBERS: &[Builtin] = &[
    Builtin::new("util.BST.__new(tp, *args)", "An empty mapping.", |vm, args| {
        let bst = Bst::new(RankTree::default(), vm.empty_list());
        instantiate(vm, args, &BST, bst)
    }),
    Builtin::new("util.BST.__init(self, objs=none)", "Adds from a mapping, or from pairs.", update),
    Builtin::new("util.BST.__repr(self)", "The call that makes it.", |vm, args| {
        let bst = receiver(vm, args)?;
        repr_pairs(vm, args[0], [&opening(vm, args[0], '{'), "})"], bst.pairs())
    }),
    Builtin::new("util.BST.__len(self)", "The number of keys.", |vm, args| {
        Ok(Value::size(receiver(vm, args)?.len()))
    }),
    Builtin::new("util.BST.__iter(self)", "An iterator over the keys, least first.", |vm, args| {
        let bst = receiver(vm, args)?;
        Ok(vm.new_iterator(Walk { bst, rank: Cell::new(Some(0)), version: bst.version.get() }))
    }),
    Builtin::new("util.BST.__contains(self, key)", "Whether it has the key.", |vm, args| {
        Ok(receiver(vm, args)?.get(vm, args[1])?.is_some().into())
    }),
    Builtin::new("util.BST.__getelem(self, key)", "The value of a key.", |vm, args| {
        receiver(vm, args)?.get(vm, args[1])?.ok_or_else(|| vm.missing_key(args[1]))
    }),
    Builtin::new("util.BST.__setelem(self, key, value)", "Sets the value of a key.", |vm, args| {
        receiver(vm, args)?.set(vm, args[1], args[2]).map(|()| Value::NONE)
    }),
    Builtin::new("util.BST.__delelem(self, key)", "Removes a key.", |vm, args| {
        pop(vm, args).map(|_| Value::NONE)
    }),
    Builtin::new("util.BST.__eq(L, R)", "Whether keys and values are equal.", equal),
    Builtin::new(
        "util.BST.__binior(L, R)",
        "A mapping of the entries of both; R's values win.",
        merge,
    ),
    Builtin::new("util.BST.__copy(self)", "A mapping of the same entries.", copy),
    Builtin::new("util.BST.__deepcopy(self, copier)", "A mapping of copies of the entries.", copy),
    Builtin::new(
        "util.BST.get(self, key, default=none)",
        "The value of a key, or the default.",
        |vm, args| {
            Ok(receiver(vm, args)?.get(vm, args[1])?.or(given(args, 2)).unwrap_or(Value::NONE))
        },
    ),
    Builtin::new("util.BST.keys(self)", "A list of the keys.", |vm, args| {
        list_of(vm, args, Part::Keys)
    }),
    Builtin::new("util.BST.values(self)", "A list of the values.", |vm, args| {
        list_of(vm, args, Part::Values)
    }),
    Builtin::new("util.BST.items(self)", "A list of the (key, value) pairs.", |vm, args| {
        list_of(vm, args, Part::Items)
    }),
    Builtin::new(
        "util.BST.pop(self, key, default=undefined)",
        "Removes a key and gives its value, or the default if there is one.",
        pop,
    ),
    Builtin::new(
        "util.BST.setdefault(self, key, default=none)",
        "The value of a key, which is added with the default if missing.",
        set_default,
    ),
    Builtin::new("util.BST.update(self, objs)", "Adds from a mapping, or from pairs.", update),
    Builtin::new("util.BST.last(self)", "The greatest key, or none.", |vm, args| {
        let bst = receiver(vm, args)?;
        Ok(bst.nth(bst.len().saturating_sub(1)).map_or(Value::NONE, |(key, _)| key))
    }),
    Builtin::new("util.BST.clear(self)", "Removes all keys.", |vm, args| {
        let bst = receiver(vm, args)?;
        *bst.change() = RankTree::default();
        bst.entries.truncate(0);
        Ok(Value::NONE)
    }),
];

struct Bst {
    tree: RefCell<RankTree>,
    /// A key and then a value for each node, from node 1 on.
    entries: Gc<List>,
    /// Changes whenever a key is added or removed.
    version: Cell<u64>,
}

impl Payload for Bst {
    fn external_bytes(&self) -> usize {
        self.tree.borrow().bytes()
    }
}

/// Where a key is, or belongs.
#[derive(Clone, Copy)]
struct Place {
    rank: usize,
    node: Option<NodeId>,
}

fn key_slot(node: NodeId) -> usize {
    (node - 1) * 2
}

impl Bst {
    fn new(tree: RankTree, entries: Gc<List>) -> Bst {
        Bst { tree: RefCell::new(tree), entries, version: Cell::new(0) }
    }

    fn len(&self) -> usize {
        self.tree.borrow().len()
    }

    fn change(&self) -> RefMut<'_, RankTree> {
        self.version.set(self.version.get() + 1);
        self.tree.borrow_mut()
    }

    #[inline]
    fn entry(&self, node: NodeId) -> (Value, Value) {
        let (entries, at) = (self.entries.items(), key_slot(node));
        (entries.at(at), entries.at(at + 1))
    }

    fn nth(&self, rank: usize) -> Option<(Value, Value)> {
        self.tree.borrow().nth(rank).map(|node| self.entry(node))
    }

    fn pairs(&self) -> impl Iterator<Item = (Value, Value)> {
        (0..).map_while(|rank| self.nth(rank))
    }

    /// Makes one comparison a level, and one more to see if the least key not below `key` equals it.
    fn search(&self, vm: &mut Vm, key: Value) -> Res<Place> {
        let version = self.version.get();
        let mut precedes = |a, b| match less(vm, a, b)? {
            answer if self.version.get() == version => Ok(answer),
            _ => fail!(vm, Error, "The mapping changed size while its keys were compared"),
        };
        let (mut next, mut rank, mut candidate) = (self.tree.borrow().root(), 0, None);
        while let Some(node) = next {
            let fork = self.tree.borrow().fork(node);
            if precedes(self.entry(node).0, key)? {
                (next, rank) = (fork.right, rank + fork.before + 1);
            } else {
                (next, candidate) = (fork.left, Some(node));
            }
        }
        let is_match = match candidate {
            Some(node) => !is_nan(key) && !precedes(key, self.entry(node).0)?,
            None => false,
        };
        Ok(Place { rank, node: candidate.filter(|_| is_match) })
    }

    fn get(&self, vm: &mut Vm, key: Value) -> Res<Option<Value>> {
        Ok(self.search(vm, key)?.node.map(|node| self.entry(node).1))
    }

    fn set(&self, vm: &mut Vm, key: Value, value: Value) -> Res<()> {
        let place = self.search(vm, key)?;
        match place.node {
            Some(node) => _ = self.entries.set(vm, key_slot(node) + 1, value),
            None => self.insert(vm, place.rank, key, value)?,
        }
        Ok(())
    }

    fn insert(&self, vm: &mut Vm, rank: usize, key: Value, value: Value) -> Res<()> {
        if is_nan(key) {
            return fail!(vm, ValError, "Cannot use 'nan' as a key: it has no place in the order");
        }
        if self.len() == RankTree::MAX_LEN {
            return fail!(vm, MemoryError, "Cannot hold more than {} keys", RankTree::MAX_LEN);
        }
        self.entries.reserve(vm, 2)?;
        let bytes = self.external_bytes();
        let slot = key_slot(self.change().insert(rank));
        vm.heap.note_external(self.external_bytes() - bytes);
        self.entries.splice(vm, slot..slot + 2, &[key, value])
    }
}

fn is_nan(key: Value) -> bool {
    key.as_float().is_some_and(f64::is_nan)
}

struct Walk {
    bst: Obj<Bst>,
    /// `None` once it has ended.
    rank: Cell<Option<usize>>,
    version: u64,
}

impl Payload for Walk {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        let Some(rank) = self.rank.get() else { return Ok(None) };
        if self.bst.version.get() != self.version {
            let ty = vm.type_of(self.bst.value());
            return fail!(vm, Error, "'{ty}' object changed size during iteration");
        }
        let key = self.bst.nth(rank).map(|(key, _)| key);
        self.rank.set(key.map(|_| rank + 1));
        Ok(key)
    }
}

fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Obj<Bst>> {
    vm.expect_self("a util.BST", args[0])
}

fn update(vm: &mut Vm, args: &[Value]) -> Res {
    let bst = receiver(vm, args)?;
    if let Some(source) = given(args, 1) {
        for_each_pair(vm, source, |vm, key, value| bst.set(vm, key, value))?;
    }
    Ok(Value::NONE)
}

fn list_of(vm: &mut Vm, args: &[Value], part: Part) -> Res {
    let (bst, list) = (receiver(vm, args)?, vm.empty_list());
    for entry in bst.pairs() {
        let item = part.of(vm, entry);
        list.push(vm, item)?;
        vm.poll()?;
    }
    Ok(list.value())
}

fn pop(vm: &mut Vm, args: &[Value]) -> Res {
    let bst = receiver(vm, args)?;
    let Place { rank, node: Some(node) } = bst.search(vm, args[1])? else {
        return args.get(2).copied().ok_or_else(|| vm.missing_key(args[1]));
    };
    let (value, slot) = (bst.entry(node).1, key_slot(node));
    bst.change().remove(rank);
    bst.entries.splice(vm, slot..slot + 2, &[Value::ZERO; 2])?;
    Ok(value)
}

fn set_default(vm: &mut Vm, args: &[Value]) -> Res {
    let (bst, default) = (receiver(vm, args)?, given(args, 2).unwrap_or(Value::NONE));
    match bst.search(vm, args[1])? {
        Place { node: Some(node), .. } => Ok(bst.entry(node).1),
        Place { rank, .. } => bst.insert(vm, rank, args[1], default).map(|()| default),
    }
}

fn equal(vm: &mut Vm, args: &[Value]) -> Res {
    let (Some(left), Some(right)) = (args[0].as_native::<Bst>(), args[1].as_native::<Bst>()) else {
        return Ok(Value::UNDEFINED);
    };
    if left.len() != right.len() {
        return Ok(Value::FALSE);
    }
    for (a, b) in left.pairs().zip(right.pairs()) {
        if !vm.same_item(a.0, b.0)? || !vm.same_item(a.1, b.1)? {
            return Ok(Value::FALSE);
        }
    }
    Ok(Value::TRUE)
}

fn merge(vm: &mut Vm, args: &[Value]) -> Res {
    let is_mapping = args[1].as_native::<Bst>().is_some() || args[1].as_dict().is_some();
    if args[0].as_native::<Bst>().is_none() || !is_mapping {
        return Ok(Value::UNDEFINED);
    }
    let merged = copy(vm, &args[..1])?;
    update(vm, &[merged, args[1]]).map(|_| merged)
}

fn copy(vm: &mut Vm, args: &[Value]) -> Res {
    let bst = receiver(vm, args)?;
    vm.reserve(bst.external_bytes())?;
    let entries = copy_list(vm, bst.entries.items())?;
    let tree = bst.tree.borrow().clone();
    finish_copy(vm, args, Bst::new(tree, entries), &[entries])
}
