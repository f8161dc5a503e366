//! `strftime` and `strptime`, as the C locale has them.

use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use jiff::tz::TimeZone;
use jiff::{Error, Zoned};

pub(super) fn format(time: &Zoned, format: &str) -> Result<String, Error> {
    let config = Config::new().custom(PosixCustom::new());
    BrokenDownTime::from(time).to_string_with_config(&config, format)
}

pub(super) fn parse(text: &str, format: &str) -> Result<Zoned, Error> {
    let fields = BrokenDownTime::parse(format, text).or_else(|error| {
        // `%z` also stands for the other spellings of an offset in ISO 8601: `+01:00` and `Z`.
        let text =
            text.strip_suffix('Z').map_or_else(|| text.to_owned(), |it| format!("{it}+00:00"));
        BrokenDownTime::parse(format.replace("%z", "%:z"), text).map_err(|_| error)
    })?;
    complete(fields)
}

/// Fields that the text left out are those of 1970-01-01T00:00:00 UTC.
fn complete(mut fields: BrokenDownTime) -> Result<Zoned, Error> {
    let zone = match fields.iana_time_zone() {
        Some(name) => TimeZone::get(name)?,
        None => fields.offset().map_or(TimeZone::UTC, TimeZone::fixed),
    };
    if let Some(timestamp) = fields.timestamp() {
        return Ok(timestamp.to_zoned(zone));
    }
    if fields.to_date().is_err() {
        fields.set_year(fields.year().or(Some(1970)))?;
        if fields.day_of_year().is_none() {
            fields.set_month(fields.month().or(Some(1)))?;
            fields.set_day(fields.day().or(Some(1)))?;
            fields.set_weekday(None);
        }
    }
    let clock = jiff::civil::Time::new(
        fields.hour().unwrap_or(0),
        fields.minute().unwrap_or(0),
        fields.second().unwrap_or(0),
        fields.subsec_nanosecond().unwrap_or(0),
    )?;
    let civil = fields.to_date()?.to_datetime(clock);
    match fields.offset() {
        Some(offset) => Ok(offset.to_timestamp(civil)?.to_zoned(zone)),
        None => civil.to_zoned(zone),
    }
}
