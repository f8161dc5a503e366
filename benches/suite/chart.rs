//! Draws the results as an SVG dot plot.
//!
//! Each program is a line, and each engine a mark on it, placed by its time over that of the
//! fastest peer. The ratios span orders of magnitude, so the axis is logarithmic, which suits marks
//! and not bars. Marks differ in shape as well as in colour.
//!
//! The last line has the means. C is not on it: only the numeric programs have a twin in C, and a
//! mean over those cannot be read against means over the rest as well.

use std::fmt::{self, Write};

use crate::engine::Engine;
use crate::measure::{Row, geometric_mean};

const WIDTH: f64 = 860.0;
const LEFT: f64 = 150.0;
const RIGHT: f64 = WIDTH - 80.0;
const TOP: f64 = 96.0;
const LINE_HEIGHT: f64 = 20.0;

/// An engine, its colour and the outline of its mark. `ks` is last, to be drawn on top.
const MARKS: [(Engine, &str, &str); 7] = [
    (Engine::Python, "#999999", "m-5 -4h10l-5 9z"),
    (Engine::C, "#222222", "m-1.5 -6h3v12h-3z"),
    (Engine::PyPy, "#cc79a7", "m-5 4h10l-5 -9z"),
    (Engine::LuaJit, "#0072b2", "m0 -6l6 6l-6 6l-6 -6z"),
    (Engine::Bun, "#56b4e9", "m-2 -6h4v4h4v4h-4v4h-4v-4h-4v-4h4z"),
    (Engine::Node, "#009e73", "m-4 -4h8v8h-8z"),
    (Engine::Ks, "#d55e00", "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0 -12 0z"),
];

/// A label, and a ratio for each of [`MARKS`].
type Line = (&'static str, [Option<f64>; MARKS.len()]);

/// `None` if no peer ran, so that there is nothing to compare with.
pub fn draw(rows: &[Row]) -> Option<String> {
    let ratios = |row: &Row| MARKS.map(|(engine, ..)| row.ratio(engine, &Engine::PEERS));
    let mut lines: Vec<Line> = rows.iter().map(|row| (row.program.name, ratios(row))).collect();
    let mean = |mark: usize| match MARKS[mark].0 {
        Engine::C => None,
        _ => geometric_mean(lines.iter().filter_map(|(_, ratios)| ratios[mark])),
    };
    lines.push(("geometric mean", std::array::from_fn(mean)));

    let powers = || lines.iter().flat_map(|(_, ratios)| ratios).flatten().map(|it| it.log2());
    let axis = Axis {
        low: powers().reduce(f64::min)?.floor().min(-1.0),
        high: powers().reduce(f64::max)?.ceil().max(1.0),
    };
    let mut svg = String::new();
    write_chart(&mut svg, &lines, &axis).ok()?;
    Some(svg)
}

/// The powers of two at the ends of the axis.
struct Axis {
    low: f64,
    high: f64,
}

impl Axis {
    fn place(&self, ratio: f64) -> f64 {
        LEFT + (ratio.log2() - self.low) / (self.high - self.low) * (RIGHT - LEFT)
    }
}

fn write_chart(svg: &mut String, lines: &[Line], axis: &Axis) -> fmt::Result {
    let bottom = TOP + LINE_HEIGHT * lines.len() as f64;
    let height = bottom + 32.0;
    writeln!(
        svg,
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' \
         viewBox='0 0 {WIDTH} {height}' font-family='sans-serif' font-size='13' fill='#222'>\n\
         <rect width='{WIDTH}' height='{height}' fill='white'/>\n\
         <text x='16' y='28' font-size='16' font-weight='bold'>\
         Time over that of the fastest of Node, Bun, LuaJIT and PyPy (left is faster)</text>"
    )?;
    let has_run = |&mark: &usize| lines.iter().any(|(_, ratios)| ratios[mark].is_some());
    for (slot, mark) in (0..MARKS.len()).rev().filter(has_run).enumerate() {
        let x = LEFT + 90.0 * slot as f64;
        write_mark(svg, mark, x, 54.0)?;
        write_text(svg, x + 12.0, 54.0, "start", MARKS[mark].0.name())?;
    }

    for index in (0..lines.len()).step_by(2) {
        let y = TOP + LINE_HEIGHT * index as f64;
        writeln!(svg, "<rect y='{y}' width='{WIDTH}' height='{LINE_HEIGHT}' fill='#f3f3f3'/>")?;
    }
    for power in axis.low as i32..=axis.high as i32 {
        let x = axis.place(f64::from(power).exp2());
        let colour = if power == 0 { "#555" } else { "#ddd" };
        writeln!(svg, "<path d='M{x:.1} {TOP}V{bottom}' stroke='{colour}'/>")?;
        let label = format!("{}{}", if power < 0 { "1/" } else { "" }, 1_u64 << power.abs());
        write_text(svg, x, TOP - 12.0, "middle", &label)?;
        write_text(svg, x, bottom + 14.0, "middle", &label)?;
    }
    writeln!(svg, "<path d='M0 {}H{WIDTH}' stroke='#555'/>", bottom - LINE_HEIGHT)?;

    write_text(svg, WIDTH - 16.0, TOP - 12.0, "end", "ks")?;
    for (index, (label, ratios)) in lines.iter().enumerate() {
        let y = TOP + LINE_HEIGHT * (index as f64 + 0.5);
        write_text(svg, LEFT - 16.0, y, "end", label)?;
        for (mark, ratio) in ratios.iter().enumerate() {
            if let Some(ratio) = ratio {
                write_mark(svg, mark, axis.place(*ratio), y)?;
            }
        }
        if let [.., Some(ks)] = ratios {
            write_text(svg, WIDTH - 16.0, y, "end", &format!("{ks:.2}"))?;
        }
    }
    writeln!(svg, "</svg>")
}

fn write_mark(svg: &mut String, mark: usize, x: f64, y: f64) -> fmt::Result {
    let (_, colour, outline) = MARKS[mark];
    writeln!(svg, "<path d='M{x:.1} {y}{outline}' fill='{colour}'/>")
}

/// `y` is the middle of the text's height.
fn write_text(svg: &mut String, x: f64, y: f64, anchor: &str, text: &str) -> fmt::Result {
    writeln!(svg, "<text x='{x:.1}' y='{}' text-anchor='{anchor}'>{text}</text>", y + 4.5)
}
