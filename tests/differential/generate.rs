//! Makes a program from a seed, by expanding the grammar.
//!
//! Each program uses only a random part of the grammar (swarm testing, after Groce and others,
//! 2012). With every feature in every program, calls and errors would be everywhere, and no loop
//! would stay simple enough for the boldest optimizations.

use super::grammar::{Alternative, Definition, GRAMMAR};

/// The level of functions that call no script code.
const LEAF: u32 = 3;
const MAX_RULE_DEPTH: u32 = 80;
/// The rules whose nesting is limited. The others only sort alternatives into groups.
const NESTING: [&str; 12] = [
    "lane_int",
    "lane_float",
    "statement",
    "int",
    "wide",
    "float",
    "complex",
    "condition",
    "str",
    "iterable",
    "object",
    "any",
];

pub fn program(seed: u64) -> String {
    let mut random = Random(seed);
    let (share, favoured) = (30 + random.below(70), random.below(12));
    let mut factor = || match random.below(100) {
        roll if roll < favoured => 5,
        roll => (roll < share).into(),
    };
    let factors = (0..GRAMMAR.alternatives).map(|_| factor()).collect();
    let mut generator = Generator { factors, locals: 40 + random.below(70), fuel: 0, random };
    generator.refuel(60);
    let main = generator.rule("program", Place::default());
    let text = generator.with_definitions(main);
    // `outer` needs a module variable, but a builtin must show through it until it is assigned.
    let declarations: String = redefined(&text).map(|it| format!("if false, {it} = 0\n")).collect();
    let text = format!("# seed: {seed}\n{declarations}{text}");
    indent(&generator.fill_state(&text).replace("@outer ", "").replace(" ;; ", "\n"))
}

/// Indents each line by the blocks that are open.
pub fn indent(text: &str) -> String {
    let mut depth = 0_usize;
    let lines = text.lines().map(str::trim).map(|line| {
        depth = depth.saturating_sub(line.starts_with('}').into());
        let indented = format!("{}{line}\n", "    ".repeat(depth));
        depth += usize::from(line.ends_with('{'));
        indented
    });
    lines.collect()
}

/// SplitMix64. It is spelled out so that no upgrade of a crate changes what a seed means.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: u32) -> u32 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % u64::from(limit)) as u32
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len() as u32) as usize]
    }
}

/// Where in the program an expansion is.
#[derive(Clone, Copy, Default)]
struct Place {
    level: u32,
    /// The loops around it in its own function.
    loops: u32,
    is_in_function: bool,
    statement_depth: u32,
    expression_depth: u32,
    rule_depth: u32,
    /// What `$name` stands for.
    name: &'static str,
}

impl Place {
    fn allows(self, alternative: &Alternative) -> bool {
        alternative.conditions.chars().all(|condition| match condition {
            'l' => self.loops > 0,
            'f' => self.is_in_function,
            'n' => self.level + self.loops < LEAF,
            'c' => self.level < LEAF,
            'd' => self.level < 2,
            _ => panic!("unknown condition in {}", alternative.template),
        })
    }
}

struct Generator {
    random: Random,
    /// What each alternative's weight is multiplied by in this program.
    factors: Vec<u32>,
    /// The percentage of a function's variables that are its own.
    locals: u32,
    /// How many more nesting rules may be expanded freely.
    fuel: u32,
}

impl Generator {
    fn refuel(&mut self, most: u32) {
        self.fuel = most / 3 + self.random.below(most * 2 / 3);
    }

    /// Puts before `main` a definition of each name that it mentions, or that those do.
    fn with_definitions(&mut self, main: String) -> String {
        let mut parts = vec![String::new(); GRAMMAR.definitions.len()];
        parts.push(main);
        while let Some((at, it)) = GRAMMAR.definitions.iter().enumerate().find(|(at, it)| {
            parts[*at].is_empty() && parts.iter().any(|part| mentions(part, it.name))
        }) {
            self.refuel(18);
            parts[at] = self.define(it, Place::default());
        }
        parts.retain(|part| !part.is_empty());
        parts.join("\n")
    }

    fn define(&mut self, definition: &Definition, place: Place) -> String {
        self.rule(definition.rule, Place { name: definition.name, ..place })
    }

    /// Some variables are left out, so that some values are dead.
    fn fill_state(&mut self, text: &str) -> String {
        let shown =
            variables_in(text).filter(|_| self.random.below(8) > 0).map(|it| match it.name {
                "p" | "q" => format!("{}.__attr", it.name),
                name => name.to_owned(),
            });
        text.replace("@state", &shown.collect::<Vec<_>>().join(", "))
    }

    fn rule(&mut self, name: &str, mut place: Place) -> String {
        match name {
            "boundary" => return self.boundary(),
            "callee" => return format!("f{}", LEAF - self.random.below(LEAF - place.level)),
            "counter" => return format!("k{}", place.loops),
            "name" => return place.name.to_owned(),
            _ => {}
        }
        // A program may have only the alternatives of some rule that lead back to that rule.
        place.rule_depth += 1;
        let mut must_end = place.rule_depth > MAX_RULE_DEPTH;
        if NESTING.contains(&name) {
            let depth = match name {
                "statement" => &mut place.statement_depth,
                _ => &mut place.expression_depth,
            };
            must_end |= self.fuel == 0 || *depth > self.random.below(4);
            *depth += 1;
            self.fuel = self.fuel.saturating_sub(1);
        }
        let all = GRAMMAR.rules.get(name).unwrap_or_else(|| panic!("no rule is called {name}"));
        let allowed = all.iter().filter(|it| place.allows(it) && !must_end);
        let weight = |it: &Alternative| (it.weight * self.factors[it.number]) as usize;
        let lots: Vec<_> = allowed.flat_map(|it| std::iter::repeat_n(it, weight(it))).collect();
        let chosen = if lots.is_empty() { &all[0] } else { self.random.pick(&lots) };
        self.template(chosen.template, place)
    }

    fn template(&mut self, mut rest: &'static str, place: Place) -> String {
        let (mut text, mut remembered) = (String::new(), [const { String::new() }; 10]);
        while let Some(at) = rest.find(['$', '`']) {
            text += &rest[..at];
            rest = &rest[at..];
            match *rest.as_bytes() {
                [b'$', digit @ b'0'..=b'9', ..] => {
                    let slot = &mut remembered[usize::from(digit - b'0')];
                    rest = &rest[2..];
                    if slot.is_empty() {
                        rest = &rest[1..];
                        *slot = self.reference(&mut rest, &text, place);
                    }
                    text += slot;
                }
                _ => {
                    rest = rest.trim_start_matches('$');
                    let expansion = self.reference(&mut rest, &text, place);
                    text += &expansion;
                }
            }
        }
        text + rest
    }

    /// Expands the choice of words or the name of a rule that `rest` starts with.
    fn reference(&mut self, rest: &mut &'static str, before: &str, place: Place) -> String {
        if let Some(choice) = rest.strip_prefix('`') {
            let words;
            (words, *rest) = choice.split_once('`').expect("a closing backtick");
            let word = self.random.pick(&words.split(' ').collect::<Vec<_>>());
            return self.template(word, place);
        }
        let name = take_word(rest);
        let is_modifier = matches!(name, "loop" | "leaf" | "late" | "closure");
        if !(rest.starts_with('.') && (is_modifier || name.starts_with("func"))) {
            return self.rule(name, place);
        }
        *rest = &rest[1..];
        let rule = take_word(rest);
        match name {
            "loop" => self.rule(rule, Place { loops: place.loops + 1, ..place }),
            "leaf" => self.rule(rule, Place { level: LEAF, ..place }),
            "late" => self.rule(rule, place) + &self.template(" if i < $moment else $odd", place),
            "closure" => self.function(rule, LEAF, before, 0),
            _ => self.function(rule, name[4..].parse().expect("a level"), before, self.locals),
        }
    }

    /// A body, after lines that make each variable a local, an `outer` or, by saying nothing, a
    /// local that is read from outside until it is assigned.
    fn function(&mut self, rule: &str, level: u32, before: &str, locals: u32) -> String {
        let place = Place { level, is_in_function: true, ..Place::default() };
        let body = self.rule(rule, place);
        let header = before.rsplit("func ").next().unwrap_or_default();
        let mut lines = Vec::new();
        for it in variables_in(&body).filter(|it| !mentions(header, it.name)) {
            if self.random.below(100) < locals && place.allows(&GRAMMAR.rules[it.rule][0]) {
                lines.push(self.define(it, place));
            } else if self.random.below(4) > 0 {
                lines.insert(0, format!("outer {}", it.name));
            }
        }
        lines.splice(..0, redefined(&body).map(|name| format!("outer {name}")));
        lines.push(self.fill_state(&body));
        lines.join(" ;; ")
    }

    fn boundary(&mut self) -> String {
        let bits = self.random.pick(&[31, 32, 47, 48, 49, 49, 50, 53, 62, 63, 63, 64, 64, 127]);
        let offset = self.random.pick(&[-9, -2, -1, -1, 0, 0, 1]);
        let magnitude = (1_u128 << bits).wrapping_add_signed(offset);
        if self.random.below(3) == 0 {
            format!("(-{magnitude:#x})")
        } else {
            format!("({magnitude:#x})")
        }
    }
}

fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

fn take_word(rest: &mut &'static str) -> &'static str {
    let word;
    (word, *rest) = rest.split_at(rest.find(|it| !is_in_word(it)).unwrap_or(rest.len()));
    word
}

/// Whether `name` is in `text` as a name, rather than as an attribute or a string.
fn mentions(text: &str, name: &str) -> bool {
    text.match_indices(name).any(|(at, _)| {
        !text[..at].ends_with(|it| is_in_word(it) || it == '.' || it == '\'')
            && !text[at + name.len()..].starts_with(is_in_word)
    })
}

fn variables_in(text: &str) -> impl Iterator<Item = &'static Definition> {
    GRAMMAR.definitions.iter().filter(move |it| it.is_variable && mentions(text, it.name))
}

fn redefined(text: &str) -> impl Iterator<Item = &str> {
    text.split("@outer ").skip(1).filter_map(|it| it.split(' ').next())
}
