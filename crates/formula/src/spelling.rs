//! Writes a value or a field as the formula text that would give it.

use beryl_model::{Extent, FieldRef, Period, Report};
use beryl_value::{Date, Locale, Time, Value, decimal_from_f64};

/// What a summary's last argument calls each period.
pub(crate) const PERIODS: [(&str, Period); 12] = [
    ("by second", Period::Second),
    ("by minute", Period::Minute),
    ("by hour", Period::Hour),
    ("by AMPM", Period::HalfDay),
    ("biweekly", Period::TwoWeeks),
    ("semimonthly", Period::HalfMonth),
    ("daily", Period::Day),
    ("weekly", Period::Week),
    ("monthly", Period::Month),
    ("quarterly", Period::Quarter),
    ("semiannually", Period::HalfYear),
    ("annually", Period::Year),
];

/// False for the summaries that the language has no function for.
pub fn can_name(field: &FieldRef) -> bool {
    let FieldRef::Summary(summary) = field else { return true };
    let has_percent =
        || crate::functions::find(&format!("PercentOf{}", summary.operation.name())).is_some();
    let has_extent = !matches!(summary.extent, Extent::Shown | Extent::Hierarchy);
    has_extent && (summary.percent_of.is_none() || has_percent())
}

/// A field as a formula names it: a group goes by its field and period, not by its level.
pub fn field(report: &Report, field: &FieldRef) -> String {
    let group =
        |level: usize| {
            let group = report.groups.get(level.checked_sub(1)?)?;
            let period = PERIODS.iter().find(|(_, period)| Some(*period) == group.period);
            Some(period.map_or(group.field.to_string(), |(name, _)| {
                format!("{}, \"{name}\"", group.field)
            }))
        };
    match field {
        FieldRef::GroupName(level) => format!("GroupName({})", group(*level).unwrap_or_default()),
        FieldRef::Summary(summary) => {
            let fields = summary
                .n
                .iter()
                .map(u32::to_string)
                .chain([narrowed(summary)])
                .chain(summary.with.iter().map(FieldRef::to_string));
            let groups = summary.group.into_iter().chain(summary.percent_of).filter_map(group);
            let percent = if summary.percent_of.is_some() { "PercentOf" } else { "" };
            format!(
                "{percent}{}({})",
                summary.operation.name(),
                fields.chain(groups).collect::<Vec<_>>().join(", ")
            )
        }
        _ => field.to_string(),
    }
}

/// A summary's field, inside the functions that say which records count.
fn narrowed(summary: &beryl_model::Summary) -> String {
    let mut text = summary.field.to_string();
    if let Some(condition) = &summary.condition {
        text = format!("Where({text}, {condition})");
    }
    if !summary.once_for.is_empty() {
        text = once_for(&text, &summary.once_for);
    }
    match summary.extent {
        Extent::Page => format!("OnPage({text})"),
        Extent::BroughtForward => format!("BroughtForward({text})"),
        Extent::CarriedForward => format!("CarriedForward({text})"),
        Extent::All | Extent::Shown | Extent::Hierarchy => text,
    }
}

/// Makes the text of a summary's field count once for each value of a key.
pub fn once_for(field: &str, key: &[FieldRef]) -> String {
    let key: Vec<_> = key.iter().map(FieldRef::to_string).collect();
    format!("OnceFor({field}, {})", key.join(", "))
}

/// In Crystal syntax. A null, which has no spelling, is `null`.
pub fn literal(value: &Value) -> String {
    let date = |date: Date| {
        let (year, month, day) = date.ymd();
        format!("{year}, {month}, {day}")
    };
    let time = |time: Time| {
        let (hour, minute, second) = time.hms();
        format!("{hour}, {minute}, {second}")
    };
    match value {
        Value::Null => "null".to_owned(),
        Value::Number(number) => {
            match decimal_from_f64(*number).filter(|_| number.abs() > 1e-14 || *number == 0.0) {
                Some(decimal) => decimal.to_string(),
                None => format!("{number:e}"),
            }
        }
        Value::Currency(amount) if amount.is_sign_negative() => {
            format!("-${}", amount.abs().normalize())
        }
        Value::Currency(amount) => format!("${}", amount.normalize()),
        Value::String(text) => format!("\"{}\"", text.replace('"', "\"\"")),
        Value::Date(day) => format!("Date({})", date(*day)),
        Value::Time(clock) => format!("Time({})", time(*clock)),
        Value::DateTime(moment) => {
            format!("DateTime({}, {})", date(moment.date), time(moment.time))
        }
        Value::Array(items) => {
            format!("[{}]", items.iter().map(literal).collect::<Vec<_>>().join(", "))
        }
        Value::Range(range) => {
            let spell = |end: &Value| Value::from(literal(end));
            let (start, end) = (range.start.as_ref().map(spell), range.end.as_ref().map(spell));
            Value::Range(beryl_value::Range { start, end }.into()).to_text(&Locale::EN_US)
        }
        Value::Boolean(_) => value.to_text(&Locale::EN_US),
    }
}

/// As [`literal`], with a long string or array cut short.
pub fn abridged(value: &Value) -> String {
    const CHARACTERS: usize = 200;
    const ELEMENTS: usize = 12;
    match value {
        Value::String(text) if text.chars().nth(CHARACTERS).is_some() => {
            format!("{}…", literal(&text.chars().take(CHARACTERS).collect::<String>().into()))
        }
        Value::Array(items) => {
            let shown: Vec<_> = items.iter().take(ELEMENTS).map(abridged).collect();
            let more = if items.len() > ELEMENTS {
                format!(", … {} in all", items.len())
            } else {
                String::new()
            };
            format!("[{}{more}]", shown.join(", "))
        }
        _ => literal(value),
    }
}
