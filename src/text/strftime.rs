//! Formats a moment, for `Time#strftime` and `Date#strftime`.

use dashu_int::IBig;

use super::calendar::Civil;
use super::watch::{Stopped, Unwatched, Watch};

pub const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
pub const WEEKDAYS: [&str; 7] = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

/// No field is padded further than this.
const MOST_WIDTH: usize = 8192;

pub struct Moment<'zone> {
    pub civil: Civil,
    /// Whole seconds since 1970 began in UTC.
    pub timestamp: i64,
    /// The numerator and the denominator of what is left of a second.
    pub fraction: (IBig, IBig),
    /// Seconds east of UTC.
    pub offset: i64,
    pub is_utc: bool,
    pub zone: &'zone [u8],
    /// Date has two directives more than Time, and forgives a `%` at the end.
    pub is_date: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    Unfinished,
    TooWide,
    TooLong,
    Stopped(Stopped),
}

/// What comes between the `%` and the letter.
#[derive(Default, Clone, Copy)]
struct Flags {
    is_unpadded: bool,
    padding: Option<u8>,
    upcases: bool,
    swaps_case: bool,
    width: Option<usize>,
    colons: usize,
}

/// What a directive stands for, before its flags apply.
enum Field<'text> {
    /// With its usual width and padding.
    Number(i64, usize, u8),
    Text(&'text [u8]),
    Combination(&'static str),
    Fraction(usize),
    Offset,
}

impl Moment<'_> {
    /// Gives up once `out` has more than `most` bytes.
    pub fn format(&self, watch: &impl Watch, mut template: &[u8], most: usize, out: &mut Vec<u8>) -> Result<(), Error> {
        while let Some(start) = memchr::memchr(b'%', template) {
            watch.check().map_err(Error::Stopped)?;
            if out.len() > most {
                return Err(Error::TooLong);
            }
            out.extend(&template[..start]);
            template = &template[start + 1..];
            let mut rest = template;
            let flags = Flags::read(&mut rest)?;
            if rest.is_empty() && !self.is_date {
                return Err(Error::Unfinished);
            }
            match read_letter(&mut rest, flags).and_then(|letter| self.field(letter)) {
                Some(field) => {
                    self.write(field, flags, out)?;
                    template = rest;
                }
                None => out.push(b'%'),
            }
        }
        out.extend(template);
        Ok(())
    }

    fn field(&self, letter: u8) -> Option<Field<'_>> {
        use Field::{Combination, Fraction, Number, Offset, Text};
        let Civil { year, month, day, hour, minute, second, weekday, day_of_year } = self.civil;
        let name = |names: &[&'static str], index: i64| Some(names.get(index as usize)?.as_bytes());
        let full_year = |year: i64| Number(year, if year < 0 { 5 } else { 4 }, b'0');
        let pair = |number| Number(number, 2, b'0');
        Some(match letter {
            b'Y' => full_year(year),
            b'C' => pair(year.div_euclid(100)),
            b'y' => pair(year.rem_euclid(100)),
            b'm' => pair(month),
            b'B' => Text(name(&MONTHS, month - 1)?),
            b'b' | b'h' => Text(&name(&MONTHS, month - 1)?[..3]),
            b'd' => pair(day),
            b'e' => Number(day, 2, b' '),
            b'j' => Number(day_of_year, 3, b'0'),
            b'H' => pair(hour),
            b'k' => Number(hour, 2, b' '),
            b'I' => pair((hour + 11) % 12 + 1),
            b'l' => Number((hour + 11) % 12 + 1, 2, b' '),
            b'p' => Text(if hour < 12 { b"AM" } else { b"PM" }),
            b'P' => Text(if hour < 12 { b"am" } else { b"pm" }),
            b'M' => pair(minute),
            b'S' => pair(second),
            b'L' => Fraction(3),
            b'N' => Fraction(9),
            b'z' => Offset,
            b'Z' => Text(self.zone),
            b'A' => Text(name(&WEEKDAYS, weekday)?),
            b'a' => Text(&name(&WEEKDAYS, weekday)?[..3]),
            b'u' => Number((weekday + 6) % 7 + 1, 1, b'0'),
            b'w' => Number(weekday, 1, b'0'),
            b'G' => full_year(self.civil.iso_week().0),
            b'g' => pair(self.civil.iso_week().0.rem_euclid(100)),
            b'V' => pair(self.civil.iso_week().1),
            b'U' => pair((day_of_year + 6 - weekday) / 7),
            b'W' => pair((day_of_year + 6 - (weekday + 6) % 7) / 7),
            b's' => Number(self.timestamp, 1, b'0'),
            b'Q' if self.is_date => {
                Number(self.timestamp.checked_mul(1000)?.checked_add(self.decimals(3).try_into().ok()?)?, 1, b'0')
            }
            b'n' => Text(b"\n"),
            b't' => Text(b"\t"),
            b'%' => Text(b"%"),
            b'c' => Combination("%a %b %e %H:%M:%S %Y"),
            b'D' | b'x' => Combination("%m/%d/%y"),
            b'F' => Combination("%Y-%m-%d"),
            b'T' | b'X' => Combination("%H:%M:%S"),
            b'R' => Combination("%H:%M"),
            b'r' => Combination("%I:%M:%S %p"),
            b'v' => Combination("%e-%^b-%Y"),
            b'+' if self.is_date => Combination("%a %b %e %H:%M:%S %Z %Y"),
            _ => return None,
        })
    }

    /// The first digits of the fraction of a second, as a number.
    fn decimals(&self, count: usize) -> IBig {
        &self.fraction.0 * IBig::from(10).pow(count) / &self.fraction.1
    }

    fn write(&self, field: Field, flags: Flags, out: &mut Vec<u8>) -> Result<(), Error> {
        let start = out.len();
        match field {
            Field::Number(number, width, padding) => {
                let width = if flags.is_unpadded { 0 } else { flags.width.unwrap_or(width) };
                write_number(out, if number < 0 { "-" } else { "" }, number, width, flags.padding.unwrap_or(padding));
            }
            Field::Text(text) => {
                out.extend(text);
                flags.restyle(out, start);
            }
            Field::Combination(template) => {
                self.format(&Unwatched, template.as_bytes(), usize::MAX, out)?;
                Flags { swaps_case: false, ..flags }.restyle(out, start);
            }
            Field::Fraction(digits) => {
                let digits = flags.width.unwrap_or(digits);
                out.extend(format!("{:0>digits$}", self.decimals(digits).to_string()).as_bytes());
            }
            Field::Offset => self.write_offset(flags, out),
        }
        Ok(())
    }

    fn write_offset(&self, flags: Flags, out: &mut Vec<u8>) {
        let (hours, minutes, seconds) = (self.offset / 3600, self.offset.abs() / 60 % 60, self.offset.abs() % 60);
        let tail = match (flags.colons, minutes, seconds) {
            (0, ..) => format!("{minutes:02}"),
            (3, 0, 0) => String::new(),
            (1, ..) | (3, _, 0) => format!(":{minutes:02}"),
            _ => format!(":{minutes:02}:{seconds:02}"),
        };
        // RFC 3339 writes an unknown local offset as -00:00.
        let sign = if self.offset < 0 || (self.is_utc && flags.is_unpadded) { "-" } else { "+" };
        let least_width = if self.is_date && flags.is_unpadded { 2 } else { 3 };
        let width = flags.width.unwrap_or(0).saturating_sub(tail.len()).max(least_width);
        write_number(out, sign, hours, width, flags.padding.unwrap_or(b'0'));
        out.extend(tail.as_bytes());
    }
}

/// Zeros go after the sign, and spaces before it.
fn write_number(out: &mut Vec<u8>, sign: &str, number: i64, width: usize, padding: u8) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(number.unsigned_abs());
    let (before, after) = if padding == b'0' { (sign, "") } else { ("", sign) };
    out.extend(before.bytes());
    out.resize(out.len() + width.saturating_sub(sign.len() + digits.len()), padding);
    out.extend(after.bytes().chain(digits.bytes()));
}

/// The directive's letter, if what came before it is allowed there. `E` and `O` change nothing.
fn read_letter(rest: &mut &[u8], flags: Flags) -> Option<u8> {
    match (*rest.split_off_first()?, flags.colons) {
        (b'z', ..=3) => Some(b'z'),
        (_, 1..) => None,
        (b'E', _) => rest.split_off_first().copied().filter(|letter| b"cCxXyY".contains(letter)),
        (b'O', _) => rest.split_off_first().copied().filter(|letter| b"deHkIlmMSuUVwWy".contains(letter)),
        (letter, _) => Some(letter),
    }
}

impl Flags {
    fn read(rest: &mut &[u8]) -> Result<Flags, Error> {
        let mut flags = Flags::default();
        while let Some((&byte, after)) = rest.split_first() {
            match (byte, flags.width) {
                (b':', _) => flags.colons += 1,
                _ if flags.colons > 0 => break,
                (b'-', _) => flags.is_unpadded = true,
                (b'^', _) => flags.upcases = true,
                (b'#', _) => flags.swaps_case = true,
                (b'_', _) => flags.padding = Some(b' '),
                (b'0', None) => flags.padding = Some(b'0'),
                (b'0'..=b'9', width) => flags.width = Some(width.unwrap_or(0) * 10 + usize::from(byte - b'0')),
                _ => break,
            }
            if flags.width > Some(MOST_WIDTH) {
                return Err(Error::TooWide);
            }
            *rest = after;
        }
        Ok(flags)
    }

    /// Changes the case of the text from `start` on, and pads it.
    fn restyle(self, out: &mut Vec<u8>, start: usize) {
        let text = &mut out[start..];
        if self.swaps_case && !text.iter().any(u8::is_ascii_lowercase) {
            text.make_ascii_lowercase();
        } else if self.swaps_case || self.upcases {
            text.make_ascii_uppercase();
        }
        if let Some(width) = self.width.filter(|_| !self.is_unpadded) {
            let missing = width.saturating_sub(text.len());
            out.splice(start..start, std::iter::repeat_n(self.padding.unwrap_or(b' '), missing));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn format(template: &str) -> Result<String, Error> {
        let (timestamp, offset, fraction) = (981_174_906, -1800, (IBig::ONE, IBig::from(3)));
        let moment = Moment {
            civil: Civil::at(timestamp + offset),
            timestamp,
            fraction,
            offset,
            is_utc: false,
            zone: b"XYZ",
            is_date: false,
        };
        let mut out = Vec::new();
        moment.format(&Unwatched, template.as_bytes(), usize::MAX, &mut out).map(|()| String::from_utf8(out).unwrap())
    }

    #[test]
    fn flags_change_padding_and_case() {
        assert_eq!(format("%F %T.%12N").unwrap(), "2001-02-03 04:05:06.333333333333");
        assert_eq!(format("%-d|%_5m|%^a|%#Z|%010B|%10D").unwrap(), "3|    2|SAT|xyz|00February|  02/03/01");
    }

    #[test]
    fn an_offset_keeps_its_sign_under_an_hour() {
        assert_eq!(format("%z|%_10:z|%::z|%:::z").unwrap(), "-0030|     -0:30|-00:30:00|-00:30");
    }

    #[test]
    fn what_is_no_directive_is_copied_or_refused() {
        assert_eq!(format("%Q %:Y %Ed").unwrap(), "%Q %:Y %Ed");
        assert_eq!(format("100%"), Err(Error::Unfinished));
        assert_eq!(format("%99999999999999999999Y"), Err(Error::TooWide));
    }
}
