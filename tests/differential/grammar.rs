//! Reads the rules in `grammar/`, from which programs are made.
//!
//! A rule is a `[name]` line and its alternatives, one to a line: a weight, any conditions, a
//! space, and a template. The first alternative must lead to an end, since it is the one taken when
//! a program has grown enough.
//!
//! | Condition | The alternative is used only |
//! |---|---|
//! | `l` | in a loop |
//! | `f` | in a function |
//! | `n` | where one more loop is affordable |
//! | `c` | above the leaves, where script code may be called |
//! | `d` | above level 2 |
//!
//! | In a template | Stands for |
//! |---|---|
//! | `$rule` | one of the rule's alternatives |
//! | `` `a b c` `` | one of the words, each a template |
//! | `$1:rule`, `$1` | an expansion that is remembered, and the same text again |
//! | `$loop.rule`, `$leaf.rule` | the rule in a loop, or at the level of the leaves |
//! | `$func2.rule`, `$closure.rule` | the rule as the body of a function of that level, or a closure |
//! | `$late.rule` | the rule in early turns, and an odd value in late ones |
//! | `$boundary` | an int near a power of two at which some representation ends |
//! | `$callee`, `$counter`, `$name` | a deeper function; this loop's counter; the name being defined |
//! | `@state` | the variables that the function or module mentions |
//! | `@outer name` | the name, which the function declares `outer` |
//! | ` ;; ` | a line break |
//!
//! `[define NAMES]` and `[variable NAMES]` give the statements that bind those names.

use std::collections::HashMap;
use std::sync::LazyLock;

const FILES: [&str; 12] = [
    include_str!("grammar/loops.txt"),
    include_str!("grammar/links.txt"),
    include_str!("grammar/ints.txt"),
    include_str!("grammar/temporaries.txt"),
    include_str!("grammar/iterators.txt"),
    include_str!("grammar/throws.txt"),
    include_str!("grammar/strings.txt"),
    include_str!("grammar/signals.txt"),
    include_str!("grammar/guesses.txt"),
    include_str!("grammar/program.txt"),
    include_str!("grammar/statements.txt"),
    include_str!("grammar/expressions.txt"),
];

pub static GRAMMAR: LazyLock<Grammar> = LazyLock::new(Grammar::read);

pub struct Alternative {
    /// Its place among all alternatives.
    pub number: usize,
    pub weight: u32,
    pub conditions: &'static str,
    pub template: &'static str,
}

pub struct Definition {
    pub name: &'static str,
    pub rule: &'static str,
    pub is_variable: bool,
}

#[derive(Default)]
pub struct Grammar {
    pub rules: HashMap<&'static str, Vec<Alternative>>,
    /// Each comes after those it needs in order to run.
    pub definitions: Vec<Definition>,
    pub alternatives: usize,
}

impl Grammar {
    fn read() -> Grammar {
        let (mut grammar, mut rule) = (Grammar::default(), "");
        let lines = FILES.iter().flat_map(|file| file.lines());
        for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
            if line.starts_with('[') {
                rule = line.trim_matches(['[', ']']);
                let is_variable = rule.starts_with("variable ");
                let names = rule.split(' ').skip(1);
                let is_taken = |name| grammar.definitions.iter().any(|it| it.name == name);
                assert!(
                    !grammar.rules.contains_key(rule) && !names.clone().any(is_taken),
                    "{line} again"
                );
                grammar.definitions.extend(names.map(|name| Definition {
                    name,
                    rule,
                    is_variable,
                }));
                continue;
            }
            let (head, template) = line.split_once(' ').expect("a weight and a template");
            let (weight, conditions) = head.split_at(1);
            let (number, weight) = (grammar.alternatives, weight.parse().expect("a digit"));
            let alternative = Alternative { number, weight, conditions, template };
            grammar.rules.entry(rule).or_default().push(alternative);
            grammar.alternatives += 1;
        }
        grammar
    }
}
