//! Runs many programs in every tier, and reports each on which the tiers disagree.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::generate;
use super::run::{Activity, Run, Tier};
use super::shrink::shrink;
use super::worker::{Death, Worker};

pub struct Campaign {
    /// A program is made from each.
    pub seeds: Range<u64>,
    pub jobs: usize,
    /// No more programs are started after this many have failed.
    pub max_failures: usize,
    /// How long one run may take.
    pub patience: Duration,
    /// The words of the command that starts a worker.
    pub worker: Vec<String>,
    /// Where failing programs are saved.
    pub folder: PathBuf,
}

#[derive(Default)]
pub struct Summary {
    pub programs: u64,
    /// Those that ended in an uncaught error, on which the tiers must agree too.
    pub threw: u64,
    /// Those that do not parse, or are too large for the interpreter: faults of the grammar.
    pub unusable: Vec<u64>,
    /// How many programs did each thing at least once, with no stress to force them.
    pub active: Activity,
    pub failures: Vec<u64>,
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Summary { programs, threw, unusable, active, failures } = self;
        let [compiled, entered, deoptimized, inlined, vectorized] = active;
        write!(
            out,
            "{programs} programs: {compiled} compiled, {entered} entered a running loop, \
             {deoptimized} deoptimized, {inlined} inlined, {vectorized} vectorized, \
             {threw} ended in an error; unusable seeds {unusable:?}; failed seeds {failures:?}"
        )
    }
}

enum Verdict {
    Agreed { threw: bool, activity: Activity },
    Unusable,
    Failed(Failure),
}

struct Failure {
    tier: Tier,
    /// What must stay the same while the program shrinks.
    kind: String,
    detail: String,
}

impl Campaign {
    /// `progress` is called after each program.
    pub fn run(&self, progress: impl Fn(&Summary) + Sync) -> Summary {
        let (seeds, summary) = (Mutex::new(self.seeds.clone()), Mutex::new(Summary::default()));
        let next_seed = || {
            let goes_on = summary.lock().unwrap().failures.len() < self.max_failures;
            seeds.lock().unwrap().next().filter(|_| goes_on)
        };
        let job = || {
            let mut worker = Worker::new(&self.worker, self.patience);
            while let Some(seed) = next_seed() {
                let source = generate::program(seed);
                let verdict = judge(&mut worker, &source, &Tier::ALL[1..]);
                if let Verdict::Failed(failure) = &verdict {
                    self.report(&mut worker, seed, &source, failure);
                }
                let mut summary = summary.lock().unwrap();
                summary.record(seed, verdict);
                progress(&summary);
            }
        };
        std::thread::scope(|scope| (0..self.jobs).for_each(|_| drop(scope.spawn(job))));
        summary.into_inner().unwrap()
    }

    fn report(&self, worker: &mut Worker, seed: u64, source: &str, failure: &Failure) {
        println!("Shrinking seed {seed}: {}", failure.kind);
        // Each attempt on a program that hangs uses up the patience, so the total needs a bound.
        let (mut detail, deadline) = (failure.detail.clone(), Instant::now() + 6 * self.patience);
        let small = shrink(source, |candidate| {
            match (Instant::now() < deadline).then(|| judge(worker, candidate, &[failure.tier])) {
                Some(Verdict::Failed(it)) if it.kind == failure.kind => {
                    detail = it.detail;
                    true
                }
                _ => false,
            }
        });
        let path = self.folder.join(format!("seed_{seed}.ks"));
        std::fs::create_dir_all(&self.folder).and_then(|()| std::fs::write(&path, &small)).unwrap();
        let (tier, path) = (failure.tier, path.display());
        println!("\nSeed {seed} fails in tier {tier:?}: --replay {path}\n{detail}\n\n{small}");
    }
}

impl Summary {
    fn record(&mut self, seed: u64, verdict: Verdict) {
        self.programs += 1;
        match verdict {
            Verdict::Agreed { threw, activity } => {
                self.threw += u64::from(threw);
                self.active.iter_mut().zip(activity).for_each(|(sum, count)| *sum += count.min(1));
            }
            Verdict::Unusable => self.unusable.push(seed),
            Verdict::Failed(_) => self.failures.push(seed),
        }
    }
}

fn judge(worker: &mut Worker, source: &str, tiers: &[Tier]) -> Verdict {
    let expected = match worker.run(source, Tier::Interpreter) {
        Ok(run) if run.report.starts_with("SyntaxError") => return Verdict::Unusable,
        Ok(run) => run,
        Err(Death::Hang) => return Verdict::Unusable,
        Err(death) => return died(Tier::Interpreter, death),
    };
    let mut activity = Activity::default();
    for &tier in tiers {
        let found = match worker.run(source, tier) {
            Ok(run) => run,
            Err(death) => return died(tier, death),
        };
        if let Some(detail) = difference(&expected, &found) {
            return Verdict::Failed(Failure { tier, kind: "difference".to_owned(), detail });
        }
        if tier != Tier::StressDeopt {
            activity.iter_mut().zip(found.activity).for_each(|(sum, count)| *sum += count);
        }
    }
    Verdict::Agreed { threw: !expected.report.is_empty(), activity }
}

fn died(tier: Tier, death: Death) -> Verdict {
    let detail = match death {
        Death::Crash(message) => message,
        Death::Hang => "it does not end".to_owned(),
    };
    // The first line of a panic says where it was.
    let kind = detail.lines().next().unwrap_or_default().to_owned();
    Verdict::Failed(Failure { tier, kind, detail })
}

/// The text around the first place where two runs differ.
fn difference(expected: &Run, found: &Run) -> Option<String> {
    let [expected, found] = [expected, found].map(|run| format!("{}{}", run.output, run.report));
    (expected != found).then(|| {
        let common = expected.chars().zip(found.chars()).take_while(|(a, b)| a == b).count();
        let excerpt =
            |text: &str| text.chars().skip(common.saturating_sub(50)).take(140).collect::<String>();
        format!("expected {:?}\nfound    {:?}", excerpt(&expected), excerpt(&found))
    })
}
