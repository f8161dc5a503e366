use ksjit::engine::{Engine, Options};
use ksjit_runtime::vm::Program;

fn main() {
    let mut args: Vec<String> = std::env::args().skip(1).collect();
    let stress_gc = args.iter().any(|arg| arg.starts_with("--stress=gc"));
    args.retain(|arg| !arg.starts_with("--"));
    let keep_result = args[0] == "-e";
    let (name, bytes) = match keep_result {
        true => ("<expr>".to_owned(), args[1].clone().into_bytes()),
        false => (args[0].clone(), std::fs::read(&args[0]).unwrap()),
    };
    let options =
        Options { stress_gc, argv: args, search_path: vec![".".into()], ..Options::default() };
    let code = Engine::new(options).unwrap().enter(|vm| {
        let module = vm.register_module("__main", None);
        let result = vm.run_program(Program { name: &name, bytes: &bytes, module, keep_result });
        let result = result.and_then(|value| {
            if !value.is_none() && keep_result {
                let text = format!("{}\n", vm.to_str(value)?.as_str());
                vm.write_stdout(text.as_bytes())?;
            }
            vm.join_threads()?;
            vm.flush_stdout()
        });
        result.map_or_else(
            |thrown| {
                let exception = vm.catch(thrown);
                let report = vm.report(exception, false);
                vm.write_stderr(&report);
                1
            },
            |()| 0,
        )
    });
    std::process::exit(code);
}
