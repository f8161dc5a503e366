//! From the fields that a text gave to the moment that they describe.
//!
//! Some of the fields pick a moment, and then every one of them is compared with that moment. So a
//! contradiction is found by one rule, whichever fields it is between.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, ISOWeekDate, Time, Weekday};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::moment::{EPOCH, Moment};

const OUT_OF_RANGE: &str = "it is not in the years -9999 to 9999";

/// Declares each field with its name in messages, and its value at a moment.
macro_rules! fields {
    ($($field:ident $name:literal $value:expr;)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub(super) enum Field { $($field),* }

        const FIELDS: &[(Field, &str, fn(&Moment) -> i64)] = &[$((Field::$field, $name, $value)),*];
    };
}

fields! {
    Year "year" |it| it.civil.year().into();
    Century "century" |it| it.civil.year().div_euclid(100).into();
    ShortYear "two-digit year" |it| it.civil.year().rem_euclid(100).into();
    IsoYear "ISO year" |it| it.civil.iso_week_date().year().into();
    ShortIsoYear "two-digit ISO year" |it| it.civil.iso_week_date().year().rem_euclid(100).into();
    Quarter "quarter" |it| ((it.civil.month() + 2) / 3).into();
    Month "month" |it| it.civil.month().into();
    Day "day" |it| it.civil.day().into();
    DayOfYear "day of the year" |it| it.civil.day_of_year().into();
    IsoWeek "ISO week" |it| it.civil.iso_week_date().week().into();
    SundayWeek "week" |it| week(it.civil.date(), Weekday::Sunday);
    MondayWeek "week" |it| week(it.civil.date(), Weekday::Monday);
    Weekday "weekday" |it| it.civil.weekday().to_monday_one_offset().into();
    Hour "hour" |it| it.civil.hour().into();
    ShortHour "hour" |it| ((it.civil.hour() + 11) % 12 + 1).into();
    Half "AM or PM" |it| (it.civil.hour() / 12 + 1).into();
    Minute "minute" |it| it.civil.minute().into();
    Second "second" |it| it.civil.second().into();
    Nanosecond "fraction of a second" |it| it.civil.subsec_nanosecond().into();
    Offset "offset" |it| it.offset.seconds().into();
    Timestamp "count of seconds" Moment::whole_seconds;
}

impl Field {
    pub fn name(self) -> &'static str {
        FIELDS[self as usize].1
    }
}

/// The number of a date's week, where week 1 starts on the year's first `start`.
fn week(date: Date, start: Weekday) -> i64 {
    (i64::from(date.day_of_year()) + 6 - i64::from(date.weekday().since(start))) / 7
}

#[derive(Default)]
pub(super) struct Fields {
    values: [Option<i64>; FIELDS.len()],
    zone: Option<TimeZone>,
    /// In upper case.
    abbreviation: Option<String>,
}

fn set_once<T: PartialEq>(place: &mut Option<T>, value: T, name: &str) -> Result<(), String> {
    if place.as_ref().is_some_and(|earlier| *earlier != value) {
        return Err(format!("the {name} is given twice, with different values"));
    }
    *place = Some(value);
    Ok(())
}

impl Fields {
    pub fn set(&mut self, field: Field, value: i64) -> Result<(), String> {
        set_once(&mut self.values[field as usize], value, field.name())
    }

    pub fn set_zone(&mut self, zone: TimeZone) -> Result<(), String> {
        set_once(&mut self.zone, zone, "zone")
    }

    pub fn set_abbreviation(&mut self, name: &str) -> Result<(), String> {
        set_once(&mut self.abbreviation, name.to_owned(), "zone")
    }

    fn get(&self, field: Field) -> Option<i64> {
        self.values[field as usize]
    }

    fn has_any(&self, fields: &[Field]) -> bool {
        fields.iter().any(|&field| self.get(field).is_some())
    }

    /// What the text left out is as in 1970-01-01T00:00:00 UTC.
    pub fn resolve(mut self, local: impl FnOnce() -> TimeZone) -> Result<Moment, String> {
        // People write `%H` with `%p`, and mean the hour on a 12-hour clock.
        if let (Some(hour @ 1..=12), Some(_)) = (self.get(Field::Hour), self.get(Field::Half)) {
            self.values[Field::Hour as usize] = None;
            self.set(Field::ShortHour, hour)?;
        }
        let zone = match (self.zone.take(), self.get(Field::Offset)) {
            (Some(zone), _) => zone,
            (None, Some(seconds)) => {
                // A bare offset has no abbreviation to compare this one with.
                self.abbreviation = None;
                TimeZone::fixed(Offset::from_seconds(seconds as i32).map_err(|it| it.to_string())?)
            }
            // Zones share abbreviations, so one alone can be known only as the local zone's.
            (None, None) if self.abbreviation.is_some() => local(),
            (None, None) => TimeZone::UTC,
        };
        let at = |since_epoch| Moment::new(since_epoch, zone.clone()).ok_or(OUT_OF_RANGE);
        if let Some(seconds) = self.get(Field::Timestamp) {
            let nanos = self.get(Field::Nanosecond).unwrap_or(0);
            return self.check(at(SignedDuration::new(seconds, nanos as i32))?);
        }
        let civil = DateTime::from_parts(self.date()?, self.time()?);
        let with = |offset: Offset| {
            self.check(at(civil.duration_since(EPOCH) - offset.duration_since(Offset::UTC))?)
        };
        match zone.to_ambiguous_timestamp(civil).offset() {
            AmbiguousOffset::Unambiguous { offset } => with(offset),
            AmbiguousOffset::Fold { before, after } => with(before).or_else(|_| with(after)),
            AmbiguousOffset::Gap { .. } => Err(format!("the zone's clocks skip {civil}")),
        }
    }

    fn check(&self, moment: Moment) -> Result<Moment, String> {
        for &(field, name, value_at) in FIELDS {
            if self.get(field).is_some_and(|given| given != value_at(&moment)) {
                return Err(format!("the {name} does not fit {}", moment.civil));
            }
        }
        match &self.abbreviation {
            Some(name) if !name.eq_ignore_ascii_case(&moment.abbreviation()) => Err(format!(
                "the zone is {} then, not {name}; give an offset, with %z",
                moment.abbreviation()
            )),
            _ => Ok(moment),
        }
    }

    fn time(&self) -> Result<Time, String> {
        let or_zero = |field| self.get(field).unwrap_or(0);
        let noon = if self.get(Field::Half) == Some(2) { 12 } else { 0 };
        let hour = self.get(Field::Hour).unwrap_or(or_zero(Field::ShortHour) % 12 + noon);
        let (minute, second) = (or_zero(Field::Minute), or_zero(Field::Second));
        Time::new(hour as i8, minute as i8, second as i8, or_zero(Field::Nanosecond) as i32)
            .map_err(|it| it.to_string())
    }

    /// The year that a field gives in full, or that its two-digit form and the century do.
    fn year(&self, full: Field, short: Field) -> Option<i64> {
        let century = |short| self.get(Field::Century).unwrap_or(if short < 69 { 20 } else { 19 });
        self.get(full).or(self.get(short).map(|short| century(short) * 100 + short))
    }

    fn date(&mut self) -> Result<Date, String> {
        use Field::{
            Day, DayOfYear, IsoWeek, IsoYear, MondayWeek, Month, ShortIsoYear, SundayWeek,
        };
        let given_year = self.year(Field::Year, Field::ShortYear);
        let year = given_year.or(self.get(Field::Century).map(|it| it * 100)).unwrap_or(1970);
        let calendar = |month: i64, day: i64| {
            let date = Date::new(year as i16, month as i8, day as i8);
            date.map_err(|_| format!("{year:04}-{month:02} has no day {day}"))
        };
        let nth_day = |nth: i64| calendar(1, 1).ok()?.with().day_of_year(nth as i16).build().ok();
        let has_day = self.has_any(&[DayOfYear]) || self.get(Month).and(self.get(Day)).is_some();

        if !(has_day && given_year.is_some()) {
            let weekday = self.get(Field::Weekday);
            let weekday = weekday.and_then(|it| Weekday::from_monday_one_offset(it as i8).ok());
            if self.has_any(&[IsoYear, ShortIsoYear, IsoWeek]) {
                let parts = self.year(IsoYear, ShortIsoYear).zip(self.get(IsoWeek)).zip(weekday);
                let ((year, week), weekday) = parts.ok_or(
                    "an ISO week date needs its year as %G, its week as %V, and a weekday",
                )?;
                let date = ISOWeekDate::new(year as i16, week as i8, weekday).map(|it| it.date());
                return date.map_err(|_| format!("{year:04} has no such day in ISO week {week}"));
            }
            for (field, start) in [(SundayWeek, Weekday::Sunday), (MondayWeek, Weekday::Monday)] {
                let Some(week) = self.get(field) else { continue };
                let weekday = weekday.ok_or("a week needs a weekday")?;
                let first = 1 + calendar(1, 1)?.weekday().until(start) + weekday.since(start);
                return nth_day(i64::from(first) + (week - 1) * 7)
                    .ok_or_else(|| format!("{year:04} has no such day in week {week}"));
            }
            // In `Tue 14 Nov` the weekday is that of some other year than the default.
            self.values[Field::Weekday as usize] = None;
        }
        if let Some(nth) = self.get(DayOfYear) {
            return nth_day(nth).ok_or_else(|| format!("{year:04} has no day {nth}"));
        }
        let month = self.get(Month).or(self.get(Field::Quarter).map(|it| it * 3 - 2));
        calendar(month.unwrap_or(1), self.get(Day).unwrap_or(1))
    }
}
