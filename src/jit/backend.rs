//! Running the passes and Cranelift, on a thread of their own unless the JIT is eager.
//!
//! The result is bytes that can go at any address. The script's thread puts them in place.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, ir};

use super::link::link;
use super::lower::{self, Links};
use super::options::Stage;
use super::passes;
use super::ssa::Graph;
use super::unit::Tables;

pub struct Job {
    pub graph: Graph,
    pub links: Links,
    pub dumps: Vec<Stage>,
    /// The largest frame that the code may have, in bytes.
    pub max_frame: usize,
}

pub struct Compiled {
    pub bytes: Vec<u8>,
    pub tables: Tables,
    /// With a compiler's first code: the stub that saves every register.
    pub stub: Option<Vec<u8>>,
}

pub struct Finished {
    pub code: Result<Compiled, Failure>,
    pub listings: String,
    pub time: Duration,
}

#[derive(Clone, Debug)]
pub enum Failure {
    /// Nothing can be compiled on this machine, or nothing more.
    Everything(String),
    TooLarge,
    This(String),
}

fn flags() -> settings::Flags {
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

struct Compiler {
    isa: OwnedTargetIsa,
    context: Context,
    stub: Option<Vec<u8>>,
}

impl Compiler {
    fn new(isa: OwnedTargetIsa) -> Result<Compiler, String> {
        let mut compiler = Compiler { isa, context: Context::new(), stub: None };
        lower::stub(&*compiler.isa, &mut compiler.context.func);
        compiler.stub = Some(compiler.emit()?);
        Ok(compiler)
    }

    /// The machine code for the function in the context.
    fn emit(&mut self) -> Result<Vec<u8>, String> {
        let compiled = self.context.compile(&*self.isa, &mut Default::default());
        link(compiled.map_err(|error| format!("{:?}", error.inner))?)
    }

    /// Puts a job's code in the context, as Cranelift's IR.
    fn translate(&mut self, job: &Job) -> Option<lower::Lowered> {
        self.context.clear();
        let function = &mut self.context.func;
        function.signature = lower::signature(&job.graph, self.isa.default_call_conv());
        let signature = function.signature.clone();
        let signature = function.import_signature(signature);
        let name = function.declare_imported_user_function(ir::UserExternalName::new(0, 0));
        let name = ir::ExternalName::user(name);
        let itself = ir::ExtFuncData { name, signature, colocated: true, patchable: false };
        let itself = function.import_function(itself);
        lower::lower(&job.graph, job.links, &*self.isa, function, itself)
    }

    fn compile(&mut self, mut job: Job, listings: &mut String) -> Result<Compiled, Failure> {
        passes::optimize(&mut job.graph);
        if job.dumps.contains(&Stage::Ssa) {
            *listings += &format!("{}\n", job.graph);
        }
        let lower::Lowered { exits, recipes } = self.translate(&job).ok_or(Failure::TooLarge)?;
        if job.dumps.contains(&Stage::Clif) {
            *listings += &format!("clif {}\n{}\n", job.graph.name, self.context.func.display());
        }
        self.context.set_disasm(job.dumps.contains(&Stage::Asm));
        let bytes = self.emit().map_err(Failure::This)?;
        let compiled = self.context.compiled_code().expect("just compiled");
        if let Some(assembly) = &compiled.vcode {
            *listings += &format!("asm {}\n{assembly}\n", job.graph.name);
        }
        let frame = compiled.buffer.frame_layout().expect("every target gives one");
        if frame.frame_to_fp_offset as usize > job.max_frame {
            return Err(Failure::TooLarge);
        }
        let locations =
            compiled.buffer.get_srclocs_sorted().iter().filter(|it| !it.loc.is_default());
        let position_starts = locations.map(|it| (it.start, it.loc.bits())).collect();
        let Graph { positions, reasons, vector_loops, .. } = job.graph;
        let tables = Tables { exits, recipes, positions, reasons, position_starts, vector_loops };
        Ok(Compiled { bytes, tables, stub: self.stub.take() })
    }
}

/// Compiles for the processor with this triple, and returns the size of the code, which goes nowhere.
pub fn cross_compile(job: Job, target: &str) -> usize {
    let isa = cranelift_codegen::isa::lookup_by_name(target).expect("a target that Cranelift has");
    let isa = isa.finish(flags()).expect("flags that suit every target");
    let mut compiler = Compiler::new(isa).expect("the stub compiles");
    compiler.compile(job, &mut String::new()).expect("whatever is built compiles").bytes.len()
}

/// A compiler that is set up by its first job.
#[derive(Default)]
struct Worker(Option<Result<Compiler, String>>);

impl Worker {
    fn run(&mut self, job: Job) -> Finished {
        let (started, mut listings) = (Instant::now(), String::new());
        let code = match self.0.get_or_insert_with(|| host().and_then(Compiler::new)) {
            Ok(compiler) => compiler.compile(job, &mut listings),
            Err(reason) => Err(Failure::Everything(reason.clone())),
        };
        Finished { code, listings, time: started.elapsed() }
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
                    ksjit_platform::supervision::shield_this_thread();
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

    /// Jobs finish in the order in which they were submitted.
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
