//! Converts between Julian day numbers and the ways to name a day. Those that take a name give None if there is no
//! such day, and count negative parts from the end.

/// The day numbers of 1 March of the year 0. Years count from March here, which puts the leap day last.
const JULIAN_ORIGIN: i64 = 1_721_118;
const GREGORIAN_ORIGIN: i64 = 1_721_120;

/// After this many days both calendars and the week repeat.
pub const PERIOD: i64 = 213_447_717;

/// Julian before the day `start`, and Gregorian from then on.
#[derive(Clone, Copy)]
pub struct Calendar {
    pub start: f64,
}

impl Calendar {
    pub const ITALY: Calendar = Calendar { start: 2_299_161.0 };

    /// The reform came between 1582 and 1930, or always, or never.
    pub fn starting(start: f64) -> Option<Calendar> {
        (start.is_infinite() || (2_298_874.0..=2_426_355.0).contains(&start)).then_some(Calendar { start })
    }

    pub fn is_julian(self, number: i64) -> bool {
        (number as f64) < self.start
    }

    /// In the far past, or else the far future.
    pub fn years_per_period(self, is_past: bool) -> i64 {
        if self.is_julian(if is_past { -PERIOD } else { PERIOD }) { 584_388 } else { 584_400 }
    }

    fn number(self, year: i64, month: i64, day: i64) -> i64 {
        let year = year - i64::from(month < 3);
        let days = 365 * year + year.div_euclid(4) + (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
        let gregorian = GREGORIAN_ORIGIN + days - year.div_euclid(100) + year.div_euclid(400);
        if self.is_julian(gregorian) { JULIAN_ORIGIN + days } else { gregorian }
    }

    /// The year, the month and the day.
    pub fn fields(self, number: i64) -> (i64, i64, i64) {
        let (centuries, days) = if self.is_julian(number) {
            (0, number - JULIAN_ORIGIN)
        } else {
            let centuries = (4 * (number - GREGORIAN_ORIGIN) + 3).div_euclid(146_097);
            (centuries, number - GREGORIAN_ORIGIN - (146_097 * centuries).div_euclid(4))
        };
        let years = (4 * days + 3).div_euclid(1461);
        let days = days - (1461 * years).div_euclid(4);
        let months = (5 * days + 2) / 153;
        (100 * centuries + years + months / 10, (months + 2) % 12 + 1, days - (153 * months + 2) / 5 + 1)
    }

    /// The reform may have dropped the 1st.
    pub fn first_day(self, year: i64, month: i64) -> i64 {
        let first = self.number(year, month, 1);
        if self.fields(first).2 == 1 { first } else { self.start.ceil() as i64 }
    }

    pub fn civil(self, year: i64, month: i64, day: i64) -> Option<i64> {
        let month = if month < 0 { month + 13 } else { month };
        if !(1..=12).contains(&month) {
            return None;
        }
        let number = if day < 0 {
            self.first_day(year + month / 12, month % 12 + 1) + day
        } else {
            self.number(year, month, day)
        };
        let found = self.fields(number);
        (found.0 == year && found.1 == month && (day < 0 || found.2 == day)).then_some(number)
    }

    pub fn ordinal(self, year: i64, day: i64) -> Option<i64> {
        let number = if day < 0 { self.first_day(year + 1, 1) + day } else { self.first_day(year, 1) + day - 1 };
        (self.fields(number).0 == year).then_some(number)
    }

    /// The first ISO 8601 week is the one with 4 January in it.
    pub fn commercial(self, year: i64, week: i64, day: i64) -> Option<i64> {
        let [first, following] = [year, year + 1].map(|year| (self.first_day(year, 1) + 3).div_euclid(7) * 7);
        let monday = if week < 0 { following + 7 * week } else { first + 7 * (week - 1) };
        let exists = (1..=7).contains(&day.abs()) && (first..following).contains(&monday);
        exists.then_some(monday + if day < 0 { day + 7 } else { day - 1 })
    }

    /// Week 1 starts on the year's first `first_weekday`, as for %U and %W.
    pub fn numbered_week(self, year: i64, week: i64, weekday: i64, first_weekday: i64) -> Option<i64> {
        let new_year = self.first_day(year, 1);
        let first_week = new_year + (first_weekday - new_year - 1).rem_euclid(7);
        let number = first_week + 7 * (week - 1) + (weekday - first_weekday).rem_euclid(7);
        (self.fields(number).0 == year).then_some(number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_around_the_reform_and_the_year_zero_convert_back() {
        for number in (1_720_000..1_722_500).chain(2_298_000..2_300_000) {
            let (year, month, day) = Calendar::ITALY.fields(number);
            assert_eq!(Calendar::ITALY.civil(year, month, day), Some(number));
        }
        assert_eq!(Calendar::ITALY.civil(1582, 10, 10), None);
    }
}
