//! The result of a comparison, as a table for people and as JSON.

use serde_json::json;

use super::Side;
use super::child::Sample;
use super::difference::Difference;
use crate::cli::terminal::{Color, plural};

const BAR_CELLS: usize = 24;
/// Below this, start-up is much of what is timed.
const SHORT_RUN_MS: f64 = 20.0;

#[derive(Default)]
pub struct Summary {
    /// By [`Side`]; neither is empty.
    pub samples: [Vec<Sample>; 2],
    pub difference: Option<Difference>,
    /// The first run's exit code, and the end of its error output.
    pub exit_code: u8,
    pub errors: String,
}

/// One side's figures: medians, but for the extremes of the time.
struct Figures {
    median_ms: f64,
    min_ms: f64,
    max_ms: f64,
    compile_ms: f64,
    peak_bytes: f64,
}

impl Summary {
    fn figures(&self, side: Side) -> Figures {
        let all = |figure: fn(&Sample) -> f64| self.samples[side as usize].iter().map(figure);
        Figures {
            median_ms: median(all(|it| it.wall_ms)),
            min_ms: all(|it| it.wall_ms).fold(f64::INFINITY, f64::min),
            max_ms: all(|it| it.wall_ms).fold(0.0, f64::max),
            compile_ms: median(all(|it| it.compile_ms)),
            peak_bytes: median(all(|it| it.peak_bytes)),
        }
    }

    fn speedup(&self) -> f64 {
        self.figures(Side::Interpreter).median_ms / self.figures(Side::Jit).median_ms
    }

    pub fn json(&self, script: &str) -> String {
        let rounded = |figure: f64| (figure * 1e3).round() / 1e3;
        let side = |side: Side| {
            let figures = self.figures(side);
            let times = self.samples[side as usize].iter().map(|it| rounded(it.wall_ms));
            json!({
                "median_ms": rounded(figures.median_ms),
                "min_ms": rounded(figures.min_ms),
                "max_ms": rounded(figures.max_ms),
                "spread_ms": rounded(figures.max_ms - figures.min_ms),
                "times_ms": times.collect::<Vec<_>>(),
                "compile_ms": rounded(figures.compile_ms),
                "peak_memory_bytes": figures.peak_bytes as u64,
            })
        };
        let difference = self.difference.as_ref().map(|it| {
            let [expected, found] = &it.texts;
            let side = it.side.label().to_lowercase();
            json!({"side": side, "in": it.place, "line": it.line, "expected": expected, "found": found})
        });
        let object = json!({
            "script": script,
            "runs": self.samples[0].len(),
            "interpreter": side(Side::Interpreter),
            "jit": side(Side::Jit),
            "speedup": rounded(self.speedup()),
            "same_output": self.difference.is_none(),
            "first_difference": difference,
            "exit_code": self.exit_code,
        });
        format!("{object}\n")
    }

    pub fn table(&self, script: &str, color: bool) -> String {
        let sides = Side::BOTH.map(|side| self.figures(side));
        let longest = sides[0].median_ms.max(sides[1].median_ms);
        let row = |[label, bar, median, spread, compile, memory]: [&str; 6]| {
            format!("  {label:<11}  {bar}  {median:>9}  {spread:>7}  {compile:>9}  {memory:>11}\n")
        };
        let blank = " ".repeat(BAR_CELLS);
        let heading = row(["", &blank, "median", "spread", "compile", "peak memory"]);
        let mut text = format!("{script}, {} each\n\n", plural(self.samples[0].len(), "run"));
        text += &Color::Faint.paint(&heading, color);
        for (side, figures) in Side::BOTH.into_iter().zip(&sides) {
            let is_jit = side == Side::Jit;
            let tint = if is_jit { Color::Green } else { Color::Yellow };
            let spread = (figures.max_ms - figures.min_ms) / 2.0 / figures.median_ms;
            text += &row([
                side.label(),
                &tint.paint(&bar(figures.median_ms / longest), color),
                &duration(figures.median_ms),
                &format!("±{:.1}%", spread * 100.0),
                &if is_jit { duration(figures.compile_ms) } else { "-".to_owned() },
                &format!("{:.1} MiB", figures.peak_bytes / f64::from(1 << 20)),
            ]);
        }
        let speedup = Color::Bold.paint(&format!("{:.2}x", self.speedup()), color);
        text += &format!("\nSpeedup: {speedup}");
        if longest < SHORT_RUN_MS {
            text += " (the script is too short for the JIT to matter)";
        }
        match &self.difference {
            None => format!("{text}\nOutput:  {}\n", Color::Green.paint("the same", color)),
            Some(difference) => format!("{text}\nOutput:  {}", describe(difference, color)),
        }
    }
}

fn describe(difference: &Difference, color: bool) -> String {
    let Difference { side, place, line, texts } = difference;
    let line = line.map_or("the".to_owned(), |line| format!("line {line} of"));
    let mut text = format!("{} in {line} {place}\n", Color::Red.paint("differs", color));
    let other = if *side == Side::Jit { "JIT" } else { "a later run" };
    for (label, shown) in [Side::Interpreter.label(), other].into_iter().zip(texts) {
        let visible =
            |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
        let shown = shown.as_ref().map(|it| it.chars().map(visible).collect::<String>());
        text += &format!("  {label:<11}  {}\n", shown.as_deref().unwrap_or("(no more output)"));
    }
    text + "A script that prints times, addresses or unseeded random numbers differs on every run.\n"
}

fn median(figures: impl Iterator<Item = f64>) -> f64 {
    let mut sorted: Vec<f64> = figures.collect();
    sorted.sort_by(f64::total_cmp);
    (sorted[(sorted.len() - 1) / 2] + sorted[sorted.len() / 2]) / 2.0
}

/// A bar drawn to an eighth of a cell, never empty, and padded to the full width.
fn bar(fraction: f64) -> String {
    let eighths = ((fraction * (8 * BAR_CELLS) as f64).round() as usize).max(1);
    let tip = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8];
    format!("{:BAR_CELLS$}", "█".repeat(eighths / 8) + tip)
}

fn duration(ms: f64) -> String {
    if ms < 1e3 { format!("{ms:.1} ms") } else { format!("{:.2} s", ms / 1e3) }
}
