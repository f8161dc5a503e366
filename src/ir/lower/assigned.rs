//! Definite assignment: the variables that are bound on every path to the current instruction.
//!
//! A bit set copied at each jump would make a function with many variables and many branches
//! quadratic. Instead a set is a node in a tree, and its members are the variables on the way to
//! the root. Taking a snapshot is free, and restoring or intersecting one costs only as much as it
//! differs from the current set.

/// A set saved for later: a node of the tree, or the empty set.
#[derive(Clone, Copy)]
pub struct Snapshot(Option<usize>);

struct Node {
    variable: usize,
    parent: Snapshot,
    depth: usize,
}

#[derive(Default)]
pub struct Assigned {
    nodes: Vec<Node>,
    /// The nodes of the current set, root first.
    path: Vec<usize>,
    members: Vec<bool>,
}

impl Assigned {
    pub fn contains(&self, variable: usize) -> bool {
        self.members.get(variable) == Some(&true)
    }

    pub fn insert(&mut self, variable: usize) {
        if !self.contains(variable) {
            let node = self.extend(self.snapshot(), variable);
            self.restore(node);
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.path.last().copied())
    }

    /// Makes `snapshot` the current set.
    pub fn restore(&mut self, snapshot: Snapshot) {
        let (common, branch) = self.diverge(snapshot);
        for node in self.path.drain(self.size(common)..) {
            self.members[self.nodes[node].variable] = false;
        }
        for &node in branch.iter().rev() {
            let variable = self.nodes[node].variable;
            if self.members.len() <= variable {
                self.members.resize(variable + 1, false);
            }
            self.members[variable] = true;
            self.path.push(node);
        }
    }

    /// The variables that are in both `snapshot` and the current set.
    pub fn intersect(&mut self, snapshot: Snapshot) -> Snapshot {
        let (mut result, branch) = self.diverge(snapshot);
        for &node in branch.iter().rev() {
            let variable = self.nodes[node].variable;
            if self.contains(variable) {
                result = self.extend(result, variable);
            }
        }
        result
    }

    fn size(&self, snapshot: Snapshot) -> usize {
        snapshot.0.map_or(0, |node| self.nodes[node].depth + 1)
    }

    fn extend(&mut self, parent: Snapshot, variable: usize) -> Snapshot {
        self.nodes.push(Node { variable, parent, depth: self.size(parent) });
        Snapshot(Some(self.nodes.len() - 1))
    }

    /// The nearest ancestor of `snapshot` on the current path, and the nodes passed to reach it.
    fn diverge(&self, mut snapshot: Snapshot) -> (Snapshot, Vec<usize>) {
        let mut branch = Vec::new();
        while let Some(node) = snapshot.0
            && self.path.get(self.nodes[node].depth) != Some(&node)
        {
            branch.push(node);
            snapshot = self.nodes[node].parent;
        }
        (snapshot, branch)
    }
}
