//! The Gregorian calendar, extended without end in both directions.

pub const SECONDS_PER_DAY: i64 = 86_400;
/// The calendar repeats after 400 years, weekdays and all.
pub const DAYS_PER_CYCLE: i64 = 146_097;
/// From 1 March of the year 0 to 1 January 1970.
const DAYS_TO_EPOCH: i64 = 719_468;

/// What a calendar and a clock show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Civil {
    pub year: i64,
    pub month: i64,
    pub day: i64,
    pub hour: i64,
    pub minute: i64,
    pub second: i64,
    /// From 0 for Sunday.
    pub weekday: i64,
    /// From 1.
    pub day_of_year: i64,
}

// Both conversions count years from March, which puts the leap day last.

fn days_before_year(year: i64) -> i64 {
    365 * year + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400)
}

/// Any five months from March on have 153 days.
fn days_before_month(months_after_march: i64) -> i64 {
    (153 * months_after_march + 2) / 5
}

/// Days since 1970 began. A `day` past the month's end runs on into the next.
pub fn day_number(year: i64, month: i64, day: i64) -> i64 {
    days_before_year(year - i64::from(month < 3)) + days_before_month((month + 9) % 12) + day - 1 - DAYS_TO_EPOCH
}

impl Civil {
    /// `seconds` after 1970 began.
    pub fn at(seconds: i64) -> Civil {
        let (days, time) = (seconds.div_euclid(SECONDS_PER_DAY), seconds.rem_euclid(SECONDS_PER_DAY));
        let elapsed = days + DAYS_TO_EPOCH;
        let estimate = ((elapsed + 2) * 400).div_euclid(DAYS_PER_CYCLE);
        let march_year = estimate - i64::from(days_before_year(estimate) > elapsed);
        let after_march = elapsed - days_before_year(march_year);
        let months = (5 * after_march + 2) / 153;
        let year = march_year + i64::from(months >= 10);
        Civil {
            year,
            month: (months + 2) % 12 + 1,
            day: after_march - days_before_month(months) + 1,
            hour: time / 3600,
            minute: time / 60 % 60,
            second: time % 60,
            weekday: (days + 4).rem_euclid(7),
            day_of_year: days - day_number(year, 1, 1) + 1,
        }
    }

    /// The ISO 8601 year and week: those of the week's Thursday.
    pub fn iso_week(&self) -> (i64, i64) {
        let length_of = |year| days_before_year(year) - days_before_year(year - 1);
        let (year, thursday) = match self.day_of_year + 3 - (self.weekday + 6) % 7 {
            day @ ..=0 => (self.year - 1, day + length_of(self.year - 1)),
            day if day > length_of(self.year) => (self.year + 1, day - length_of(self.year)),
            day => (self.year, day),
        };
        (year, (thursday + 6) / 7)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #![proptest_config(crate::repeatable_cases())]

        #[test]
        fn agrees_with_jiff(seconds in -300_000_000_000i64..250_000_000_000) {
            let time = jiff::tz::TimeZone::UTC.to_datetime(jiff::Timestamp::from_second(seconds).unwrap());
            let (civil, week) = (Civil::at(seconds), time.date().iso_week_date());
            proptest::prop_assert_eq!((civil.year, civil.month, civil.day), (time.year().into(), time.month().into(), time.day().into()));
            proptest::prop_assert_eq!(civil.weekday, i64::from(time.weekday().to_sunday_zero_offset()));
            proptest::prop_assert_eq!(civil.iso_week(), (week.year().into(), week.week().into()));
        }
    }

    #[test]
    fn every_day_of_a_cycle_converts_back() {
        for days in 0..DAYS_PER_CYCLE {
            let civil = Civil::at(days * SECONDS_PER_DAY);
            assert!((1..=31).contains(&civil.day));
            assert_eq!(day_number(civil.year, civil.month, civil.day), days);
        }
    }
}
