//! A sequence with insertion and removal at any rank in logarithmic time: a weight-balanced tree
//! (Nievergelt and Reingold, with the parameters 3 and 2 of Hirai and Yamamoto).
//!
//! It holds no values and compares nothing. An element is the number of its node, under which the
//! owner keeps whatever goes with it. So script code never runs while the tree is being rearranged.

/// A node's number. Those of removed nodes are used again.
pub type NodeId = usize;

/// Node zero is the empty tree.
const EMPTY: u32 = 0;
const LEFT: usize = 0;
const RIGHT: usize = 1;

#[derive(Clone, Copy, Default)]
struct Node {
    children: [u32; 2],
    size: u32,
}

#[derive(Clone)]
pub struct RankTree {
    nodes: Vec<Node>,
    root: u32,
    /// The first unused node. Each links to the next through its left child.
    unused: u32,
}

/// A step of a search from the root down.
#[derive(Clone, Copy)]
pub struct Fork {
    pub left: Option<NodeId>,
    pub right: Option<NodeId>,
    /// The size of the left subtree.
    pub before: usize,
}

impl Default for RankTree {
    fn default() -> RankTree {
        RankTree { nodes: vec![Node::default()], root: EMPTY, unused: EMPTY }
    }
}

fn existing(node: u32) -> Option<NodeId> {
    (node != EMPTY).then_some(node as usize)
}

impl RankTree {
    /// The most elements that it can hold.
    pub const MAX_LEN: usize = 1 << 30;

    pub fn len(&self) -> usize {
        self.size(self.root)
    }

    pub fn bytes(&self) -> usize {
        self.nodes.capacity() * size_of::<Node>()
    }

    pub fn root(&self) -> Option<NodeId> {
        existing(self.root)
    }

    #[inline]
    pub fn fork(&self, node: NodeId) -> Fork {
        let [left, right] = self.nodes[node].children;
        Fork { left: existing(left), right: existing(right), before: self.size(left) }
    }

    pub fn nth(&self, mut rank: usize) -> Option<NodeId> {
        let mut node = self.root()?;
        loop {
            let fork = self.fork(node);
            match rank.checked_sub(fork.before) {
                None => node = fork.left?,
                Some(0) => return Some(node),
                Some(past) => (node, rank) = (fork.right?, past - 1),
            }
        }
    }

    /// Adds an element that has `rank` others before it. Its number is at most one more than any
    /// given out so far.
    pub fn insert(&mut self, rank: usize) -> NodeId {
        let node = existing(self.unused).unwrap_or_else(|| {
            self.nodes.push(Node::default());
            self.nodes.len() - 1
        });
        self.unused = self.nodes[node].children[LEFT];
        self.nodes[node] = Node { children: [EMPTY; 2], size: 1 };
        self.root = self.attach(self.root, rank, node as u32);
        node
    }

    /// Removes the element at `rank`, which must be less than the length.
    pub fn remove(&mut self, rank: usize) -> NodeId {
        let removed;
        (self.root, removed) = self.detach(self.root, rank);
        self.nodes[removed as usize].children[LEFT] = self.unused;
        self.unused = removed;
        removed as usize
    }

    #[inline]
    fn size(&self, tree: u32) -> usize {
        self.nodes[tree as usize].size as usize
    }

    #[inline]
    fn children(&self, tree: u32) -> [u32; 2] {
        self.nodes[tree as usize].children
    }

    /// Returns the new root of `tree`.
    fn attach(&mut self, tree: u32, rank: usize, node: u32) -> u32 {
        if tree == EMPTY {
            return node;
        }
        let mut children = self.children(tree);
        match rank.checked_sub(self.size(children[LEFT]) + 1) {
            Some(rank) => children[RIGHT] = self.attach(children[RIGHT], rank, node),
            None => children[LEFT] = self.attach(children[LEFT], rank, node),
        }
        self.balance(tree, children)
    }

    /// Returns the new root of `tree`, and the node that was taken out.
    fn detach(&mut self, tree: u32, rank: usize) -> (u32, u32) {
        let (mut children, mut root, mut removed) = (self.children(tree), tree, tree);
        match rank.checked_sub(self.size(children[LEFT])) {
            None => (children[LEFT], removed) = self.detach(children[LEFT], rank),
            Some(0) if children[RIGHT] == EMPTY => return (children[LEFT], tree),
            // The next element takes this one's place.
            Some(0) => (children[RIGHT], root) = self.detach(children[RIGHT], 0),
            Some(past) => (children[RIGHT], removed) = self.detach(children[RIGHT], past - 1),
        }
        (self.balance(root, children), removed)
    }

    /// Joins two trees under `root`, rotating if one of them has become too heavy.
    fn balance(&mut self, root: u32, children: [u32; 2]) -> u32 {
        let weights = children.map(|child| self.size(child) + 1);
        let Some(heavy) =
            [LEFT, RIGHT].into_iter().find(|&side| weights[side] > 3 * weights[1 - side])
        else {
            return self.join(root, RIGHT, children[LEFT], children[RIGHT]);
        };
        let (light, pivot) = (1 - heavy, children[heavy]);
        let (inner, outer) = (self.children(pivot)[light], self.children(pivot)[heavy]);
        if self.size(inner) + 1 < 2 * (self.size(outer) + 1) {
            let lowered = self.join(root, heavy, children[light], inner);
            return self.join(pivot, heavy, lowered, outer);
        }
        let halves = self.children(inner);
        let near = self.join(root, heavy, children[light], halves[light]);
        let far = self.join(pivot, heavy, halves[heavy], outer);
        self.join(inner, heavy, near, far)
    }

    /// Gives `root` the child `on_side` on that side, and `opposite` on the other.
    #[inline]
    fn join(&mut self, root: u32, side: usize, opposite: u32, on_side: u32) -> u32 {
        let children = if side == RIGHT { [opposite, on_side] } else { [on_side, opposite] };
        let size = (self.size(opposite) + self.size(on_side) + 1) as u32;
        self.nodes[root as usize] = Node { children, size };
        root
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The height of a tree, after checking the balance of each node in it.
    fn checked_height(tree: &RankTree, node: u32) -> usize {
        if node == EMPTY {
            return 0;
        }
        let [left, right] = tree.children(node).map(|child| tree.size(child) + 1);
        assert!(left <= 3 * right && right <= 3 * left);
        assert_eq!(tree.size(node), left + right - 1);
        1 + tree.children(node).map(|child| checked_height(tree, child)).into_iter().max().unwrap()
    }

    #[test]
    fn it_agrees_with_a_vector_and_stays_balanced() {
        let (mut tree, mut model, mut random) = (RankTree::default(), Vec::new(), 1usize);
        for turn in 0..6000 {
            random = random * 48271 % 0x7FFF_FFFF;
            let rank = [0, model.len(), random % (model.len() + 1)][turn / 500 % 3];
            if random % 3 == 0 && rank < model.len() {
                assert_eq!(tree.remove(rank), model.remove(rank));
            } else {
                model.insert(rank, tree.insert(rank));
            }
        }
        assert!((0..).map_while(|rank| tree.nth(rank)).eq(model.iter().copied()));
        assert!(checked_height(&tree, tree.root) < 25);
    }
}
