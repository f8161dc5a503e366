//! A profile as text.

use std::cmp::Reverse;
use std::time::Duration;

use ksjit::internals::jit::profile::{Activity, Profile, Times};

use super::printable;
use crate::cli::terminal::{Color, plural};

const ROWS: usize = 10;
const NOTES: usize = 15;
const SOURCE_WIDTH: usize = 60;
/// Rows with a smaller share than this are noise.
const LEAST_PERCENT: f64 = 0.5;

pub fn name_of(activity: Activity) -> &'static str {
    match activity {
        Activity::Native => "native",
        Activity::General => "general paths",
        Activity::Builtin => "builtins",
        Activity::Interpreted => "interpreted",
        Activity::Collecting => "collecting",
        Activity::Compiling => "compiling",
        Activity::Other => "other",
    }
}

fn percent(part: Duration, whole: Duration) -> f64 {
    if whole.is_zero() { 0.0 } else { 100.0 * part.div_duration_f64(whole) }
}

/// Such as `80.0% native, 0.0% general paths, 13.1% builtins, 4.0% interpreted, 2.9% collecting`.
pub fn shares(times: &Times) -> String {
    let is_shown = |&it: &Activity| it < Activity::Compiling || !times.of(it).is_zero();
    let shown = Activity::ALL.into_iter().filter(is_shown);
    let share = |it| format!("{:.1}% {}", percent(times.of(it), times.all()), name_of(it));
    shown.map(share).collect::<Vec<_>>().join(", ")
}

pub fn render(profile: &Profile, wants_color: bool) -> String {
    let whole = profile.times.all();
    if profile.samples == 0 {
        return "Profile: the run was too short to sample\n".to_owned();
    }
    let heading = |text: &str| Color::Bold.paint(text, wants_color);
    let faint = |text: &str| Color::Faint.paint(text, wants_color);
    let share = |time| format!("{:5.1}%", percent(time, whole));
    let native = |own: &Times| format!("{:5.0}%", percent(own.of(Activity::Native), own.all()));
    let matters = |time| percent(time, whole) >= LEAST_PERCENT;

    let samples = plural(profile.samples as usize, "sample");
    let mut rows = vec![
        heading(&format!("Profile: {:.3} s of processor time, {samples}", whole.as_secs_f64())),
        format!("  {}", shares(&profile.times)),
    ];

    let mut functions: Vec<_> = profile.functions.iter().filter(|it| matters(it.total)).collect();
    functions.sort_by_key(|function| Reverse((function.own.all(), function.total)));
    if !functions.is_empty() {
        rows.extend([String::new(), heading("Functions"), faint("    self   total  native")]);
    }
    for function in functions.into_iter().take(ROWS) {
        let (own, total) = (function.own.all(), share(function.total));
        let native = if own.is_zero() { " ".repeat(6) } else { native(&function.own) };
        let (name, location) =
            (printable(&function.name), faint(&printable(&function.location.to_string())));
        rows.push(format!("  {}  {total}  {native}  {name}  {location}", share(own)));
    }

    let mut builtins: Vec<_> = profile.builtins.iter().filter(|it| matters(it.1)).collect();
    builtins.sort_by_key(|it| Reverse(it.1));
    if !builtins.is_empty() {
        rows.extend([String::new(), heading("Builtins"), faint("    self")]);
    }
    let builtins = builtins.into_iter().take(ROWS);
    rows.extend(builtins.map(|(name, time)| format!("  {}  {}", share(*time), printable(name))));

    let lines: Vec<_> =
        profile.lines.iter().take(ROWS).filter(|it| matters(it.own.all())).collect();
    let width = lines.iter().map(|line| line.location.to_string().chars().count()).max();
    if let Some(width) = width {
        rows.extend([String::new(), heading("Lines"), faint("    self  native")]);
        for line in lines {
            let location = faint(&format!("{:width$}", printable(&line.location.to_string())));
            let text: String = line.text.chars().take(SOURCE_WIDTH).collect();
            let more = if text.len() < line.text.len() { "…" } else { "" };
            let (own, native, text) = (share(line.own.all()), native(&line.own), printable(&text));
            rows.push(format!("  {own}  {native}  {location}  {text}{more}"));
        }
    }

    if !profile.notes.is_empty() {
        rows.extend([String::new(), heading("Slow spots")]);
    }
    let notes = profile.notes.iter().take(NOTES);
    rows.extend(notes.map(|note| printable(&format!("  {}: {}", note.location, note.text))));
    rows.join("\n") + "\n"
}
