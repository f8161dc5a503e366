//! The passes over a finished graph. Whatever needs the heap or the feedback, such as inlining,
//! escape analysis and load elimination, is done while the graph is built.

mod alias;
mod dead;
mod head_start;
mod hoist;
mod phis;
mod polls;
mod ranges;

use super::ssa::Graph;

type Pass = fn(&mut Graph);

const PASSES: [(&str, Pass); 10] = [
    ("building", dead::remove),
    ("simplifying phis", phis::simplify),
    ("removing the tests of those", dead::remove),
    ("hoisting", hoist::hoist),
    ("bounding loops", polls::find_bounded_loops),
    ("adding head starts", head_start::add),
    ("range analysis", ranges::simplify),
    ("dead code removal", dead::remove),
    ("poll removal", polls::remove_needless),
    ("removing what only polls used", dead::remove),
];

pub fn optimize(graph: &mut Graph) {
    for (name, pass) in PASSES {
        pass(graph);
        if cfg!(debug_assertions) {
            graph.verify(name);
        }
    }
}
