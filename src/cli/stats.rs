//! `--jit-stats`: the engine's counters, as a table or as one line of JSON.

use ksjit::internals::jit::{Figure, Stats};

use super::arguments::Format;

pub fn render(stats: &Stats, format: Format) -> String {
    let figures = stats.figures().map(|(name, figure)| match figure {
        Figure::Count(count) => (name, count.to_string()),
        Figure::Millis(millis) => (name, format!("{millis:.3}")),
    });
    match format {
        Format::Json => {
            let members = figures.map(|(name, value)| format!("\"{name}\": {value}"));
            format!("{{{}}}\n", members.join(", "))
        }
        Format::Text => {
            let rows = figures.map(|(name, value)| format!("  {name:<20}{value:>14}\n"));
            format!("JIT statistics\n{}", rows.concat())
        }
    }
}
