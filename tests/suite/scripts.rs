//! Runs the test scripts, the examples and the manual's code in every tier, and compares.
//!
//! Comments in a script say what it must do:
//!
//! | Comment | Meaning |
//! |---|---|
//! | `# expect: TEXT` | the next line of standard output, but for trailing blanks |
//! | `# error: TEXT` | an uncaught error ends it, and a line of the report starts like this |
//! | `# exit: N` | the exit code, if not 0, or 1 after an error |
//! | `# args: A B` | its arguments |
//! | `# stdin: TEXT` | the next line of standard input |
//!
//! All tiers must also agree with the interpreter on every byte of both streams. Files and folders
//! whose names start with `_` are not tests: each script finds those of its folder beside it.
//!
//! `KS_ONLY=closures,docs/cli cargo test --test main scripts` runs those whose names hold either word.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::support::{Outcome, Sandbox};

pub const TIERS: [&[&str]; 5] = [
    &["--jit=off"],
    &["--jit=on", "--jit-threshold=5"],
    &["--jit=eager"],
    &["--jit=eager", "--stress=gc"],
    &["--jit=eager", "--stress=deopt"],
];

#[test]
fn test_scripts() {
    check_all(files_in("tests/scripts", "ks").iter().map(|path| Case::from_file(path)).collect());
}

/// An example without `# expect:` comments only has to succeed, and print the same in every tier.
#[test]
fn examples() {
    let case = |path: &PathBuf| {
        let case = Case::from_file(path);
        Case { checks_output: case.source.contains("# expect:"), ..case }
    };
    check_all(files_in("examples", "ks").iter().map(case).collect());
}

#[test]
fn manual() {
    let mut pages = files_in("docs", "md");
    pages.extend(entries(root()).into_iter().filter(|path| has_extension(path, "md")));
    check_all(pages.iter().flat_map(|page| Case::from_page(page)).collect());
}

#[test]
fn a_script_that_does_not_do_as_it_says_fails() {
    let check = |source: &str| Case::from_text("inline".to_owned(), source.to_owned()).check();
    assert_eq!(
        check("# stdin: a\n# args: b\nimport os\nprint(input(), os.argv[1]) # expect: a b"),
        Ok(())
    );
    for wrong in [
        "print(1) # expect: 2",
        "print(1)",
        "# expect: 1",
        "nope",
        "nope # error: MathError",
        "# error: NameError",
        "exit(3) # exit: 4",
        "import os; os.stderr.write(os.cwd() as str)",
    ] {
        assert!(check(wrong).is_err(), "{wrong}");
    }
}

pub struct Case {
    /// Its path from the root of the project, and its line if it is part of a page.
    name: String,
    file_name: String,
    source: String,
    /// Each support file's path from the script's folder, and its content.
    support: Vec<(PathBuf, Vec<u8>)>,
    checks_output: bool,
}

impl Case {
    pub fn from_text(name: String, source: String) -> Case {
        let file_name = "example.ks".to_owned();
        Case { name, file_name, source, support: Vec::new(), checks_output: true }
    }

    fn from_file(path: &Path) -> Case {
        let folder = path.parent().unwrap();
        let support = entries(folder).into_iter().filter(|it| is_support(it));
        let support = support.flat_map(|it| walk(it, &|_| true));
        let read = |it: PathBuf| (it.strip_prefix(folder).unwrap().into(), fs::read(&it).unwrap());
        Case {
            file_name: path.file_name().unwrap().to_str().unwrap().to_owned(),
            support: support.map(read).collect(),
            ..Case::from_text(shown(path), fs::read_to_string(path).unwrap())
        }
    }

    /// A case for each block of a Markdown page that is marked `ks`.
    fn from_page(path: &Path) -> Vec<Case> {
        let text = fs::read_to_string(path).unwrap();
        let (mut lines, mut cases) = (text.lines().zip(1..), Vec::new());
        while let Some((_, number)) = lines.find(|(line, _)| line.trim() == "```ks") {
            let block = lines.by_ref().take_while(|(line, _)| line.trim() != "```");
            let source = block.map(|(line, _)| format!("{line}\n")).collect();
            cases.push(Case::from_text(format!("{}:{number}", shown(path)), source));
        }
        cases
    }

    /// The text of each `# key:` comment.
    fn comments(&self, key: &str) -> Vec<&str> {
        let marker = format!("# {key}:");
        let texts = self.source.lines().filter_map(|line| Some(line.split_once(&marker)?.1));
        texts.map(|text| text.strip_prefix(' ').unwrap_or(text).trim_end()).collect()
    }

    fn run(&self, tier: &[&str]) -> Outcome {
        let sandbox = Sandbox::new().with(&self.file_name, &self.source);
        let sandbox = self.support.iter().fold(sandbox, |it, (path, bytes)| it.with(path, bytes));
        let mut args = [tier, &[&self.file_name]].concat();
        args.extend(self.comments("args").into_iter().flat_map(str::split_whitespace));
        let input: String = self.comments("stdin").iter().map(|line| format!("{line}\n")).collect();
        sandbox.run_with_input(&args, &input)
    }

    fn check(&self) -> Result<(), String> {
        let complaint = |tier: &[&str], outcome: &Outcome, fault: String| {
            let errors = outcome.stderr.lines().take(15).map(|line| format!("\n    | {line}"));
            format!("{} {}: {fault}{}", self.name, tier.join(" "), errors.collect::<String>())
        };
        let reference = self.run(TIERS[0]);
        self.check_comments(&reference).map_err(|it| complaint(TIERS[0], &reference, it))?;
        TIERS[1..].iter().try_for_each(|tier| {
            let outcome = self.run(tier);
            check_agreement(&reference, &outcome).map_err(|it| complaint(tier, &outcome, it))
        })
    }

    fn check_comments(&self, outcome: &Outcome) -> Result<(), String> {
        if self.checks_output {
            check_lines(
                "stdout",
                self.comments("expect"),
                outcome.stdout.lines().map(str::trim_end),
            )?;
        }
        let error = self.comments("error").pop();
        if let Some(error) = error
            && !outcome.stderr.lines().any(|line| line.starts_with(error))
        {
            return Err(format!("expected the error {error:?}"));
        }
        let code =
            self.comments("exit").pop().map_or(error.is_some().into(), |it| it.parse().unwrap());
        check_code(Some(code), outcome.code)
    }
}

fn check_agreement(reference: &Outcome, other: &Outcome) -> Result<(), String> {
    check_code(reference.code, other.code)?;
    check_lines("stdout", reference.stdout.split('\n'), other.stdout.split('\n'))?;
    check_lines("stderr", reference.stderr.split('\n'), other.stderr.split('\n'))
}

fn check_code(expected: Option<i32>, found: Option<i32>) -> Result<(), String> {
    match found {
        _ if found == expected => Ok(()),
        Some(code) => Err(format!("unexpected exit code {code}")),
        None => Err("it crashed or hung".to_owned()),
    }
}

fn check_lines<'a>(
    stream: &str,
    expected: impl IntoIterator<Item = &'a str>,
    mut found: impl Iterator<Item = &'a str>,
) -> Result<(), String> {
    let mut expected = expected.into_iter();
    let pairs = (1..).map(|number| (number, expected.next(), found.next()));
    let pairs = pairs.take_while(|(_, expected, found)| expected.or(*found).is_some());
    let unequal = pairs.filter(|(_, expected, found)| expected != found).take(5);
    let faults = unequal.map(|(number, expected, found)| {
        let [expected, found] = [expected, found].map(|line| line.unwrap_or("(no more)"));
        format!("\n  line {number} of {stream}\n    expected {expected}\n    found    {found}")
    });
    let faults: String = faults.collect();
    if faults.is_empty() { Ok(()) } else { Err(faults) }
}

/// Checks the chosen cases on all cores, and reports every failure.
pub fn check_all(mut cases: Vec<Case>) {
    if let Ok(words) = std::env::var("KS_ONLY") {
        cases.retain(|case| words.split(',').any(|word| case.name.contains(word)));
    }
    let (queue, failures) = (Mutex::new(cases.iter()), Mutex::new(Vec::new()));
    let next = || queue.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                for failure in std::iter::from_fn(next).filter_map(|case| case.check().err()) {
                    failures.lock().unwrap().push(failure);
                }
            });
        }
    });
    let mut failures = failures.into_inner().unwrap();
    failures.sort();
    let (failed, all) = (failures.len(), cases.len());
    println!("{all} scripts, each run {} ways", TIERS.len());
    assert!(failed == 0, "{}\n\n{failed} of {all} scripts failed", failures.join("\n\n"));
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn shown(path: &Path) -> String {
    path.strip_prefix(root()).unwrap().display().to_string()
}

fn is_support(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"_"))
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it == extension)
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

/// The files at or below `path`, leaving out whatever is not `wanted`.
fn walk(path: PathBuf, wanted: &dyn Fn(&Path) -> bool) -> Vec<PathBuf> {
    match (wanted(&path), path.is_dir()) {
        (false, _) => Vec::new(),
        (true, false) => vec![path],
        (true, true) => entries(&path).into_iter().flat_map(|it| walk(it, wanted)).collect(),
    }
}

fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    walk(root().join(folder), &|it| {
        !is_support(it) && (it.is_dir() || has_extension(it, extension))
    })
}
