//! The property tables. A row here appears in the inspector, can be set by a formula, and is saved.

use crate::property::properties;
use crate::{Align, BooleanStyle, Color, Control, FontStyle, LineStyle, NegativeStyle, Twips, VerticalAlign};
use crate::{AreaKind, Orientation};

properties! {
    /// How an object looks. Each kind of object uses the categories that suit it.
    Format, Property {
        Font font: String = "Arial".to_owned(), "Font", Font, Control::FontName;
        /// In points.
        Size size: f64 = 10.0, "Size", Font, Control::Number { min: 1.0, max: 500.0, step: 0.5 };
        Style style: FontStyle = FontStyle::Regular, "Style", Font;
        Color color: Color = Color::BLACK, "Colour", Font;
        Underline underline: bool = false, "Underline", Font;
        Strikeout strikeout: bool = false, "Strikeout", Font;

        Align align: Align = Align::Default, "Alignment", Paragraph;
        VerticalAlign vertical_align: VerticalAlign = VerticalAlign::Top, "Vertical", Paragraph;
        /// Space kept clear inside the left and right edges.
        Padding padding: Twips = Twips::ZERO, "Padding", Paragraph;
        /// The object, and its section, grow to hold all of the text.
        CanGrow can_grow: bool = false, "Can grow", Paragraph;
        /// The most lines that Can Grow gives; 0 for no limit.
        MaxLines max_lines: u16 = 0, "Line limit", Paragraph;

        Decimals decimals: u16 = 2, "Decimals", Number, Control::Number { min: 0.0, max: 10.0, step: 1.0 };
        Thousands thousands: bool = true, "Thousands separator", Number;
        Negatives negatives: NegativeStyle = NegativeStyle::LeadingMinus, "Negatives", Number;
        /// Written before the digits. When it is empty, Currency values have the locale's symbol.
        Symbol symbol: String = String::new(), "Currency symbol", Number;
        /// Written after the digits, such as `%`. It replaces the locale's currency symbol.
        Suffix suffix: String = String::new(), "Suffix", Number;
        SuppressIfZero suppress_if_zero: bool = false, "Suppress if zero", Number;

        /// A `ToText` pattern for dates and times; empty for the locale's.
        DatePattern date_pattern: String = String::new(), "Pattern", Date, Control::DatePattern;

        BooleanStyle boolean_style: BooleanStyle = BooleanStyle::TrueFalse, "Boolean text", Boolean;

        /// Nothing prints when the value is that of the record before, on the same page and in the same group.
        SuppressIfDuplicated suppress_if_duplicated: bool = false, "Suppress if duplicated", Field;
        /// Printed in place of the value, unless it is empty. It is most useful as a formula.
        DisplayString display_string: String = String::new(), "Display string", Field;

        BorderTop border_top: LineStyle = LineStyle::None, "Top", Border;
        BorderBottom border_bottom: LineStyle = LineStyle::None, "Bottom", Border;
        BorderLeft border_left: LineStyle = LineStyle::None, "Left", Border;
        BorderRight border_right: LineStyle = LineStyle::None, "Right", Border;
        BorderColor border_color: Color = Color::BLACK, "Border colour", Border;
        BorderWidth border_width: Twips = Twips(10), "Border width", Border;

        LineStyle line_style: LineStyle = LineStyle::Single, "Line style", Line;
        LineColor line_color: Color = Color::BLACK, "Line colour", Line;
        LineWidth line_width: Twips = Twips(20), "Line width", Line;

        /// Half the shorter side, or more, makes the ends of a box round.
        CornerRadius corner_radius: Twips = Twips::ZERO, "Corner radius", Corners, Control::Length { max: Twips(14_400) };

        Background background: Option<Color> = None, "Background", Fill;
        Shadow shadow: bool = false, "Drop shadow", Fill;

        Suppress suppress: bool = false, "Suppress", Common;
    }
}

properties! {
    /// The Section Expert's options.
    SectionFormat, SectionProperty {
        Suppress suppress: bool = false, "Suppress", Section;
        /// The section takes no room when none of its objects prints anything.
        SuppressIfBlank suppress_if_blank: bool = false, "Suppress blank section", Section;
        NewPageBefore new_page_before: bool = false, "New page before", Section;
        NewPageAfter new_page_after: bool = false, "New page after", Section;
        /// Ends the page once the section has printed this many times on it; 0 for no limit.
        NewPageAfterCount new_page_after_count: u16 = 0, "Most on a page", Section;
        /// The next page is page 1, and the total page count begins again.
        ResetPageNumberAfter reset_page_number_after: bool = false, "Reset page number after", Section;
        /// A section that does not fit moves to the next page whole, instead of splitting between lines.
        KeepTogether keep_together: bool = true, "Keep together", Section;
        PrintAtBottom print_at_bottom: bool = false, "Print at bottom of page", Section;
        /// What follows prints over the section: after a header, up to its footer; otherwise the rest of its area.
        Underlay underlay: bool = false, "Underlay following sections", Section;
        /// A page footer that a formula suppresses gives its room to the records.
        ReserveMinimum reserve_minimum: bool = true, "Reserve minimum page footer", Section;
        /// The page footer prints straight after the last section of the page.
        Clamp clamp: bool = false, "Clamp page footer", Section;
        Orientation orientation: Orientation = Orientation::Default, "Orientation", Section;
        Background background: Option<Color> = None, "Background", Section;
    }
}

impl SectionProperty {
    /// Whether the option means anything in an area. Layout ignores it elsewhere.
    pub fn applies_to(self, area: AreaKind) -> bool {
        use SectionProperty::*;
        match self {
            Suppress | SuppressIfBlank | Background => true,
            NewPageAfterCount => matches!(area, AreaKind::Details | AreaKind::GroupFooter(_)),
            Underlay => area != AreaKind::PageFooter,
            ReserveMinimum | Clamp => area == AreaKind::PageFooter,
            // Page headers and footers are outside the flow of records.
            _ => !area.is_page_area(),
        }
    }
}
