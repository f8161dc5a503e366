//! Prints the results as Markdown.

use crate::engine::Engine::{self, Bun, C, Ks, KsOff, LuaJit, Node, PyPy, Python};
use crate::engine::Installed;
use crate::measure::{Row, geometric_mean};
use crate::options::Options;
use crate::programs::Group;

type Figure = dyn Fn(&Row) -> Option<f64>;

/// A heading, and how to work out each program's figure.
struct Column {
    heading: String,
    decimals: usize,
    /// The engine whose failure explains a missing figure.
    engine: Engine,
    figure: Box<Figure>,
}

impl Column {
    fn new(
        heading: &str,
        decimals: usize,
        engine: Engine,
        figure: impl Fn(&Row) -> Option<f64> + 'static,
    ) -> Column {
        Column { heading: heading.to_owned(), decimals, engine, figure: Box::new(figure) }
    }

    fn number(&self, figure: Option<f64>) -> String {
        figure.map_or("-".to_owned(), |figure| format!("{figure:.*}", self.decimals))
    }

    fn cell(&self, row: &Row) -> String {
        match ((self.figure)(row), row.on(self.engine)) {
            (None, Some(series)) if series.fault.is_some() => "failed".to_owned(),
            (figure, _) => self.number(figure),
        }
    }
}

pub fn print(options: &Options, engines: &[Installed], rows: &[Row], start_up: &[(Engine, f64)]) {
    let sizes =
        if options.small { "the small sizes".into() } else { format!("scale {}", options.scale) };
    println!("Medians of {} runs ({} where slow), at {sizes}.\n", options.runs, options.slow_runs);
    for &engine in &options.engines {
        let installed = engines.iter().find(|installed| installed.engine == engine);
        println!("- {}: {}", engine.name(), installed.map_or("missing", |it| &it.version));
    }

    let mut times = vec![Column::new("size", 0, Ks, |row| Some(row.size as f64))];
    times.extend(Engine::ALL.map(|it| Column::new(it.name(), 3, it, move |row| row.seconds(it))));
    print_programs("Whole-process time, in seconds", times, rows);
    print_programs("Ratios of time (under 1, ks is faster)", ratios(), rows);
    let megabytes =
        |it: Engine| Column::new(it.name(), 1, it, move |row| Some(row.peak_bytes(it)? / 1e6));
    print_programs("Peak memory, in MB", Engine::ALL.map(megabytes).into(), rows);
    print_programs("Inside ks", statistics(), rows);
    print_means(rows);

    if !start_up.is_empty() {
        let (names, times) = start_up
            .iter()
            .map(|(engine, seconds)| (engine.name().to_owned(), format!("{:.1}", seconds * 1e3)))
            .unzip();
        print_table("Start-up, in milliseconds", &[names, times]);
    }
}

fn ratios() -> Vec<Column> {
    let pair = |(engine, other): (Engine, Engine)| {
        let heading = format!("{} / {}", engine.name(), other.name());
        Column::new(&heading, 2, engine, move |row| row.ratio(engine, &[other]))
    };
    let mut columns = Vec::from([(Ks, Node), (Ks, Bun), (Ks, LuaJit), (Ks, PyPy)].map(pair));
    columns.push(Column::new("ks / fastest", 2, Ks, |row| row.ratio(Ks, &Engine::PEERS)));
    columns.extend([(Ks, C), (Ks, Python), (Ks, KsOff), (KsOff, Python)].map(pair));
    columns
}

fn statistics() -> Vec<Column> {
    let column = |(heading, name, decimals): (&str, &'static str, usize)| {
        Column::new(heading, decimals, Ks, move |row| row.median(Ks, |it| it.statistic(name)))
    };
    let figures = [
        ("compiled", "compiled", 0),
        ("deoptimizations", "deopts", 0),
        ("compiling, ms", "compile_ms", 1),
        ("collections", "gc_collections", 0),
        ("collecting, ms", "gc_ms", 1),
        ("longest pause, ms", "gc_longest_ms", 1),
    ];
    figures.map(column).into()
}

fn print_programs(title: &str, mut columns: Vec<Column>, rows: &[Row]) {
    columns.retain(|column| rows.iter().any(|row| column.cell(row) != "-"));
    if columns.is_empty() {
        return;
    }
    let mut lines = vec![line("program", &columns, |column| column.heading.clone())];
    lines.extend(rows.iter().map(|row| line(row.program.name, &columns, |it| it.cell(row))));
    print_table(title, &lines);
}

/// Each mean is over the programs that both of its engines ran.
fn print_means(rows: &[Row]) {
    let mut columns = ratios();
    columns.push(Column::new("memory, ks / node", 2, Ks, |row| {
        Some(row.peak_bytes(Ks)? / row.peak_bytes(Node)?)
    }));
    columns.retain(|column| rows.iter().any(|row| (column.figure)(row).is_some()));
    if columns.is_empty() {
        return;
    }

    let mut lines = vec![line("programs", &columns, |column| column.heading.clone())];
    let mut add = |name: &str, belongs: &dyn Fn(&&Row) -> bool| {
        let members = || rows.iter().filter(belongs);
        let mean = |it: &Column| it.number(geometric_mean(members().filter_map(&it.figure)));
        if let count @ 1.. = members().count() {
            lines.push(line(&format!("{name} ({count})"), &columns, mean));
        }
    };
    for group in Group::ALL {
        add(group.name(), &|row| row.program.group == group);
    }
    add("numeric", &|row| row.program.source("c").is_some());
    add("all", &|_| true);
    print_table("Geometric means", &lines);
}

fn line(label: &str, columns: &[Column], cell: impl Fn(&Column) -> String) -> Vec<String> {
    [label.to_owned()].into_iter().chain(columns.iter().map(cell)).collect()
}

/// Pads the cells, so that the table also reads well as plain text. The first line is the heading.
fn print_table(title: &str, lines: &[Vec<String>]) {
    let width = |column: usize| lines.iter().map(|line| line[column].len()).fold(3, usize::max);
    let widths: Vec<usize> = (0..lines[0].len()).map(width).collect();
    println!("\n### {title}\n");
    for (index, line) in lines.iter().enumerate() {
        print!("| {:<1$} |", line[0], widths[0]);
        line.iter().zip(&widths).skip(1).for_each(|(cell, width)| print!(" {cell:>width$} |"));
        println!();
        if index == 0 {
            print!("| {} |", "-".repeat(widths[0]));
            widths[1..].iter().for_each(|width| print!(" {:->width$} |", ":"));
            println!();
        }
    }
}
