//! A profile as a flame graph, drawn by `inferno`, with a colour for each activity.

use std::io;

use inferno::flamegraph::color::{Color, PaletteMap};
use inferno::flamegraph::{self, Options, TextTruncateDirection};
use ksjit::internals::jit::profile::{Activity, Frame, Profile};

use super::{printable, report};

/// `inferno` splits stacks at semicolons and has no escape for them. This stands in for one until
/// the picture is drawn; no printable text has it.
const SEMICOLON: &str = "\u{1}";
/// How the subtitle starts. It also tells our pictures from any other, so it must not change.
const LEGEND: &str = "Green is native, orange interpreted, blue collecting: ";

/// Whether a file that starts like this is one that [`render`] made.
pub fn is_picture(head: &str) -> bool {
    head.starts_with("<?xml") && head.contains(&format!(">{LEGEND}"))
}

pub fn render(profile: &Profile, title: &str) -> io::Result<String> {
    let mut palette = PaletteMap::default();
    // The frame that `inferno` adds under all others has no name.
    palette.insert("", color(Activity::Other));
    let mut label = |frame: &Frame| {
        let (text, activity) = describe(profile, *frame);
        let text = printable(&text).replace(';', SEMICOLON);
        // `inferno` hides this suffix, which keeps the tiers of one function apart.
        let label = text + if activity == Activity::Native { "_[j]" } else { "_[i]" };
        palette.insert(&label, color(activity));
        label
    };
    let mut lines: Vec<String> = (profile.stacks.iter())
        .map(|(stack, time)| {
            let labels: Vec<String> = stack.iter().map(&mut label).collect();
            format!("{} {}", labels.join(";"), time.as_micros().max(1))
        })
        .collect();
    if lines.is_empty() {
        lines.push("(too short to sample) 1".to_owned());
    }

    let mut options = Options::default();
    options.title = printable(title);
    options.subtitle = Some(format!("{LEGEND}{}", report::shares(&profile.times)));
    options.count_name = "µs".to_owned();
    options.text_truncate_direction = TextTruncateDirection::Right;
    options.palette_map = Some(&mut palette);
    let mut svg = Vec::new();
    flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut svg)?;
    Ok(String::from_utf8_lossy(&svg).replace(SEMICOLON, ";"))
}

fn describe(profile: &Profile, frame: Frame) -> (String, Activity) {
    match frame {
        Frame::Function(index, tier) => {
            let function = &profile.functions[index];
            (format!("{} ({})", function.name, function.location), tier)
        }
        Frame::Builtin(index) => (profile.builtins[index].0.clone(), Activity::Builtin),
        Frame::Runtime(activity) => (format!("({})", report::name_of(activity)), activity),
        Frame::Omitted => ("(outer calls)".to_owned(), Activity::Other),
    }
}

fn color(activity: Activity) -> Color {
    match activity {
        Activity::Native => Color::new(130, 205, 130),
        Activity::General => Color::new(240, 130, 130),
        Activity::Builtin => Color::new(235, 220, 120),
        Activity::Interpreted => Color::new(245, 170, 90),
        Activity::Collecting => Color::new(130, 175, 240),
        Activity::Compiling => Color::new(200, 160, 225),
        Activity::Other => Color::new(200, 200, 200),
    }
}
