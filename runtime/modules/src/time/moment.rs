//! An instant with its date and time in a zone.
//!
//! jiff's own instants stop a day short of each end of its calendar, so that they have a date in every
//! zone. A [`Moment`] needs a date only in its own zone, and so reaches the last second of 9999.

use jiff::civil::{DateTime, date};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

pub(super) const EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);
/// After 400 years the calendar repeats, and with it the rules of every zone.
const CYCLE: SignedDuration = SignedDuration::from_hours(146_097 * 24);
const NANOS: i128 = 1_000_000_000;

#[derive(Clone)]
pub(super) struct Moment {
    pub since_epoch: SignedDuration,
    pub zone: TimeZone,
    pub offset: Offset,
    pub civil: DateTime,
}

impl Moment {
    /// `None` if its year in that zone is outside -9999 to 9999.
    pub fn new(since_epoch: SignedDuration, zone: TimeZone) -> Option<Moment> {
        let offset = zone.to_offset(alike(since_epoch)?);
        let civil = EPOCH.checked_add(since_epoch + offset.duration_since(Offset::UTC)).ok()?;
        Some(Moment { since_epoch, zone, offset, civil })
    }

    /// The zone's short name at this moment, such as `CEST`.
    pub fn abbreviation(&self) -> String {
        let instant = alike(self.since_epoch).unwrap_or_default();
        self.zone.to_offset_info(instant).abbreviation().to_owned()
    }

    /// Seconds since 1970, rounded down as the fields of the clock are.
    pub fn whole_seconds(&self) -> i64 {
        self.since_epoch.as_secs() - i64::from(self.since_epoch.subsec_nanos() < 0)
    }
}

/// An instant in jiff's range at which every zone has the same offset as at this one.
fn alike(since_epoch: SignedDuration) -> Option<Timestamp> {
    let nearer = || Timestamp::from_duration(since_epoch - CYCLE * since_epoch.signum().into());
    Timestamp::from_duration(since_epoch).or_else(|_| nearer()).ok()
}

pub(super) fn now() -> SignedDuration {
    Timestamp::now().as_duration()
}

/// The duration that a float's shortest digits spell, to the nearest nanosecond. Its exact value would
/// not do: that of `1700000000.123` ends in `.122999907`.
pub(super) fn from_seconds(seconds: f64) -> Option<SignedDuration> {
    let exact = SignedDuration::try_from_secs_f64(seconds).ok()?;
    if seconds.fract() == 0.0 {
        return Some(exact);
    }
    let text = seconds.abs().to_string();
    let (whole, fraction) = text.split_once('.')?;
    let tenths: i128 = format!("{whole}{fraction:0<10.10}").parse().ok()?;
    let nanos = (tenths + 5) / 10 * seconds.signum() as i128;
    Some(SignedDuration::new((nanos / NANOS) as i64, (nanos % NANOS) as i32))
}

/// The nearest float.
pub(super) fn to_seconds(duration: SignedDuration) -> f64 {
    // Adding the fraction to the whole seconds rounds twice, which shows only in short durations.
    match duration.as_nanos() {
        nanos if nanos.abs() < 1 << f64::MANTISSA_DIGITS => nanos as f64 / NANOS as f64,
        _ => duration.as_secs_f64(),
    }
}
