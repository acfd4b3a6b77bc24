//! The property tables. A row here appears in the inspector, can be set by a formula, and is saved.

use crate::property::properties;
use crate::{
    Align, BooleanStyle, Color, Control, FontStyle, LineStyle, NegativeStyle, Twips, VerticalAlign,
};
use crate::{
    AreaKind, Markup, NumberStyle, Orientation, PictureFit, Rect, Rounding, SymbolPlace, Symbology,
};

const PERCENT: Control = Control::Number { min: 0.0, max: 99.0, step: 1.0 };
const INDENT: Control = Control::Length { max: Twips(14_400) };
const SHIFT: Control = Control::Number { min: -288_000.0, max: 288_000.0, step: 20.0 };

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
        /// Text that would be cut off is set smaller, down to half its size. Can Grow overrides it.
        ShrinkToFit shrink_to_fit: bool = false, "Shrink to fit", Paragraph;

        /// A multiple of the font's own.
        LineSpacing line_spacing: f64 = 1.0, "Line spacing", Spacing,
            Control::Number { min: 0.5, max: 10.0, step: 0.1 };
        /// Added after each character.
        LetterSpacing letter_spacing: Twips = Twips::ZERO, "Letter spacing", Spacing;
        /// Of each paragraph's first line, in place of the start indent. Less than that, it hangs.
        FirstIndent first_indent: Twips = Twips::ZERO, "First line", Spacing, INDENT;
        /// Of the other lines, from the side where reading starts.
        StartIndent start_indent: Twips = Twips::ZERO, "Other lines", Spacing, INDENT;
        EndIndent end_indent: Twips = Twips::ZERO, "End indent", Spacing, INDENT;
        /// In points, such as `72, 200 center, 300 decimal, 400 right`. After the last there is one
        /// every 36.
        TabStops tab_stops: String = String::new(), "Tab stops (pt)", Spacing;
        /// In degrees against the clock, to the nearest quarter turn. Turned text does not grow.
        Rotation rotation: u16 = 0, "Rotation", Spacing, Control::Number { min: 0.0, max: 270.0, step: 90.0 };
        /// A line that its embedded fields leave blank is closed up, and so is the space after a
        /// blank field.
        SuppressBlankLines suppress_blank_lines: bool = false, "Close up blank field lines", Spacing;

        Decimals decimals: u16 = 2, "Decimals", Number, Control::Number { min: 0.0, max: 10.0, step: 1.0 };
        Thousands thousands: bool = true, "Thousands separator", Number;
        Negatives negatives: NegativeStyle = NegativeStyle::LeadingMinus, "Negatives", Number;
        /// Written before the digits. When it is empty, Currency values have the locale's symbol.
        Symbol symbol: String = String::new(), "Currency symbol", Number;
        /// Written after the digits, such as `%`. It replaces the locale's currency symbol.
        Suffix suffix: String = String::new(), "Suffix", Number;
        SuppressIfZero suppress_if_zero: bool = false, "Suppress if zero", Number;
        /// Brackets for negatives, a dash for zero, the symbol at the left edge, and digits that
        /// line up.
        Accounting accounting: bool = false, "Accounting", Number;

        /// As a percentage, 0.05 prints as 5%. As hours, 37.5 prints as 37:30.
        NumberStyle number_style: NumberStyle = NumberStyle::Number, "Show as", Digits;
        SymbolPlace symbol_place: SymbolPlace = SymbolPlace::Locale, "Symbol place", Digits;
        Rounding rounding: Rounding = Rounding::Decimals, "Round to", Digits;
        /// Empty for the locale's.
        DecimalMark decimal_mark: String = String::new(), "Decimal mark", Digits;
        /// Empty for the locale's.
        ThousandsMark thousands_mark: String = String::new(), "Thousands mark", Digits;
        /// Printed in place of zero, unless it is empty.
        ZeroText zero_text: String = String::new(), "Show zero as", Digits;
        LeadingZero leading_zero: bool = true, "Leading zero", Digits;
        ReverseSign reverse_sign: bool = false, "Reverse sign", Digits;

        /// A `ToText` pattern for dates and times; empty for the locale's.
        DatePattern date_pattern: String = String::new(), "Pattern", Date, Control::DatePattern;

        BooleanStyle boolean_style: BooleanStyle = BooleanStyle::TrueFalse, "Boolean text", Boolean;

        /// Nothing prints when the value is that of the record before, on the same page and in the
        /// same group.
        SuppressIfDuplicated suppress_if_duplicated: bool = false, "Suppress if duplicated", Field;
        /// Printed in place of the value, unless it is empty. It is most useful as a formula.
        DisplayString display_string: String = String::new(), "Display string", Field;
        Markup markup: Markup = Markup::None, "Read as", Field;
        /// The value is a web or e-mail address, and a click goes there.
        LinkToValue link_to_value: bool = false, "Link to its value", Field;

        /// The object prints as a barcode of its text, in its colour, and as large as fits.
        Barcode barcode: Symbology = Symbology::None, "Symbology", Barcode;
        /// Under the bars, for the symbologies that have bars.
        BarcodeText barcode_text: bool = true, "Print the text", Barcode;

        /// Shown in place of the object's own: a `data:` URL, or a path whose file name is one of
        /// the report's pictures.
        PictureLocation picture_location: String = String::new(), "Location", Picture;
        PictureFit picture_fit: PictureFit = PictureFit::Stretch, "Scaling", Picture;
        /// In percent of the picture, as are the other three.
        CropLeft crop_left: f64 = 0.0, "Crop left %", Picture, PERCENT;
        CropRight crop_right: f64 = 0.0, "Crop right %", Picture, PERCENT;
        CropTop crop_top: f64 = 0.0, "Crop top %", Picture, PERCENT;
        CropBottom crop_bottom: f64 = 0.0, "Crop bottom %", Picture, PERCENT;

        /// A web address, or an e-mail address.
        Hyperlink hyperlink: String = String::new(), "Hyperlink", Link;
        /// Shown in the preview when the pointer rests on the object.
        ToolTip tool_tip: String = String::new(), "Tool tip", Link;

        /// What a screen reader says in place of it. A chart or a map that has none describes
        /// itself.
        AltText alt_text: String = String::new(), "Alternative text", Description;
        /// It says nothing that the text does not, so a screen reader skips it.
        Decorative decorative: bool = false, "Decorative", Description;

        BorderTop border_top: LineStyle = LineStyle::None, "Top", Border;
        BorderBottom border_bottom: LineStyle = LineStyle::None, "Bottom", Border;
        BorderLeft border_left: LineStyle = LineStyle::None, "Left", Border;
        BorderRight border_right: LineStyle = LineStyle::None, "Right", Border;
        BorderColor border_color: Color = Color::BLACK, "Border colour", Border;
        BorderWidth border_width: Twips = Twips(10), "Border width", Border;
        /// The border and the background are only as wide as the text.
        TightBorder tight_border: bool = false, "Tight around the text", Border;

        LineStyle line_style: LineStyle = LineStyle::Single, "Line style", Line;
        LineColor line_color: Color = Color::BLACK, "Line colour", Line;
        LineWidth line_width: Twips = Twips(20), "Line width", Line;

        /// Half the shorter side, or more, makes the ends of a box round.
        CornerRadius corner_radius: Twips = Twips::ZERO, "Corner radius", Corners,
            Control::Length { max: Twips(14_400) };

        Background background: Option<Color> = None, "Background", Fill;
        Shadow shadow: bool = false, "Drop shadow", Fill;

        Suppress suppress: bool = false, "Suppress", Common;
        /// A section's numbered objects are read first, in this order. Those with 0 follow, line by
        /// line.
        ReadingOrder reading_order: u16 = 0, "Reading order", Common;
        /// It prints on the pages to the right that a wide cross-tab makes.
        RepeatAcross repeat_across: bool = false, "Repeat on horizontal pages", Common;
        /// Twips added to the left edge as the object prints. It is most useful as a formula.
        XAdjustment x_adjustment: Twips = Twips::ZERO, "Add to X (twips)", Common, SHIFT;
        /// Twips added to the width as the object prints.
        WidthAdjustment width_adjustment: Twips = Twips::ZERO, "Add to W (twips)", Common, SHIFT;
    }
}

properties! {
    /// The Section Expert's options.
    SectionFormat, SectionProperty {
        Suppress suppress: bool = false, "Suppress", Section;
        /// The section prints only when the reader drills down into the group around it.
        Hide hide: bool = false, "Hide (drill-down OK)", Section;
        /// The section takes no room when none of its objects prints anything.
        SuppressIfBlank suppress_if_blank: bool = false, "Suppress blank section", Section;
        NewPageBefore new_page_before: bool = false, "New page before", Section;
        /// It begins a new page on the front of a sheet. The page before is left blank if need be.
        RightHandPage right_hand_page: bool = false, "Begin on a right-hand page", Section;
        NewPageAfter new_page_after: bool = false, "New page after", Section;
        /// Ends the page once the section has printed this many times on it; 0 for no limit.
        NewPageAfterCount new_page_after_count: u16 = 0, "Most on a page", Section;
        /// The next page is page 1, and the total page count begins again.
        ResetPageNumberAfter reset_page_number_after: bool = false, "Reset page number after", Section;
        /// A section that does not fit moves to the next page whole, instead of splitting between
        /// lines.
        KeepTogether keep_together: bool = true, "Keep together", Section;
        /// A page does not end between this section and the next of its area, if they fit on one.
        KeepWithNext keep_with_next: bool = false, "Keep with the area's next section", Section;
        PrintAtBottom print_at_bottom: bool = false, "Print at bottom of page", Section;
        /// What follows prints over the section: after a header, up to its footer; otherwise the
        /// rest of its area.
        Underlay underlay: bool = false, "Underlay following sections", Section;
        /// A page footer that a formula suppresses gives its room to the records.
        ReserveMinimum reserve_minimum: bool = true, "Reserve minimum page footer", Section;
        /// The page footer prints straight after the last section of the page.
        Clamp clamp: bool = false, "Clamp page footer", Section;
        Orientation orientation: Orientation = Orientation::Default, "Orientation", Section;
        Background background: Option<Color> = None, "Background", Section;
    }
}

impl Format {
    /// The alternative text or, failing that, the tool tip.
    pub fn description(&self) -> Option<&str> {
        [&self.alt_text, &self.tool_tip]
            .into_iter()
            .map(|text| text.trim())
            .find(|text| !text.is_empty())
    }

    /// Where the whole of a picture of this many pixels lies, and the part of that which shows.
    pub fn place_picture(&self, pixels: (u32, u32), bounds: Rect) -> (Rect, Rect) {
        let crops = [(self.crop_left, self.crop_right), (self.crop_top, self.crop_bottom)];
        let pixels = [pixels.0, pixels.1].map(|side| f64::from(side.max(1)));
        let room = [bounds.width, bounds.height].map(|side| f64::from(side.0));
        let kept = [0, 1]
            .map(|axis| pixels[axis] * (100.0 - crops[axis].0 - crops[axis].1).max(1.0) / 100.0);
        let [across, down] = [0, 1].map(|axis| room[axis] / kept[axis]);
        let scales = match self.picture_fit {
            PictureFit::Stretch => [across, down],
            PictureFit::Fit => [across.min(down); 2],
            PictureFit::Fill => [across.max(down); 2],
        };
        let spans = [0, 1].map(|axis| {
            let inset = (room[axis] - kept[axis] * scales[axis]) / 2.0;
            let whole = pixels[axis] * scales[axis];
            [
                inset - whole * crops[axis].0 / 100.0,
                whole,
                inset.max(0.0),
                room[axis] - 2.0 * inset.max(0.0),
            ]
            .map(|length| length.round() as i32)
        });
        let rect = |at: usize| {
            Rect::new(spans[0][at], spans[1][at], spans[0][at + 1], spans[1][at + 1])
                .moved(bounds.left, bounds.top)
        };
        (rect(0), rect(2))
    }
}

impl SectionFormat {
    pub fn begins_page(&self) -> bool {
        self.new_page_before || self.right_hand_page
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
