//! `time.DateTime`: an instant, and the zone in which its calendar fields are read. It is immutable.

use jiff::SignedDuration;
use jiff::civil;
use jiff::tz::TimeZone;
use ksjit_runtime::{Builtin, Obj, Payload, Res, TypeDef, Value, Vm, fail};

use super::local::local_zone;
use super::moment::{Moment, from_seconds, now, to_seconds};
use super::{ISO8601, formatted};

struct DateTime(Moment);

impl Payload for DateTime {}

macro_rules! field {
    ($name:literal, $help:literal, $get:expr) => {
        Builtin::new(concat!("time.DateTime.", $name), $help, |vm, args| {
            Ok(Value::small($get(expect_date_time(vm, args[0])?.0.civil).into()))
        })
    };
}

pub(super) static DATE_TIME: TypeDef = TypeDef::new(
    "time.DateTime",
    "An instant in a time zone.",
    &[
        Builtin::new(
            "time.DateTime.__new(tp, seconds=none, tz=none)",
            "From seconds since 1970 or a DateTime; now by default. tz is 'local' or a zone's name.",
            new,
        ),
        Builtin::new("time.DateTime.__repr(self)", "Shows it in ISO 8601.", |vm, args| {
            let time = expect_date_time(vm, args[0])?;
            let text = formatted(vm, &time.0, ISO8601)?;
            vm.try_str(&format!("<{} '{text}'>", vm.type_of(args[0])))
        }),
        Builtin::new("time.DateTime.__eq(L, R)", "Whether the instants are equal.", |_, args| {
            Ok(instants(args).map_or(Value::UNDEFINED, |(left, right)| (left == right).into()))
        }),
        Builtin::new("time.DateTime.__cmp(L, R)", "Orders by instant.", |_, args| {
            let order = |(left, right): (SignedDuration, _)| Value::small(left.cmp(&right) as i64);
            Ok(instants(args).map_or(Value::UNDEFINED, order))
        }),
        Builtin::new("time.DateTime.__hash(self)", "Agrees with '=='.", |vm, args| {
            let time = expect_date_time(vm, args[0])?;
            Ok(vm.int128(time.0.since_epoch.as_nanos()))
        }),
        Builtin::new("time.DateTime.__add(L, R)", "So many seconds later.", |vm, args| {
            let is_first = args[0].as_native::<DateTime>().is_some();
            let (time, seconds) = if is_first { (args[0], args[1]) } else { (args[1], args[0]) };
            shift(vm, time, seconds, 1.0)
        }),
        Builtin::new(
            "time.DateTime.__sub(L, R)",
            "The seconds between two, or so many seconds earlier.",
            |vm, args| match instants(args) {
                Some((left, right)) => Ok(to_seconds(left - right).into()),
                None => shift(vm, args[0], args[1], -1.0),
            },
        ),
        Builtin::new("time.DateTime.tse", "Seconds since 1970-01-01 UTC.", |vm, args| {
            Ok(to_seconds(expect_date_time(vm, args[0])?.0.since_epoch).into())
        }),
        Builtin::new("time.DateTime.tz", "The zone's name, or else its offset.", |vm, args| {
            let time = expect_date_time(vm, args[0])?;
            let text = formatted(vm, &time.0, "%Q")?;
            vm.try_str(&text)
        }),
        field!("year", "The year.", civil::DateTime::year),
        field!("month", "The month, from 1.", civil::DateTime::month),
        field!("day", "The day of the month, from 1.", civil::DateTime::day),
        field!("hour", "The hour, 0 to 23.", civil::DateTime::hour),
        field!("min", "The minute.", civil::DateTime::minute),
        field!("sec", "The second.", civil::DateTime::second),
        field!("nano", "Nanoseconds past the second.", civil::DateTime::subsec_nanosecond),
    ],
);

fn expect_date_time(vm: &mut Vm, value: Value) -> Res<Obj<DateTime>> {
    vm.expect_self("a time.DateTime", value)
}

fn instants(operands: &[Value]) -> Option<(SignedDuration, SignedDuration)> {
    let instant = |value: Value| value.as_native::<DateTime>().map(|it| it.0.since_epoch);
    instant(operands[0]).zip(instant(operands[1]))
}

pub(super) fn new_date_time(vm: &mut Vm, time: Moment) -> Value {
    let ty = vm.type_for(&DATE_TIME);
    vm.new_native(ty, DateTime(time)).value()
}

fn after(vm: &mut Vm, start: SignedDuration, seconds: f64, zone: TimeZone) -> Res<Moment> {
    match from_seconds(seconds).and_then(|it| Moment::new(start.checked_add(it)?, zone)) {
        Some(moment) => Ok(moment),
        None => {
            let seconds = vm.describe(seconds.into())?;
            fail!(vm, ValError, "{seconds} seconds is not a time in the years -9999 to 9999")
        }
    }
}

/// An argument that is a `DateTime`, seconds since 1970, or `none` for now. Without a `zone` it is in
/// its own, or in UTC.
pub(super) fn moment(
    vm: &mut Vm,
    parameter: &str,
    value: Value,
    zone: Option<TimeZone>,
) -> Res<Moment> {
    let (since_epoch, zone) = match (value.as_native::<DateTime>(), zone) {
        (Some(time), None) => return Ok(time.0.clone()),
        (Some(time), Some(zone)) => (time.0.since_epoch, zone),
        (None, zone) if value.is_none() => (now(), zone.unwrap_or(TimeZone::UTC)),
        (None, zone) => {
            let seconds = vm.expect_f64(parameter, value)?;
            return after(vm, SignedDuration::ZERO, seconds, zone.unwrap_or(TimeZone::UTC));
        }
    };
    match Moment::new(since_epoch, zone) {
        Some(moment) => Ok(moment),
        None => fail!(vm, ValError, "In that zone the time is not in the years -9999 to 9999"),
    }
}

fn zone(vm: &mut Vm, value: Value) -> Res<TimeZone> {
    let name = vm.expect_str("tz", value)?;
    let found = match name.as_str() {
        "local" => Ok(local_zone(vm)),
        name => jiff::fmt::temporal::DateTimeParser::new().parse_time_zone(name),
    };
    found.or_else(|_| fail!(vm, ValError, "Unknown time zone: {}", vm.describe(value)?))
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, base) = (vm.expect_type("tp", args[0])?, vm.type_for(&DATE_TIME));
    vm.expect_subtype(ty, base)?;
    let zone = args.get(2).filter(|it| !it.is_none()).map(|&name| zone(vm, name)).transpose()?;
    let time = moment(vm, "seconds", args.get(1).copied().unwrap_or(Value::NONE), zone)?;
    Ok(vm.new_native(ty, DateTime(time)).value())
}

fn shift(vm: &mut Vm, time: Value, seconds: Value, sign: f64) -> Res {
    let Some(time) = time.as_native::<DateTime>().filter(|_| vm.is_numeric(seconds)) else {
        return Ok(Value::UNDEFINED);
    };
    let seconds = vm.expect_f64("seconds", seconds)?;
    let shifted = after(vm, time.0.since_epoch, sign * seconds, time.0.zone.clone())?;
    Ok(new_date_time(vm, shifted))
}
