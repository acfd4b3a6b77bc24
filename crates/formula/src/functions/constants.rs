//! The named constants. Those for a property's choices come from the model's property tables.

use std::sync::LazyLock;

use beryl_model::{Color, Control, Format, Properties, SectionFormat};
use beryl_value::Value;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constant {
    pub name: &'static str,
    pub number: f64,
    pub family: &'static str,
}

const COLOURS: [(&str, Color); 18] = [
    ("crBlack", Color(0, 0, 0)),
    ("crMaroon", Color(128, 0, 0)),
    ("crGreen", Color(0, 128, 0)),
    ("crOlive", Color(128, 128, 0)),
    ("crNavy", Color(0, 0, 128)),
    ("crPurple", Color(128, 0, 128)),
    ("crTeal", Color(0, 128, 128)),
    ("crGray", Color(128, 128, 128)),
    ("crSilver", Color(192, 192, 192)),
    ("crRed", Color(255, 0, 0)),
    ("crLime", Color(0, 255, 0)),
    ("crYellow", Color(255, 255, 0)),
    ("crBlue", Color(0, 0, 255)),
    ("crFuchsia", Color(255, 0, 255)),
    ("crAqua", Color(0, 255, 255)),
    ("crMagenta", Color(255, 0, 255)),
    ("crCyan", Color(0, 255, 255)),
    ("crWhite", Color(255, 255, 255)),
];

/// A family, the number of its first name, and names that count up from there.
const COUNTED: &[(&str, i8, &str)] = &[
    ("Colours", -1, "crNoColor"),
    ("Group orders", 0, "crAscendingOrder crDescendingOrder crOriginalOrder"),
    (
        "Calendar",
        0,
        "crUseSystem crSunday crMonday crTuesday crWednesday crThursday crFriday crSaturday",
    ),
    ("Calendar", 1, "crFirstJan1 crFirstFourDays crFirstFullWeek"),
    ("Date styles", 0, "crYearMonthDay crDayMonthYear crMonthDayYear"),
    ("Date styles", 0, "crShortYear crLongYear crNoYear"),
    ("Date styles", 0, "crNumericMonth crLeadingZeroMonth crShortMonth crLongMonth crNoMonth"),
    ("Date styles", 0, "crNumericDay crLeadingZeroDay crNoDay"),
    ("Date styles", 0, "crShortDayOfWeek crLongDayOfWeek crNoDayOfWeek"),
    ("Date styles", 0, "crDateThenTime crTimeThenDate crDateOnly crTimeOnly"),
    ("Date styles", 0, "crTwelveHour crTwentyFourHour"),
    ("Number styles", 0, "crNoCurrencySymbol crFixedCurrencySymbol crFloatingCurrencySymbol"),
    ("Number styles", 0, "crLeadingCurrencyInsideNegative crLeadingCurrencyOutsideNegative"),
    ("Number styles", 2, "crTrailingCurrencyInsideNegative crTrailingCurrencyOutsideNegative"),
];

/// Each is half a point, or ten twips, wider than the last.
const LINE_WIDTHS: &str = "crHairLine crHalfPointLine crOnePointLine crOneAndHalfPointLine crTwoPointLine \
     crTwoAndHalfPointLine crThreePointLine crThreeAndHalfPointLine";

fn choices<P: Properties>() -> impl Iterator<Item = Constant> {
    let tables = P::ALL.iter().filter_map(|&key| {
        if let Control::Choice(table) = P::info(key).control { Some(table) } else { None }
    });
    tables.flatten().map(|choice| Constant {
        name: choice.constant,
        number: choice.number.into(),
        family: "Format choices",
    })
}

/// Each once.
pub fn constants() -> impl Iterator<Item = Constant> {
    let colours = COLOURS.into_iter().map(|(name, colour)| Constant {
        name,
        number: colour.number(),
        family: "Colours",
    });
    let counted = COUNTED.iter().flat_map(|&(family, first, names)| {
        names.split(' ').zip(first..).map(move |(name, number)| Constant {
            name,
            number: number.into(),
            family,
        })
    });
    let widths = LINE_WIDTHS.split(' ').zip(0..).map(|(name, halves)| Constant {
        name,
        number: f64::from(halves * 10).max(1.0),
        family: "Line widths",
    });
    let pi = Constant { name: "crPi", number: std::f64::consts::PI, family: "Maths" };
    let mut seen = std::collections::HashSet::new();
    let all = colours
        .chain(counted)
        .chain(widths)
        .chain(choices::<Format>())
        .chain(choices::<SectionFormat>())
        .chain([pi]);
    all.filter(move |constant| seen.insert(constant.name))
}

/// The `cr` can be left off. `Yes` and `No` are Booleans.
pub fn constant(name: &str) -> Option<Value> {
    let is = |other: &str| other.eq_ignore_ascii_case(name);
    if is("Yes") || is("No") {
        return Some(is("Yes").into());
    }
    static ALL: LazyLock<Vec<Constant>> = LazyLock::new(|| constants().collect());
    ALL.iter()
        .find(|constant| is(constant.name) || is(&constant.name[2..]))
        .map(|constant| constant.number.into())
}

/// The colour that a constant such as `crTeal` stands for.
pub fn named_color(name: &str) -> Option<Color> {
    COLOURS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, color)| *color)
}
