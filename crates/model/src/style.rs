//! The values of format properties. Their numbers are those of Crystal's `cr...` constants.

use std::fmt;
use std::str::FromStr;

use beryl_value::{Negative, Value};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::ParseError;
use crate::property::{Choice, Control, Setting};

/// An opaque colour, written `#rrggbb`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
pub struct Color(pub u8, pub u8, pub u8);

impl Color {
    pub const BLACK: Color = Color(0, 0, 0);
    pub const WHITE: Color = Color(255, 255, 255);

    /// As formulas hold it: red + 256 × green + 65,536 × blue.
    pub fn number(self) -> f64 {
        f64::from(u32::from_le_bytes([self.0, self.1, self.2, 0]))
    }

    /// `None` for `crNoColor` and anything else that is no colour.
    pub fn from_number(number: f64) -> Option<Color> {
        let [red, green, blue, _] = (number as u32).to_le_bytes();
        (0.0..16_777_216.0).contains(&number).then_some(Color(red, green, blue))
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0, self.1, self.2)
    }
}

impl FromStr for Color {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Color, ParseError> {
        let digits = text
            .strip_prefix('#')
            .filter(|hex| hex.len() == 6 && hex.bytes().all(|b| b.is_ascii_hexdigit()));
        let number = digits.and_then(|hex| u32::from_str_radix(hex, 16).ok());
        let [_, red, green, blue] =
            number.ok_or_else(|| ParseError::Color(text.to_owned()))?.to_be_bytes();
        Ok(Color(red, green, blue))
    }
}

impl TryFrom<String> for Color {
    type Error = ParseError;

    fn try_from(text: String) -> Result<Color, ParseError> {
        text.parse()
    }
}

impl From<Color> for String {
    fn from(color: Color) -> String {
        color.to_string()
    }
}

/// Declares an enum that is a property's value: each member has Crystal's number and constant, and
/// a label.
macro_rules! choices {
    ($name:ident {$(
        $(#[$attribute:meta])*
        $member:ident = $number:literal, $constant:literal, $label:literal;
    )*}) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
        #[serde(rename_all = "snake_case")]
        pub enum $name { $($(#[$attribute])* $member = $number,)* }

        impl Setting for $name {
            const CONTROL: Control =
                Control::Choice(&[$(Choice { number: $number, constant: $constant, label: $label },)*]);

            fn to_value(&self) -> Value {
                Value::from(*self)
            }

            fn from_value(value: &Value) -> Option<Self> {
                match value.as_f64()? as i64 {
                    $($number => Some($name::$member),)*
                    _ => None,
                }
            }
        }

        impl From<$name> for Value {
            fn from(choice: $name) -> Value {
                Value::Number(f64::from(choice as u8))
            }
        }
    };
}

choices!(FontStyle {
    #[default]
    Regular = 0, "crRegular", "Regular";
    Bold = 1, "crBold", "Bold";
    Italic = 2, "crItalic", "Italic";
    BoldItalic = 3, "crBoldItalic", "Bold italic";
});

choices!(Align {
    /// Right for numbers, left for everything else.
    #[default]
    Default = 0, "crDefaultHorAligned", "By type";
    Left = 1, "crLeftAligned", "Left";
    Center = 2, "crCenteredHorizontally", "Centre";
    Right = 3, "crRightAligned", "Right";
    Justified = 4, "crJustified", "Justified";
});

choices!(VerticalAlign {
    #[default]
    Top = 0, "crTopAligned", "Top";
    Middle = 1, "crCenteredVertically", "Middle";
    Bottom = 2, "crBottomAligned", "Bottom";
});

choices!(Symbology {
    #[default]
    None = 0, "crNoBarcode", "None";
    Code39 = 1, "crCode39", "Code 39";
    Code128 = 2, "crCode128", "Code 128";
    Ean13 = 3, "crEan13", "EAN-13";
    UpcA = 4, "crUpcA", "UPC-A";
    Itf = 5, "crItf", "ITF (Interleaved 2 of 5)";
    Qr = 6, "crQrCode", "QR";
    DataMatrix = 7, "crDataMatrix", "Data Matrix";
    Pdf417 = 8, "crPdf417", "PDF417";
});

choices!(Orientation {
    #[default]
    Default = 0, "crDefaultOrientation", "As the report";
    Portrait = 1, "crPortrait", "Portrait";
    Landscape = 2, "crLandscape", "Landscape";
});

choices!(LineStyle {
    #[default]
    None = 0, "crNoLine", "None";
    Single = 1, "crSingleLine", "Single";
    Double = 2, "crDoubleLine", "Double";
    Dashed = 3, "crDashedLine", "Dashed";
    Dotted = 4, "crDottedLine", "Dotted";
});

choices!(NegativeStyle {
    Unsigned = 0, "crNoNegativeSign", "123";
    #[default]
    LeadingMinus = 1, "crLeadingMinus", "-123";
    TrailingMinus = 2, "crTrailingMinus", "123-";
    Brackets = 3, "crBracketedNegatives", "(123)";
});

choices!(Rounding {
    #[default]
    Decimals = 0, "crToDecimals", "To its decimals";
    TenThousandth = 7, "crToTenThousandth", "0.0001";
    Thousandth = 8, "crToThousandth", "0.001";
    Hundredth = 9, "crToHundredth", "0.01";
    Tenth = 10, "crToTenth", "0.1";
    Unit = 11, "crToUnit", "1";
    Ten = 12, "crToTen", "10";
    Hundred = 13, "crToHundred", "100";
    Thousand = 14, "crToThousand", "1,000";
    TenThousand = 15, "crToTenThousand", "10,000";
    HundredThousand = 16, "crToHundredThousand", "100,000";
    Million = 17, "crToMillion", "1,000,000";
});

choices!(NumberStyle {
    #[default]
    Number = 0, "crPlainNumber", "Number";
    Percent = 1, "crPercentage", "Percentage";
    Hours = 2, "crHoursAndMinutes", "Hours, as 37:30";
});

choices!(SymbolPlace {
    #[default]
    Locale = 0, "crLocaleSymbolPlace", "As the locale";
    Before = 1, "crSymbolBefore", "$123";
    After = 2, "crSymbolAfter", "123 $";
    Fixed = 3, "crSymbolFixed", "At the left edge";
    Nowhere = 4, "crSymbolNowhere", "No symbol";
});

choices!(PictureFit {
    #[default]
    Stretch = 0, "crStretchPicture", "Stretch";
    Fit = 1, "crFitPicture", "Fit inside";
    Fill = 2, "crFillPicture", "Fill and trim";
});

choices!(Markup {
    #[default]
    None = 0, "crUninterpretedText", "Plain text";
    Rtf = 1, "crRTFText", "RTF";
    Html = 2, "crHTMLText", "HTML";
    /// A picture's location, as for a picture object. Blob fields hold theirs as a `data:` URL.
    Picture = 3, "crPictureText", "A picture";
});

choices!(BooleanStyle {
    #[default]
    TrueFalse = 0, "crTrueOrFalse", "True or False";
    TF = 1, "crTOrF", "T or F";
    YesNo = 2, "crYesOrNo", "Yes or No";
    YN = 3, "crYOrN", "Y or N";
    OneZero = 4, "crOneOrZero", "1 or 0";
});

impl FontStyle {
    pub fn new(bold: bool, italic: bool) -> FontStyle {
        match (bold, italic) {
            (false, false) => FontStyle::Regular,
            (true, false) => FontStyle::Bold,
            (false, true) => FontStyle::Italic,
            (true, true) => FontStyle::BoldItalic,
        }
    }

    pub fn is_bold(self) -> bool {
        matches!(self, FontStyle::Bold | FontStyle::BoldItalic)
    }

    pub fn is_italic(self) -> bool {
        matches!(self, FontStyle::Italic | FontStyle::BoldItalic)
    }
}

impl BooleanStyle {
    pub fn text(self, flag: bool, words: &beryl_words::Catalogue) -> &str {
        let word = match (self, flag) {
            (BooleanStyle::TrueFalse | BooleanStyle::TF, true) => words.text("True"),
            (BooleanStyle::TrueFalse | BooleanStyle::TF, false) => words.text("False"),
            (BooleanStyle::YesNo | BooleanStyle::YN, true) => words.text("Yes"),
            (BooleanStyle::YesNo | BooleanStyle::YN, false) => words.text("No"),
            (BooleanStyle::OneZero, true) => "1",
            (BooleanStyle::OneZero, false) => "0",
        };
        match self {
            BooleanStyle::TF | BooleanStyle::YN => &word[..word.ceil_char_boundary(1)],
            BooleanStyle::TrueFalse | BooleanStyle::YesNo | BooleanStyle::OneZero => word,
        }
    }
}

impl From<NegativeStyle> for Negative {
    fn from(style: NegativeStyle) -> Negative {
        match style {
            NegativeStyle::Unsigned => Negative::Unsigned,
            NegativeStyle::LeadingMinus => Negative::LeadingMinus,
            NegativeStyle::TrailingMinus => Negative::TrailingMinus,
            NegativeStyle::Brackets => Negative::Brackets,
        }
    }
}
