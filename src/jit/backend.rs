//! Running the passes and Cranelift, on a thread of their own unless the JIT is eager.
//!
//! Code goes in one reserved arena, so calls within it are always in range. `cranelift-jit` writes
//! each function to fresh pages and then makes them executable; no page is ever both.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, ir};
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::lower::{self, Links};
use super::options::Stage;
use super::passes;
use super::ssa::Graph;
use super::unit::NativeCode;

/// All the native code of one `Vm` fits this. Past it, code stays in the interpreter.
const ARENA_BYTES: usize = 96 << 20;

pub struct Job {
    pub graph: Graph,
    pub links: Links,
    pub dumps: Vec<Stage>,
}

pub struct Finished {
    /// The address of the job's unit.
    pub unit: usize,
    pub code: Result<NativeCode, Failure>,
    pub listings: String,
    pub time: Duration,
}

#[derive(Clone, Debug)]
pub enum Failure {
    /// Nothing can be compiled on this machine, or nothing more.
    Everything(String),
    This(String),
}

pub fn flags() -> settings::Flags {
    let mut flags = settings::builder();
    let verify = if cfg!(debug_assertions) { "true" } else { "false" };
    for (name, value) in [
        // Cranelift's own optimizer repeats our passes, takes a quarter of its time, and moves
        // work with 64-bit constants back into loops.
        ("opt_level", "none"),
        ("enable_verifier", verify),
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
        ("is_pic", "false"),
        ("use_colocated_libcalls", "false"),
    ] {
        flags.set(name, value).expect("a setting of this version of Cranelift");
    }
    settings::Flags::new(flags)
}

fn host() -> Result<OwnedTargetIsa, String> {
    if !cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) {
        return Err("there is no JIT for this processor".to_owned());
    }
    cranelift_native::builder()?.finish(flags()).map_err(|error| error.to_string())
}

/// Puts a job's code in `context`, which has been cleared, as Cranelift's IR.
fn translate(
    job: &mut Job,
    isa: &dyn TargetIsa,
    context: &mut Context,
    name: ir::UserExternalName,
    listings: &mut String,
) -> lower::Lowered {
    passes::optimize(&mut job.graph);
    let function = &mut context.func;
    function.signature = lower::signature(&job.graph, isa.default_call_conv());
    let signature = function.signature.clone();
    let (signature, name) =
        (function.import_signature(signature), function.declare_imported_user_function(name));
    let itself = ir::ExtFuncData {
        name: ir::ExternalName::user(name),
        signature,
        colocated: true,
        patchable: false,
    };
    let itself = function.import_function(itself);
    let lowered = lower::lower(&job.graph, job.links, isa, function, itself);
    if job.dumps.contains(&Stage::Ssa) {
        *listings += &format!("{}\n", job.graph);
    }
    if job.dumps.contains(&Stage::Clif) {
        *listings += &format!("clif {}\n{}\n", job.graph.name, context.func.display());
    }
    context.set_disasm(job.dumps.contains(&Stage::Asm));
    lowered
}

/// Compiles for another processor, and returns the size of the code, which goes nowhere.
pub fn cross_compile(mut job: Job, isa: &dyn TargetIsa) -> Result<usize, String> {
    let mut context = Context::new();
    translate(&mut job, isa, &mut context, ir::UserExternalName::new(0, 0), &mut String::new());
    let compiled = context.compile(isa, &mut Default::default());
    compiled.map(|code| code.code_buffer().len()).map_err(|error| format!("{:?}", error.inner))
}

struct Compiler {
    /// `None` only while it is dropped.
    module: Option<JITModule>,
    context: Context,
    stub: usize,
}

impl Compiler {
    fn new() -> Result<Compiler, String> {
        let mut builder = JITBuilder::with_isa(host()?, default_libcall_names());
        // `cranelift-jit` panics if it cannot make pages executable.
        if !ksjit_runtime::heap::can_execute_memory() {
            return Err("the system refuses executable memory".to_owned());
        }
        let arena =
            ArenaMemoryProvider::new_with_size(ARENA_BYTES).map_err(|error| error.to_string())?;
        builder.memory_provider(Box::new(arena));
        let mut module = JITModule::new(builder);
        let mut context = module.make_context();
        lower::stub(module.isa(), &mut context.func);
        let id = module
            .declare_anonymous_function(&context.func.signature)
            .map_err(|error| error.to_string())?;
        module.define_function(id, &mut context).map_err(|error| error.to_string())?;
        module.finalize_definitions().map_err(|error| error.to_string())?;
        Ok(Compiler {
            stub: module.get_finalized_function(id) as usize,
            module: Some(module),
            context,
        })
    }

    fn compile(&mut self, mut job: Job, listings: &mut String) -> Result<NativeCode, Failure> {
        let module = self.module.as_mut().expect("not yet dropped");
        let refuse = |error: cranelift_module::ModuleError| match error {
            cranelift_module::ModuleError::Allocation { .. } => {
                Failure::Everything("the room for native code is used up".to_owned())
            }
            error => Failure::This(format!("{error:?}")),
        };
        job.links.stub = self.stub;
        module.clear_context(&mut self.context);
        let signature = lower::signature(&job.graph, module.isa().default_call_conv());
        let id = module.declare_anonymous_function(&signature).map_err(refuse)?;
        let name = ir::UserExternalName::new(0, id.as_u32());
        let lowered = translate(&mut job, module.isa(), &mut self.context, name, listings);
        module.define_function(id, &mut self.context).map_err(refuse)?;
        module.finalize_definitions().map_err(refuse)?;
        let compiled = self.context.compiled_code().expect("just compiled");
        if let Some(assembly) = &compiled.vcode {
            *listings += &format!("asm {}\n{assembly}\n", job.graph.name);
        }
        let locations =
            compiled.buffer.get_srclocs_sorted().iter().filter(|it| !it.loc.is_default());
        Ok(NativeCode {
            address: module.get_finalized_function(id) as usize,
            size: compiled.code_buffer().len(),
            exits: lowered.exits,
            recipes: lowered.recipes,
            positions: job.graph.positions,
            position_starts: locations.map(|it| (it.start, it.loc.bits())).collect(),
        })
    }
}

impl Drop for Compiler {
    fn drop(&mut self) {
        // SAFETY: the compiler is dropped with its `Vm`, when none of its code is running.
        self.module.take().into_iter().for_each(|module| unsafe { module.free_memory() });
    }
}

/// A compiler that is set up by its first job.
#[derive(Default)]
struct Worker(Option<Result<Compiler, String>>);

impl Worker {
    fn run(&mut self, job: Job) -> Finished {
        let (started, unit, mut listings) = (Instant::now(), job.links.unit, String::new());
        let code = match self.0.get_or_insert_with(Compiler::new) {
            Ok(compiler) => compiler.compile(job, &mut listings),
            Err(reason) => Err(Failure::Everything(reason.clone())),
        };
        Finished { unit, code, listings, time: started.elapsed() }
    }
}

pub struct Backend {
    jobs: Option<(Sender<Job>, JoinHandle<()>)>,
    is_closing: Arc<AtomicBool>,
    /// For eager compilation, and for when no thread can be started.
    foreground: Worker,
    finished: (Sender<Finished>, Receiver<Finished>),
}

impl Backend {
    pub fn new() -> Backend {
        Backend {
            jobs: None,
            is_closing: Arc::default(),
            foreground: Worker::default(),
            finished: channel(),
        }
    }

    pub fn submit(&mut self, job: Job, in_background: bool) {
        if in_background && self.jobs.is_none() && self.foreground.0.is_none() {
            let ((sender, jobs), finished, is_closing) =
                (channel(), self.finished.0.clone(), self.is_closing.clone());
            let thread = std::thread::Builder::new()
                .name("ks-jit".to_owned())
                .stack_size(16 << 20)
                .spawn(move || {
                    ksjit_runtime::thread::block_signals();
                    let mut worker = Worker::default();
                    for job in jobs.iter().take_while(|_| !is_closing.load(Ordering::Relaxed)) {
                        let _ = finished.send(worker.run(job));
                    }
                });
            self.jobs = thread.ok().map(|thread| (sender, thread));
        }
        match &self.jobs {
            Some((sender, _)) => drop(sender.send(job)),
            None => drop(self.finished.0.send(self.foreground.run(job))),
        }
    }

    pub fn next_finished(&self) -> Option<Finished> {
        self.finished.1.try_recv().ok()
    }
}

impl Drop for Backend {
    fn drop(&mut self) {
        self.is_closing.store(true, Ordering::Relaxed);
        if let Some((sender, thread)) = self.jobs.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
