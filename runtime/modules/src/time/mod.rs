//! Module `time`: clocks, sleeping, and dates as text. The calendar and the zones are jiff's.

mod date_time;
mod fields;
mod format;
mod local;
mod moment;
mod parse;

use std::time::{Duration, Instant};

use jiff::tz::TimeZone;
use ksjit_runtime::{Builtin, ModuleDef, Res, Value, Vm, fail};

use self::date_time::{DATE_TIME, moment, new_date_time};
use self::local::local_zone;
use self::moment::Moment;

const ISO8601: &str = "%FT%T%z";
/// The longest that a sleeper goes without noticing Ctrl-C or a timeout.
const SLEEP_SLICE: Duration = Duration::from_millis(20);

pub static MODULE: ModuleDef = ModuleDef {
    name: "time",
    help: "Clocks, sleeping, dates and time zones.",
    functions: &[&[
        Builtin::new("time.time()", "Seconds since 1970-01-01 UTC.", |_, _| {
            Ok(moment::now().as_secs_f64().into())
        }),
        Builtin::new("time.clock()", "Seconds since the start; never goes back.", |vm, _| {
            Ok(vm.started.elapsed().as_secs_f64().into())
        }),
        Builtin::new("time.sleep(seconds)", "Waits, while other threads run.", sleep),
        Builtin::new("time.now()", "The current DateTime in UTC.", |vm, _| {
            now_in(vm, TimeZone::UTC)
        }),
        Builtin::new("time.localnow()", "The current DateTime in the local zone.", |vm, _| {
            let zone = local_zone(vm);
            now_in(vm, zone)
        }),
        Builtin::new(
            "time.format(t=none, fmt=ISO8601)",
            "A DateTime, or seconds since 1970 in UTC, as text. By default, now.",
            format,
        ),
        Builtin::new("time.parse(s, fmt=ISO8601)", "The DateTime that text stands for.", parse),
    ]],
    types: &[&DATE_TIME],
    setup: Some(|vm, module| {
        let format = vm.new_str(ISO8601);
        vm.define(module, "ISO8601", format);
        Ok(())
    }),
};

fn now_in(vm: &mut Vm, zone: TimeZone) -> Res {
    let time = moment(vm, "t", Value::NONE, Some(zone))?;
    Ok(new_date_time(vm, time))
}

fn sleep(vm: &mut Vm, args: &[Value]) -> Res {
    let seconds = vm.expect_f64("seconds", args[0])?;
    if seconds.is_nan() || seconds < 0.0 {
        return fail!(vm, ValError, "Cannot sleep for {} seconds", vm.describe(args[0])?);
    }
    let total = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
    // What was printed before a pause is meant to be seen during it.
    vm.flush_stdout()?;
    let start = Instant::now();
    loop {
        let slice = total.saturating_sub(start.elapsed()).min(SLEEP_SLICE);
        vm.blocking(|| std::thread::sleep(slice));
        vm.poll()?;
        if start.elapsed() >= total {
            return Ok(Value::NONE);
        }
    }
}

fn format_argument(vm: &mut Vm, args: &[Value]) -> Res<String> {
    match args.get(1).filter(|it| !it.is_none()) {
        Some(&format) => Ok(vm.expect_str("fmt", format)?.as_str().to_owned()),
        None => Ok(ISO8601.to_owned()),
    }
}

fn format(vm: &mut Vm, args: &[Value]) -> Res {
    let time = moment(vm, "t", args.first().copied().unwrap_or(Value::NONE), None)?;
    let format = format_argument(vm, args)?;
    // A directive can be padded to a width of 255.
    vm.reserve(format.len() + format.matches('%').count() * 255)?;
    let text = formatted(vm, &time, &format)?;
    vm.try_str(&text)
}

fn formatted(vm: &mut Vm, time: &Moment, format: &str) -> Res<String> {
    format::format(time, format)
        .or_else(|error| fail!(vm, ValError, "Invalid time format '{format}' ({error})"))
}

fn parse(vm: &mut Vm, args: &[Value]) -> Res {
    let (source, format) = (vm.expect_str("s", args[0])?, format_argument(vm, args)?);
    match parse::parse(source.as_str(), &format).and_then(|it| it.resolve(|| local_zone(vm))) {
        Ok(time) => Ok(new_date_time(vm, time)),
        Err(error) => {
            let source = vm.describe(args[0])?;
            fail!(vm, ValError, "Failed to parse {source} as '{format}' ({error})")
        }
    }
}
