//! `time.DateTime`: an instant, and the zone in which its calendar fields are read. It is immutable.

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, Zoned};
use ksjit_runtime::{Builtin, Obj, Payload, Res, TypeDef, Value, Vm, fail};

use super::ISO8601;

struct DateTime(Zoned);

impl Payload for DateTime {}

macro_rules! field {
    ($name:literal, $help:literal, $get:expr) => {
        Builtin::new(concat!("time.DateTime.", $name), $help, |vm, args| {
            Ok(Value::small($get(&expect_date_time(vm, args[0])?.0).into()))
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
            vm.try_str(&format!("<{} '{}'>", vm.type_of(args[0]), time.0.strftime(ISO8601)))
        }),
        Builtin::new("time.DateTime.__eq(L, R)", "Whether the instants are equal.", |_, args| {
            Ok(instants(args).map_or(Value::UNDEFINED, |(left, right)| (left == right).into()))
        }),
        Builtin::new("time.DateTime.__cmp(L, R)", "Orders by instant.", |_, args| {
            let order = |(left, right): (Timestamp, _)| Value::small(left.cmp(&right) as i64);
            Ok(instants(args).map_or(Value::UNDEFINED, order))
        }),
        Builtin::new("time.DateTime.__hash(self)", "Agrees with '=='.", |vm, args| {
            let time = expect_date_time(vm, args[0])?;
            Ok(vm.int128(time.0.timestamp().as_nanosecond()))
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
                Some((left, right)) => Ok(left.duration_since(right).as_secs_f64().into()),
                None => shift(vm, args[0], args[1], -1.0),
            },
        ),
        Builtin::new("time.DateTime.tse", "Seconds since 1970-01-01 UTC.", |vm, args| {
            Ok(seconds_since_epoch(expect_date_time(vm, args[0])?.0.timestamp()).into())
        }),
        Builtin::new("time.DateTime.tz", "The zone's name, or else its offset.", |vm, args| {
            let time = expect_date_time(vm, args[0])?;
            vm.try_str(&time.0.strftime("%Q").to_string())
        }),
        field!("year", "The year.", Zoned::year),
        field!("month", "The month, from 1.", Zoned::month),
        field!("day", "The day of the month, from 1.", Zoned::day),
        field!("hour", "The hour, 0 to 23.", Zoned::hour),
        field!("min", "The minute.", Zoned::minute),
        field!("sec", "The second.", Zoned::second),
        field!("nano", "Nanoseconds past the second.", Zoned::subsec_nanosecond),
    ],
);

fn expect_date_time(vm: &mut Vm, value: Value) -> Res<Obj<DateTime>> {
    vm.expect_self("a time.DateTime", value)
}

fn instants(operands: &[Value]) -> Option<(Timestamp, Timestamp)> {
    let instant = |value: Value| value.as_native::<DateTime>().map(|it| it.0.timestamp());
    instant(operands[0]).zip(instant(operands[1]))
}

pub(super) fn new_date_time(vm: &mut Vm, time: Zoned) -> Value {
    let ty = vm.type_for(&DATE_TIME);
    vm.new_native(ty, DateTime(time)).value()
}

pub(super) fn seconds_since_epoch(instant: Timestamp) -> f64 {
    instant.as_duration().as_secs_f64()
}

fn after(vm: &mut Vm, start: Timestamp, seconds: f64) -> Res<Timestamp> {
    let duration = SignedDuration::try_from_secs_f64(seconds);
    match duration.and_then(|duration| start.checked_add(duration)) {
        Ok(instant) => Ok(instant),
        Err(_) => {
            let seconds = vm.describe(seconds.into())?;
            fail!(vm, ValError, "{seconds} seconds is not a time in the years -9999 to 9999")
        }
    }
}

/// An argument that is a `DateTime`, seconds since 1970 in UTC, or `none` for now.
pub(super) fn moment(vm: &mut Vm, parameter: &str, value: Value) -> Res<Zoned> {
    if let Some(time) = value.as_native::<DateTime>() {
        return Ok(time.0.clone());
    }
    if value.is_none() {
        return Ok(Timestamp::now().to_zoned(TimeZone::UTC));
    }
    let seconds = vm.expect_f64(parameter, value)?;
    Ok(after(vm, Timestamp::UNIX_EPOCH, seconds)?.to_zoned(TimeZone::UTC))
}

fn zone(vm: &mut Vm, value: Value) -> Res<TimeZone> {
    let name = vm.expect_str("tz", value)?;
    let found = match name.as_str() {
        "local" => Ok(TimeZone::system()),
        name => jiff::fmt::temporal::DateTimeParser::new().parse_time_zone(name),
    };
    found.or_else(|_| fail!(vm, ValError, "Unknown time zone: {}", vm.describe(value)?))
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, base) = (vm.expect_type("tp", args[0])?, vm.type_for(&DATE_TIME));
    vm.expect_subtype(ty, base)?;
    let mut time = moment(vm, "seconds", args.get(1).copied().unwrap_or(Value::NONE))?;
    if let Some(&name) = args.get(2).filter(|it| !it.is_none()) {
        time = time.with_time_zone(zone(vm, name)?);
    }
    Ok(vm.new_native(ty, DateTime(time)).value())
}

fn shift(vm: &mut Vm, time: Value, seconds: Value, sign: f64) -> Res {
    let Some(time) = time.as_native::<DateTime>().filter(|_| vm.is_numeric(seconds)) else {
        return Ok(Value::UNDEFINED);
    };
    let seconds = vm.expect_f64("seconds", seconds)?;
    let instant = after(vm, time.0.timestamp(), sign * seconds)?;
    Ok(new_date_time(vm, instant.to_zoned(time.0.time_zone().clone())))
}
