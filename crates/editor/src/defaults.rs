//! The size, format and heading that a field gets when it is first placed.

use beryl_model::{Align, FieldDef, FieldRef, FieldUnit, Format, NumberStyle, Operation, Report};
use beryl_model::{Special, Twips};
use beryl_value::{Kind, currency_symbol};

/// Last words of names whose numbers identify things rather than count them.
const CODE_WORDS: &[&str] =
    &["id", "no", "nr", "num", "number", "code", "key", "year", "zip", "sku", "phone", "#"];
/// Names that are such a thing's number when they stand alone.
const NUMBERED: &[&str] =
    &["customer", "client", "account", "invoice", "supplier", "vendor", "kunde", "konto"];
const MONEY_WORDS: &[&str] = &["price", "amount", "cost", "sales", "revenue", "salary", "balance"];

/// What is known of a field's values without reading them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FieldShape {
    pub kind: Kind,
    /// Characters of text, or whole digits of a number.
    pub length: u32,
    pub decimals: u16,
    /// A number that names something, so is not grouped into thousands.
    pub is_code: bool,
    pub is_picture: bool,
    pub is_percent: bool,
    pub style: NumberStyle,
    /// The currency that its file gave it.
    pub symbol: Option<&'static str>,
    /// For a DateTime that has only midnights, how its date is written.
    pub date_pattern: Option<&'static str>,
}

impl FieldShape {
    pub fn of(report: &Report, field: &FieldRef) -> FieldShape {
        let plain = |kind, length| FieldShape {
            kind,
            length,
            decimals: 0,
            is_code: false,
            is_picture: false,
            is_percent: false,
            style: NumberStyle::Number,
            symbol: (kind == Kind::Currency).then(|| shared_symbol(report)).flatten(),
            date_pattern: None,
        };
        match field {
            FieldRef::Database { name, .. } => {
                report.field_def(field).map_or(plain(Kind::String, 16), |def| {
                    let words: Vec<_> =
                        words(name).iter().map(|word| word.to_lowercase()).collect();
                    let is_money = def.kind == Kind::Currency
                        || words.iter().any(|word| MONEY_WORDS.contains(&word.as_str()));
                    let decimals = u16::from(def.decimals).min(10);
                    let (style, decimals, more_digits) = match def.unit {
                        Some(FieldUnit::Percent) => {
                            (NumberStyle::Percent, decimals.saturating_sub(2).min(2), 4)
                        }
                        Some(FieldUnit::Hours) => (NumberStyle::Hours, 2, 0),
                        _ => (NumberStyle::Number, decimals, 0),
                    };
                    FieldShape {
                        kind: def.kind,
                        is_picture: def.binary,
                        length: if def.length == 0 {
                            10
                        } else {
                            def.length.saturating_add(more_digits)
                        },
                        decimals: if def.kind == Kind::Currency || (is_money && decimals == 1) {
                            decimals.max(2)
                        } else {
                            decimals
                        },
                        is_code: def.kind == Kind::Number
                            && decimals == 0
                            && def.unit.is_none()
                            && names_a_code(&words),
                        is_percent: false,
                        style,
                        symbol: own_symbol(def),
                        date_pattern: (def.kind == Kind::DateTime
                            && def.length == FieldDef::DATE_LENGTH)
                            .then_some(report.options.locale.0.date_pattern),
                    }
                })
            }
            FieldRef::RunningTotal(name) => {
                match report.running_total(name).map(|total| &total.summary) {
                    Some(summary @ FieldRef::Summary(_)) => FieldShape::of(report, summary),
                    _ => plain(Kind::Number, 7),
                }
            }
            FieldRef::Summary(summary) if summary.percent_of.is_some() => {
                FieldShape { decimals: 1, is_percent: true, ..plain(Kind::Number, 5) }
            }
            FieldRef::Parameter(name)
                if report.parameter(name).is_some_and(|found| !found.ty().is_scalar()) =>
            {
                plain(Kind::String, 32)
            }
            FieldRef::Formula(_) | FieldRef::Parameter(_) => {
                match crate::Kinds::new(report).of(field).unwrap_or(Kind::String) {
                    kind if kind.is_numeric() => FieldShape { decimals: 2, ..plain(kind, 7) },
                    kind => plain(kind, 20),
                }
            }
            FieldRef::Special(Special::PageNofM) => plain(Kind::String, 18),
            FieldRef::Special(special) => {
                plain(special.kind(), if special.kind() == Kind::String { 40 } else { 6 })
            }
            FieldRef::GroupName(level) => {
                let group = level
                    .checked_sub(1)
                    .and_then(|index| report.groups.get(index))
                    .map(|group| &group.field);
                let field = group.filter(|field| {
                    matches!(field, FieldRef::Database { .. } | FieldRef::Formula(_))
                });
                field.map_or(plain(Kind::String, 16), |field| FieldShape::of(report, field))
            }
            FieldRef::Summary(summary) => {
                let of = FieldShape::of(report, &summary.field);
                let kind = summary.operation.result(of.kind).unwrap_or(Kind::Number);
                let is_in_units =
                    matches!(summary.operation, Operation::Average | Operation::Median);
                match summary.operation {
                    Operation::Count | Operation::DistinctCount => plain(kind, 7),
                    Operation::Sum => {
                        FieldShape { length: of.length.saturating_add(4), is_code: false, ..of }
                    }
                    _ if kind.is_numeric() && summary.operation.result(Kind::String).is_none() => {
                        FieldShape {
                            kind,
                            length: of.length.saturating_add(2),
                            decimals: of.decimals.max(2),
                            style: if is_in_units { of.style } else { NumberStyle::Number },
                            symbol: of.symbol.filter(|_| kind == Kind::Currency),
                            ..plain(kind, 0)
                        }
                    }
                    _ => of,
                }
            }
        }
    }

    /// Sets only how the value is written.
    pub fn write_as(self, format: &mut Format) {
        if self.kind.is_numeric() {
            (format.decimals, format.thousands) = (self.decimals, !self.is_code);
        }
        self.write_unit(format);
        if self.is_percent || format.suffix == "%" {
            format.suffix = if self.is_percent { "%" } else { "" }.to_owned();
        }
        if let Some(pattern) = self.date_pattern {
            pattern.clone_into(&mut format.date_pattern);
        }
    }

    pub fn has_unit_of(self, other: FieldShape) -> bool {
        (self.symbol, self.style) == (other.symbol, other.style)
    }

    /// Puts its symbol and its style in place of those that another field left.
    pub fn write_unit(self, format: &mut Format) {
        if self.kind.is_numeric() {
            format.number_style = self.style;
        }
        if self.kind == Kind::Number && currency_symbol(&format.symbol).is_some() {
            format.symbol.clear();
        }
        self.keep_unit(format);
    }

    /// What the file says of the values outweighs a report's default format.
    pub fn keep_unit(self, format: &mut Format) {
        if let Some(symbol) = self.symbol {
            symbol.clone_into(&mut format.symbol);
        }
        if self.style != NumberStyle::Number {
            format.number_style = self.style;
        }
    }

    pub fn apply(self, format: &mut Format) {
        self.write_as(format);
        format.align = if self.is_code { Align::Left } else { Align::Default };
        format.can_grow = self.kind == Kind::String;
        if self.is_picture {
            format.markup = beryl_model::Markup::Picture;
        }
    }

    /// A line's bounds, made taller for a picture.
    pub fn fitted(self, line: beryl_model::Rect) -> beryl_model::Rect {
        if self.is_picture {
            beryl_model::Rect { height: line.height.max(line.width * 3 / 4), ..line }
        } else {
            line
        }
    }

    pub fn heading_align(self) -> Align {
        if self.kind.is_numeric() && !self.is_code { Align::Right } else { Align::Left }
    }

    /// Room for the longest number or date in bold, or for most of the text.
    pub fn width(self, size: f64) -> Twips {
        // In Arial a digit is 0.556 em and a mark is half of that.
        let digits = match self.kind {
            Kind::String if self.is_picture => return Twips::INCH,
            Kind::String => return text_width(self.length.clamp(4, 32) as usize, size),
            Kind::Boolean => 5.0,
            Kind::Date => 9.2,
            Kind::Time => 10.5,
            Kind::DateTime if self.date_pattern.is_some() => 9.2,
            Kind::DateTime => 20.0,
            Kind::Number | Kind::Currency => {
                let whole = self.length.min(40);
                let marks = if self.is_code { 0 } else { whole.saturating_sub(1) / 3 }
                    + u32::from(self.decimals > 0);
                let letters = self.symbol.map_or(1, |symbol| symbol.chars().count() as u32 * 3 / 2);
                let symbol = if self.kind == Kind::Currency { letters } else { 0 };
                f64::from(whole + u32::from(self.decimals) + symbol) + f64::from(marks) / 2.0 + 0.7
            }
        };
        on_grid(digits * 0.556 * size + 4.0)
    }
}

fn own_symbol(def: &FieldDef) -> Option<&'static str> {
    match &def.unit {
        Some(FieldUnit::Currency(symbol)) => currency_symbol(symbol),
        _ => None,
    }
}

/// The symbol of a report whose fields have only one, which its formulas then have too.
fn shared_symbol(report: &Report) -> Option<&'static str> {
    let mut symbols = report.tables.iter().flat_map(|table| &table.fields).filter_map(own_symbol);
    let first = symbols.next()?;
    symbols.all(|other| other == first).then_some(first)
}

/// Takes a name's words in lower case: `Customer No.`, `Kunden-Nr`, `Cust#`, `Nº de cliente`.
fn names_a_code(words: &[String]) -> bool {
    let (Some(first), Some(last)) = (words.first(), words.last()) else { return false };
    let last = last.trim_end_matches('.').rsplit(['-', '.']).next().unwrap_or_default();
    CODE_WORDS.contains(&last)
        || ["#", "nr", "nummer"].iter().any(|ending| last.ends_with(ending))
        || ["n°", "nº", "código", "code"].contains(&first.as_str())
        || (words.len() == 1 && NUMBERED.contains(&last))
}

/// Room for ordinary text of this many characters.
pub(crate) fn text_width(characters: usize, size: f64) -> Twips {
    // Short text has less chance to average out its wide letters.
    on_grid((characters as f64 * 0.5 + 1.2) * size)
}

fn on_grid(points: f64) -> Twips {
    Twips::from_points((points / 3.0).ceil() * 3.0)
}

/// The height that one line of a font needs.
pub(crate) fn line_height(size: f64) -> Twips {
    Twips::from_points((size * 1.25).ceil())
}

/// Splits `unit_price`, `unitPrice` and `OrderID` into their words.
fn words(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut previous = ' ';
    for letter in name.chars() {
        let separator = letter == '_' || letter.is_whitespace();
        if separator || (letter.is_uppercase() && previous.is_lowercase()) {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| !separator) {
            word.push(letter);
        }
        previous = letter;
    }
    words.retain(|word| !word.is_empty());
    words
}

/// A name as a person would write it: `unit_price` gives `Unit Price`. One with spaces is left as
/// it is.
pub(crate) fn title_case(name: &str) -> String {
    if name.contains(' ') && name.chars().any(char::is_uppercase) {
        return name.to_owned();
    }
    let capitalised = words(name).into_iter().map(|word| match word.as_str() {
        "id" | "Id" | "sku" | "url" | "vat" => word.to_uppercase(),
        _ => {
            word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
        }
    });
    Some(capitalised.collect::<Vec<_>>().join(" "))
        .filter(|title| !title.is_empty())
        .unwrap_or_else(|| name.to_owned())
}

/// The words over a field's column.
pub fn heading_text(field: &FieldRef) -> String {
    match field {
        FieldRef::Database { name, .. }
        | FieldRef::Formula(name)
        | FieldRef::RunningTotal(name) => title_case(name),
        FieldRef::Summary(summary) => {
            let share = summary.percent_of.map(|_| " (%)");
            let n = summary.n.map(|n| format!(" ({n})"));
            let operation = summary.operation.label();
            let field = heading_text(&summary.field);
            let condition = summary.condition.as_ref().map(|it| format!(", {}", heading_text(it)));
            let details = [n, condition, share.map(str::to_owned)].into_iter().flatten();
            match summary.operation {
                Operation::AtEnd => field,
                _ => format!("{operation} of {field}{}", details.collect::<String>()),
            }
        }
        _ => field.label(),
    }
}
