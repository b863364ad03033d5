//! What a value of `TZ` means. The C library forgives much that jiff refuses, so the value is tidied first.

use std::ffi::OsStr;
use std::path::PathBuf;

use jiff::tz::TimeZone;

/// Far more than any zone's file, so that `TZ` can't make us read a huge one.
const LARGEST_FILE: u64 = 1 << 20;
/// When daylight saving starts and ends if the value doesn't say: as in the United States.
const USUAL_CHANGES: [&str; 2] = ["M3.2.0", "M11.1.0"];

/// UTC if the value can't be understood.
pub(super) fn rules(setting: Option<&OsStr>) -> TimeZone {
    let Some(setting) = setting else { return TimeZone::try_system_with_tz_env(None).unwrap_or(TimeZone::UTC) };
    let setting = setting.to_string_lossy();
    let setting = setting.strip_prefix(':').unwrap_or(&setting);
    from_file(setting).or_else(|| TimeZone::posix(&tidied(setting)?).ok()).unwrap_or(TimeZone::UTC)
}

fn from_file(name: &str) -> Option<TimeZone> {
    let folder = std::env::var_os("TZDIR").filter(|folder| !folder.is_empty());
    let path = PathBuf::from(folder.unwrap_or("/usr/share/zoneinfo".into())).join(name);
    path.metadata().ok().filter(|file| file.is_file() && file.len() < LARGEST_FILE)?;
    TimeZone::tzif(name, &std::fs::read(path).ok()?).ok()
}

/// The value in full, as POSIX has it. A name alone is a name for UTC.
fn tidied(mut rest: &str) -> Option<String> {
    let standard = take_name(&mut rest)?;
    let Some(offset) = take_offset(&mut rest) else { return Some(format!("<{standard}>0")) };
    let Some(daylight) = take_name(&mut rest) else { return Some(format!("<{standard}>{offset}")) };
    let daylight_offset = take_offset(&mut rest).unwrap_or_default();
    let mut changes = rest.split(',').filter(|change| !change.is_empty());
    let [start, end] = USUAL_CHANGES.map(|usual| changes.next().unwrap_or(usual));
    Some(format!("<{standard}>{offset}<{daylight}>{daylight_offset},{start},{end}"))
}

fn take_name<'text>(text: &mut &'text str) -> Option<&'text str> {
    let (name, rest) = match text.strip_prefix('<') {
        Some(quoted) => quoted.split_once('>')?,
        None => split_while(text, |char| char.is_ascii_alphabetic()),
    };
    *text = rest;
    (name.len() >= 3).then_some(name)
}

fn take_offset(text: &mut &str) -> Option<String> {
    let sign = if text.starts_with('-') { "-" } else { "" };
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (clock, rest) = split_while(unsigned, |char| char.is_ascii_digit() || char == ':');
    let mut parts = clock.split(':').map(|part| part.parse::<u32>().ok());
    let hours = parts.next()??.min(24);
    let [minutes, seconds] = std::array::from_fn(|_| parts.next().flatten().unwrap_or(0).min(59));
    *text = rest;
    Some(format!("{sign}{hours}:{minutes:02}:{seconds:02}"))
}

fn split_while(text: &str, belongs: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|char| !belongs(char)).unwrap_or(text.len()))
}
