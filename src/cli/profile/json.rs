//! A profile as JSON, for tools. docs/cli.md describes the format.

use std::time::Duration;

use ksjit::internals::jit::profile::{Activity, Profile, Times};
use serde_json::{Map, Value, json};

/// How the text starts. It also tells our files from any other, so it must not change.
const OPENING: &str = "{\"ksjit_profile\":";
/// It goes up only if a key is removed or changes its meaning.
const VERSION: u32 = 1;

/// Whether a file that starts like this is one that [`render`] made.
pub fn is_profile(head: &str) -> bool {
    head.starts_with(OPENING)
}

fn seconds(time: Duration) -> Value {
    (time.as_micros() as f64 / 1e6).into()
}

fn by_activity(times: &Times) -> Map<String, Value> {
    let key = |activity| match activity {
        Activity::General => "general",
        _ => super::report::name_of(activity),
    };
    Activity::ALL.into_iter().map(|it| (key(it).to_owned(), seconds(times.of(it)))).collect()
}

pub fn render(profile: &Profile) -> String {
    let functions = profile.functions.iter().map(|it| {
        json!({
            "name": it.name, "file": it.location.file, "line": it.location.line,
            "self": by_activity(&it.own), "total": seconds(it.total),
        })
    });
    let builtins =
        profile.builtins.iter().map(|(name, time)| json!({ "name": name, "self": seconds(*time) }));
    let lines = profile.lines.iter().map(|it| {
        json!({
            "file": it.location.file, "line": it.location.line, "text": it.text,
            "self": by_activity(&it.own),
        })
    });
    let notes = (profile.notes.iter())
        .map(|it| json!({ "file": it.location.file, "line": it.location.line, "text": it.text }));
    let rest = json!({
        "samples": profile.samples,
        "seconds": seconds(profile.times.all()),
        "activities": by_activity(&profile.times),
        "functions": Value::from_iter(functions),
        "builtins": Value::from_iter(builtins),
        "lines": Value::from_iter(lines),
        "slow_spots": Value::from_iter(notes),
    });
    // A map would sort the first key in among the others.
    format!("{OPENING}{VERSION},{}\n", &rest.to_string()[1..])
}
