//! Calendar arithmetic and the text of values.
#![cfg(test)]

use beryl_value::*;

const US: &Locale = &Locale::EN_US;

fn number(value: f64, format: NumberFormat) -> String {
    let mut out = String::new();
    write_number(&mut out, value, &format);
    out
}

fn places(decimals: u8) -> NumberFormat<'static> {
    NumberFormat { decimals, ..NumberFormat::number(US) }
}

#[test]
fn days_match_spreadsheet_serial_numbers() {
    for (ymd, serial) in [
        ((1899, 12, 30), 0),
        ((1900, 3, 1), 61),
        ((1970, 1, 1), 25_569),
        ((9999, 12, 31), 2_958_465),
    ] {
        assert_eq!(Date::from_ymd(ymd.0, ymd.1, ymd.2).unwrap().days(), serial);
    }
    assert_eq!(Date::from_ymd(1, 1, 1), Some(Date::MIN));
    assert_eq!(Date::from_ymd(2011, 3, 5).unwrap().weekday(), 7);
    assert_eq!(Date::from_ymd(1900, 2, 29), None);
    assert_eq!(Date::MAX.add_days(1), None);
}

#[test]
fn every_day_follows_the_one_before() {
    let mut expected = (1, 1, 1);
    for days in Date::MIN.days()..=Date::MAX.days() {
        assert_eq!(Date::from_days(days.into()).unwrap().ymd(), expected);
        let (year, month, day) = expected;
        expected = match (month, day == Date::days_in_month(year, month)) {
            (12, true) => (year + 1, 1, 1),
            (_, true) => (year, month + 1, 1),
            _ => (year, month, day + 1),
        };
    }
}

#[test]
fn halves_round_away_from_zero_on_decimal_digits() {
    assert_eq!(number(1.105, places(2)), "1.11");
    assert_eq!(number(1.2345, places(3)), "1.235");
    assert_eq!(number(-2.5, places(0)), "-3");
    assert_eq!(number(0.004_999_999_999_999, places(2)), "0.00");
    assert_eq!(number(-0.001, places(2)), "0.00");
    assert_eq!(number(123_456_789_012.345, places(2)), "123,456,789,012.35");
    assert_eq!(number(1e20, places(1)), "100,000,000,000,000,000,000.0");
    assert_eq!(number(0.1, places(18)), "0.100000000000000000");
}

#[test]
fn signs_go_outside_the_symbol() {
    let money = NumberFormat::currency(US);
    assert_eq!(number(-1234.5, money), "-$1,234.50");
    assert_eq!(
        number(-1234.5, NumberFormat { negative: Negative::Brackets, ..money }),
        "($1,234.50)"
    );
    assert_eq!(
        Value::Currency(Decimal::MAX).to_text(US),
        "$79,228,162,514,264,337,593,543,950,335.00"
    );
}

#[test]
fn floats_become_the_decimals_they_stand_for() {
    assert_eq!(decimal_from_f64(0.1 + 0.2).unwrap().to_string(), "0.3");
    assert_eq!(decimal_from_f64(9_007_199_254_740_991.0).unwrap().to_string(), "9007199254740991");
    assert_eq!(decimal_from_f64(1e40), None);
    assert_eq!(decimal_from_f64(f64::NAN), None);
}

#[test]
fn patterns_fill_in_dates_and_times() {
    let text = |date, time, pattern| {
        let mut out = String::new();
        write_date_time(&mut out, date, time, pattern, US);
        out
    };
    let date = Date::from_ymd(2011, 3, 5).unwrap();
    let time = Time::from_hms(0, 5, 9).unwrap();
    assert_eq!(text(date, time, "dddd, MMM d yy 'at' h:mm tt"), "Saturday, Mar 5 11 at 12:05 AM");
    assert_eq!(text(date, time, "yyyy-MM-dd HH:mm:ss"), "2011-03-05 00:05:09");
    assert_eq!(text(Date::EMPTY, Time::EMPTY, "M/d/yyyy"), "");
}

#[test]
fn a_float_keeps_the_fifteen_digits_that_rust_prints() {
    for index in 1..20_000 {
        let number = f64::from(index).sin() * 10f64.powi(index % 17 - 4);
        let printed = beryl_value::Decimal::from_scientific(&format!("{number:.14e}")).ok();
        assert_eq!(beryl_value::decimal_from_f64(number), printed, "{number}");
    }
}

#[test]
fn locales_write_as_their_countries_do() {
    let date = Date::from_ymd(2026, 3, 4).unwrap();
    for (tag, money, short, long) in [
        ("de-DE", "-1.234.567,50 €", "04.03.2026", "4. März 2026"),
        ("fr_FR", "-1 234 567,50 €", "04/03/2026", "4 mars 2026"),
        ("en_IN", "-₹12,34,567.50", "4/3/2026", "4 March 2026"),
        ("pt_BR", "-R$ 1.234.567,50", "04/03/2026", "4 de março de 2026"),
        ("pl_PL", "-1 234 567,50 zł", "4.03.2026", "4 marca 2026"),
        ("zh_CN", "-¥1,234,567.50", "2026/3/4", "2026年3月4日"),
    ] {
        let locale = Locale::find(tag).unwrap();
        let mut spelt = String::new();
        write_date_time(&mut spelt, date, Time::EMPTY, locale.long_date_pattern, locale);
        let amount =
            Value::Currency(Decimal::new(-12_345_675, 1)).to_text(locale).replace('\u{a0}', " ");
        assert_eq!([&*amount, &Value::Date(date).to_text(locale), &spelt], [money, short, long]);
    }
    let mut alone = String::new();
    write_date_time(&mut alone, date, Time::EMPTY, "MMMM yyyy", Locale::find("pl_PL").unwrap());
    assert_eq!(alone, "marzec 2026");
}
