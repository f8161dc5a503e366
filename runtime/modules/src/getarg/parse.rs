//! Matches a command line against a parser's arguments.
//!
//! A word is tried as a whole spelling first, so `-ppt` can be one option. Failing that, a word with
//! one dash is a run of one-letter options, of which the last may carry its value: `-vvn4`.

use ksjit_runtime::{Core, Obj, Res, Thrown, Value, Vm};

use super::{Argument, Parser, Role, expect_parser, texts, usage};

struct Run {
    parser: Obj<Parser>,
    /// A copy, since an action may add to the parser.
    arguments: Vec<Argument>,
    /// How often each argument has been given.
    uses: Vec<usize>,
    words: std::vec::IntoIter<String>,
    result: Value,
}

pub(super) fn parse(vm: &mut Vm, args: &[Value]) -> Res {
    let parser = expect_parser(vm, args[0])?;
    let command = match args.get(1).filter(|it| !it.is_none()) {
        Some(&text) if text.as_str().is_some() => return Err(vm.wrong_type("args", "a list", text)),
        Some(&command) => command,
        None => {
            let (os, argv) = (vm.import("os")?, vm.intern("argv"));
            vm.get_attr(os.value(), argv)?
        }
    };
    let mut words = texts(vm, command)?.into_iter();
    words.next();
    let arguments = parser.arguments.borrow().clone();
    let result = vm.new_object(vm.core(Core::Object));
    for (index, argument) in arguments.iter().enumerate() {
        vm.store_attr(result, argument.name, parser.default(index).unwrap_or(Value::NONE))?;
    }
    let mut run = Run { parser, uses: vec![0; arguments.len()], arguments, words, result };
    let positional = run.take_options(vm)?;
    run.check_required(vm)?;
    run.deal(vm, &positional)?;
    Ok(result)
}

fn is_negative_number(word: &str) -> bool {
    word.starts_with('-')
        && word.contains(|it: char| it.is_ascii_digit())
        && word.parse::<f64>().is_ok()
}

impl Run {
    fn find(&self, spelling: &str) -> Option<usize> {
        self.arguments.iter().position(|it| it.spellings.iter().any(|it| it == spelling))
    }

    fn misuse(&self, vm: &mut Vm, problem: &str) -> Thrown {
        let message = format!("{problem}\n{}", usage::synopsis(vm, &self.parser));
        vm.throw_new(Core::ArgError, &message)
    }

    /// Returns the words that are not options.
    fn take_options(&mut self, vm: &mut Vm) -> Res<Vec<String>> {
        let mut positional = Vec::new();
        while let Some(word) = self.words.next() {
            vm.poll()?;
            let (spelling, attached) =
                word.split_once('=').map_or((&*word, None), |it| (it.0, Some(it.1)));
            if word == "--" {
                positional.extend(&mut self.words);
            } else if let Some(index) = self.find(spelling) {
                self.apply(vm, index, spelling, attached)?;
            } else if !word.starts_with('-') || word == "-" || is_negative_number(&word) {
                positional.push(word);
            } else if word.starts_with("--") {
                return self.built_in(vm, spelling);
            } else {
                self.take_letters(vm, &word)?;
            }
        }
        Ok(positional)
    }

    fn take_letters(&mut self, vm: &mut Vm, word: &str) -> Res<()> {
        for (at, letter) in word.char_indices().skip(1) {
            let (spelling, rest) = (format!("-{letter}"), &word[at + letter.len_utf8()..]);
            let Some(index) = self.find(&spelling) else { return self.built_in(vm, word) };
            if self.arguments[index].role == Role::Valued {
                let attached = (!rest.is_empty()).then(|| rest.strip_prefix('=').unwrap_or(rest));
                return self.apply(vm, index, &spelling, attached);
            }
            self.apply(vm, index, &spelling, None)?;
        }
        Ok(())
    }

    /// An option that the script did not declare. It ends the program one way or another.
    fn built_in<T>(&self, vm: &mut Vm, spelling: &str) -> Res<T> {
        let text = match spelling {
            "-h" | "--help" => usage::help(vm, &self.parser)?,
            "--version" => usage::version(&self.parser),
            _ => return Err(self.misuse(vm, &format!("Unknown option '{spelling}'"))),
        };
        vm.write_stdout(text.as_bytes())?;
        let exit = vm.construct(vm.core(Core::ExitException), &[])?;
        Err(vm.throw(exit))
    }

    fn apply(
        &mut self,
        vm: &mut Vm,
        index: usize,
        spelling: &str,
        attached: Option<&str>,
    ) -> Res<()> {
        let Argument { name, role, .. } = self.arguments[index];
        self.uses[index] += 1;
        if role == Role::Valued {
            let Some(word) = attached.map(str::to_owned).or_else(|| self.words.next()) else {
                return Err(self.misuse(vm, &format!("Option '{spelling}' needs a value")));
            };
            let value = self.convert(vm, index, &word)?;
            return vm.store_attr(self.result, name, value);
        }
        if attached.is_some() {
            return Err(self.misuse(vm, &format!("Option '{spelling}' takes no value")));
        }
        vm.store_attr(self.result, name, Value::size(self.uses[index]))?;
        if let Some(action) = self.parser.function(index) {
            let offered = [self.parser.value(), vm.name_value(name), vm.try_str(spelling)?];
            vm.call(action, &offered[..capacity(action).min(offered.len())])?;
        }
        Ok(())
    }

    fn convert(&self, vm: &mut Vm, index: usize, word: &str) -> Res {
        let word = vm.try_str(word)?;
        self.parser.function(index).map_or(Ok(word), |convert| vm.call(convert, &[word]))
    }

    fn check_required(&self, vm: &mut Vm) -> Res<()> {
        for (index, argument) in self.arguments.iter().enumerate() {
            if let (0, None, Some(spelling)) =
                (self.uses[index], self.parser.default(index), argument.spellings.last())
            {
                return Err(self.misuse(vm, &format!("Missing option '{spelling}'")));
            }
        }
        Ok(())
    }

    /// Gives the positional arguments their words, in order.
    fn deal(&self, vm: &mut Vm, mut words: &[String]) -> Res<()> {
        let spare = self.arguments.iter().fold(words.len(), |spare, it| match it.role {
            Role::Exactly(count) => spare.saturating_sub(count),
            _ => spare,
        });
        for (index, argument) in self.arguments.iter().enumerate() {
            let count = match argument.role {
                Role::Exactly(count) => count,
                Role::Rest => spare,
                Role::Flag | Role::Valued => continue,
            };
            let Some(taken) = words.split_off(..count) else {
                let problem = format!("Missing argument '{}'", vm.name(argument.name));
                return Err(self.misuse(vm, &problem));
            };
            let values = vm.empty_list();
            for word in taken {
                let value = self.convert(vm, index, word)?;
                values.push(vm, value)?;
            }
            let single = values.get(0).filter(|_| argument.role == Role::Exactly(1));
            vm.store_attr(self.result, argument.name, single.unwrap_or(values.value()))?;
        }
        match words.first() {
            Some(extra) => Err(self.misuse(vm, &format!("Unexpected argument '{extra}'"))),
            None => Ok(()),
        }
    }
}

/// The most arguments that a function can be given.
fn capacity(function: Value) -> usize {
    if let Some(method) = function.as_method() {
        return capacity(method.function).saturating_sub(1);
    }
    let declared = function.as_function().map(|it| it.proto().arity);
    declared.or_else(|| function.as_builtin().map(|it| it.max_args)).unwrap_or(usize::MAX)
}
