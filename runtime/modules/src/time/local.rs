//! The local time zone, which follows the variable `TZ`.
//!
//! jiff reads the process's environment, but `os.setenv` keeps its changes in the `Vm`. A value that a
//! script has set is looked up here, by the same rules.

use std::path::Path;

use jiff::tz::TimeZone;
use ksjit_runtime::Vm;

use crate::os::Overrides;

/// The zone of a process that has no `TZ`.
const SYSTEM_ZONE: &str = ":/etc/localtime";
/// Far more than the rules of any zone take.
const MAX_FILE_BYTES: u64 = 1 << 20;

/// The last value that was looked up, and its zone.
#[derive(Default)]
struct Latest(Option<(String, TimeZone)>);

pub(super) fn local_zone(vm: &mut Vm) -> TimeZone {
    let Some(value) = vm.state::<Overrides>().0.get("TZ").cloned() else {
        return TimeZone::system();
    };
    let value = value.unwrap_or_else(|| SYSTEM_ZONE.to_owned());
    let latest = &mut vm.state::<Latest>().0;
    latest.take_if(|(known, _)| *known != value);
    let look_up = || (value.clone(), zone_for(&value).unwrap_or(TimeZone::unknown()));
    latest.get_or_insert_with(look_up).1.clone()
}

/// `value` is a POSIX rule such as `JST-9`, a zone's name, or the path of its file.
fn zone_for(value: &str) -> Option<TimeZone> {
    if value.is_empty() {
        return Some(TimeZone::UTC);
    }
    let name = value.strip_prefix(':').unwrap_or(value);
    let known = TimeZone::posix(value).or_else(|_| TimeZone::get(name));
    known.ok().or_else(|| zone_in_file(Path::new(name)))
}

fn zone_in_file(path: &Path) -> Option<TimeZone> {
    let target = path.read_link().unwrap_or_else(|_| path.to_owned());
    let target = target.to_string_lossy();
    let named = target.rsplit_once("zoneinfo/").and_then(|(_, name)| TimeZone::get(name).ok());
    named.or_else(|| {
        path.metadata().ok().filter(|it| it.is_file() && it.len() <= MAX_FILE_BYTES)?;
        TimeZone::tzif(&target, &std::fs::read(path).ok()?).ok()
    })
}
