//! Walks the calendar day by day, and picks monthly billing dates that fit short months.

#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
struct Date(i32, u8, u8);

fn month_length(year: i32, month: u8) -> u8 {
    match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl Date {
    #[coro::coroutine(yield = Self)]
    fn until(self, end: Self) {
        'calendar: for year in self.0.. {
            for month in 1..=12 {
                for day in 1..=month_length(year, month) {
                    let date = Self(year, month, day);
                    if date >= end {
                        break 'calendar;
                    } else if date >= self {
                        yield_!(date);
                    }
                }
            }
        }
    }

    #[coro::coroutine(yield = Self)]
    fn monthly(self) {
        let Self(mut year, mut month, day) = self;
        loop {
            yield_!(Self(year, month, day.min(month_length(year, month))));
            (year, month) = match month {
                12 => (year + 1, 1),
                _ => (year, month + 1),
            };
        }
    }
}

#[test]
fn works() {
    let days: Vec<_> = Date(2024, 2, 28).until(Date(2024, 3, 2)).collect();
    assert_eq!(
        days,
        [Date(2024, 2, 28), Date(2024, 2, 29), Date(2024, 3, 1)]
    );
    assert_eq!(Date(1970, 1, 1).until(Date(2000, 1, 1)).count(), 10_957);
    assert_eq!(Date(1900, 1, 1).until(Date(1901, 1, 1)).count(), 365);
    assert_eq!(Date(2024, 5, 5).until(Date(2020, 1, 1)).next(), None);

    let due: Vec<_> = Date(2023, 12, 31).monthly().take(3).collect();
    assert_eq!(
        due,
        [Date(2023, 12, 31), Date(2024, 1, 31), Date(2024, 2, 29)]
    );
    assert_eq!(
        Date(2023, 12, 31).monthly().nth(14),
        Some(Date(2025, 2, 28))
    );
}
