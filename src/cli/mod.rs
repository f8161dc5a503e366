//! The command line: reads the arguments, makes one engine, gives it one task, and exits.
//!
//! Start-up and exit are on the clock of every script, so a plain run starts no thread, and the
//! process ends without freeing the heap.

mod arguments;
mod check;
mod compare;
mod ending;
mod profile;
mod repl;
mod script;
mod signals;
mod stats;
mod terminal;
mod test_runner;

use ksjit::internals::engine::Engine;
use ksjit_builtins::functions::lower_default_log_level;
use ksjit_runtime::{Module, Res, Vm};

use self::arguments::{Invocation, Request, Task};
use self::ending::{FAILURE, USAGE};
use self::script::Script;

/// Why the command could not do its task. This is never an error in a script.
struct Refusal {
    message: String,
    code: u8,
}

impl Refusal {
    fn usage(message: String) -> Refusal {
        Refusal { message, code: USAGE }
    }

    fn failure(message: String) -> Refusal {
        Refusal { message, code: FAILURE }
    }
}

pub fn main() -> ! {
    ksjit_platform::supervision::run_main(|| {
        dispatch().unwrap_or_else(|refusal| {
            terminal::complain(&refusal.message);
            refusal.code
        })
    })
}

fn dispatch() -> Result<u8, Refusal> {
    let request = arguments::parse(std::env::args_os().skip(1))
        .map_err(|error| Refusal::usage(format!("{error}\nTry 'ks --help'.")))?;
    let mut invocation = match request {
        Request::Help => return terminal::print(include_str!("help.txt")).map(|()| 0),
        Request::Version => return terminal::print(&format!("{VERSION}\n")).map(|()| 0),
        Request::Work(invocation) => *invocation,
    };
    // Before the script is read, which may mean waiting for standard input.
    invocation.profile_file.as_deref().map(profile::check_destination).transpose()?;
    match invocation.task.clone() {
        Task::Run(origin) => {
            let script = Script::read(&origin)?;
            invocation.engine.search_path = script::search_path(script.path.as_deref());
            with_engine(&invocation, |vm| script.run(vm, &invocation.imports))
        }
        Task::Repl => {
            invocation.engine.search_path = script::search_path(None);
            with_engine(&invocation, |vm| repl::run(vm, &invocation.imports))
        }
        Task::Check(paths) => with_engine(&invocation, |vm| check::run(vm, &paths)),
        Task::Test(paths) => {
            let files = test_runner::find_files(&paths)?;
            with_engine(&invocation, |vm| test_runner::run(vm, &files, &invocation.imports))
        }
        Task::Compare(origin, settings) => compare::run(&invocation, &origin, settings),
    }
}

const VERSION: &str = concat!("ks ", env!("CARGO_PKG_VERSION"));

/// Runs a task, which gives an exit code or throws, and then all that must happen at any exit.
fn with_engine(
    invocation: &Invocation,
    task: impl FnOnce(&mut Vm) -> Res<u8>,
) -> Result<u8, Refusal> {
    let engine = Engine::new(invocation.engine.clone()).ok_or_else(|| {
        Refusal::failure("the system would not reserve memory for the runtime".to_owned())
    })?;
    let engine = Box::leak(Box::new(engine));
    let session = profile::Session::start(engine, invocation.profile_file.as_deref())?;
    let code = engine.enter(|vm| {
        signals::install(vm, invocation.timeout)
            .map_err(|error| Refusal::failure(format!("cannot enforce --timeout: {error}")))?;
        (0..invocation.verbosity).for_each(|_| lower_default_log_level(vm));
        let outcome = task(vm);
        Ok(ending::finish(vm, outcome))
    })?;
    if let Some(session) = session {
        session.finish(engine, &format!("ks {}", invocation.engine.argv.join(" ")))?;
    }
    if let Some(format) = invocation.stats {
        terminal::print_error(&stats::render(&engine.stats(), format));
    }
    Ok(code)
}

/// Does what `import NAME` in `module` would, for each `-i NAME`.
fn import_all(vm: &mut Vm, module: Module, names: &[String]) -> Res<()> {
    for name in names {
        vm.import(name)?;
        let package = name.split('.').next().unwrap_or(name);
        let imported = vm.import(package)?;
        vm.define(module, package, imported.value());
    }
    Ok(())
}
