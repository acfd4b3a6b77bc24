//! The built-in templates. Each is an ordinary report, made from a few choices.

use beryl_model::{
    Align, Area, Color, Content, FieldRef, FontStyle, Format, Formula, Group, LineStyle, Object,
};
use beryl_model::{
    ObjectId, Rect, Report, Run, Section, SectionProperty, Special, Twips, VerticalAlign,
};

const INK: Color = Color(0x1f, 0x29, 0x33);
const QUIET: Color = Color(0x5b, 0x66, 0x73);
const HAIRLINE: Color = Color(0xd5, 0xda, 0xe0);
/// Between the margins of the default page.
const WIDTH: i32 = 10_800;

pub struct Theme {
    pub name: &'static str,
    pub about: &'static str,
    /// Of the title and the groups' names; then of the rest.
    fonts: [&'static str; 2],
    size: f64,
    /// The height of a record.
    row: i32,
    pub accent: Color,
    /// The accent, faint enough to lie behind text.
    pub tint: Color,
    title: Title,
    headings: Headings,
    rows: Rows,
}

#[derive(Clone, Copy, PartialEq)]
enum Title {
    /// White on the accent.
    Banner,
    Centred,
    /// Beside a block of the accent.
    Marked,
    /// One line, with the date at its right.
    Line,
}

#[derive(Clone, Copy, PartialEq)]
enum Headings {
    Filled,
    Tinted,
    Ruled,
}

#[derive(Clone, Copy, PartialEq)]
enum Rows {
    Striped,
    Ruled,
    Open,
}

const fn rgb(hex: u32) -> Color {
    let [_, red, green, blue] = hex.to_be_bytes();
    Color(red, green, blue)
}

#[rustfmt::skip]
pub const TEMPLATES: [Theme; 6] = [
    Theme { name: "Corporate", about: "A navy banner over ruled rows", fonts: ["Calibri", "Calibri"], size: 10.0, row: 310,
        accent: rgb(0x1b3a6b), tint: rgb(0xe8eef7), title: Title::Banner, headings: Headings::Tinted, rows: Rows::Ruled },
    Theme { name: "Ledger", about: "Serif type and accountants' rules", fonts: ["Times New Roman", "Times New Roman"], size: 10.0, row: 280,
        accent: rgb(0x111111), tint: rgb(0xf2f2f2), title: Title::Centred, headings: Headings::Ruled, rows: Rows::Open },
    Theme { name: "Terracotta", about: "Warm stripes, with serif titles", fonts: ["Times New Roman", "Calibri"], size: 10.0, row: 310,
        accent: rgb(0x9a3f1e), tint: rgb(0xfaf1ea), title: Title::Marked, headings: Headings::Filled, rows: Rows::Striped },
    Theme { name: "Airy", about: "Wide rows and hairlines", fonts: ["Arial", "Arial"], size: 9.0, row: 380,
        accent: rgb(0x5340b8), tint: rgb(0xf2f0fb), title: Title::Marked, headings: Headings::Ruled, rows: Rows::Ruled },
    Theme { name: "Forest", about: "A green banner over striped rows", fonts: ["Arial", "Arial"], size: 9.0, row: 290,
        accent: rgb(0x245c3a), tint: rgb(0xedf5ef), title: Title::Banner, headings: Headings::Ruled, rows: Rows::Striped },
    Theme { name: "Compact", about: "The most rows for the least ink", fonts: ["Arial", "Arial"], size: 7.5, row: 200,
        accent: rgb(0x333333), tint: rgb(0xf0f0f0), title: Title::Line, headings: Headings::Ruled, rows: Rows::Open },
];

fn object(content: Content, bounds: Rect, format: Format) -> Object {
    Object { format, ..Object::new(content, bounds) }
}

fn section(height: i32, background: Option<Color>, objects: Vec<Object>) -> Section {
    let mut section = Section { objects, ..Section::new(Twips(height)) };
    section.format.background = background;
    section
}

fn rule(top: i32, width: i32, line_color: Color) -> Object {
    object(
        Content::Line,
        Rect::new(0, top, WIDTH, 0),
        Format { line_color, line_width: Twips(width), ..Format::default() },
    )
}

fn special(special: Special) -> Content {
    Content::Field(FieldRef::Special(special))
}

impl Theme {
    pub fn report(&self) -> Report {
        let mut report = Report::default();
        self.name.clone_into(&mut report.properties.title);
        let field = super::new_template_field(&mut report);
        let one = |section| Area { sections: vec![section] };
        let column = Object {
            id: ObjectId(1),
            ..object(Content::Field(field.clone()), Rect::new(0, 0, WIDTH, self.row), self.text())
        };
        report.report_header.sections = self.title();
        report.page_header = one(self.headings(column.id));
        report.details = one(self.row(column));
        let group = |level| Group {
            header: one(self.group_name(level)),
            footer: one(self.total(&field, false)),
            ..Group::new(field.clone())
        };
        report.groups = vec![group(1), group(2)];
        report.report_footer = one(self.total(&field, true));
        report.page_footer = one(self.footer());
        report.assign_ids();
        report
    }

    fn text(&self) -> Format {
        let font = self.fonts[1].to_owned();
        let size = self.size;
        Format {
            font,
            size,
            color: INK,
            vertical_align: VerticalAlign::Middle,
            padding: Twips(60),
            ..Format::default()
        }
    }

    fn display(&self, size: f64) -> Format {
        Format {
            font: self.fonts[0].to_owned(),
            size,
            style: FontStyle::Bold,
            color: self.accent,
            ..self.text()
        }
    }

    fn title(&self) -> Vec<Section> {
        let date = Format { date_pattern: "MMMM d, yyyy".to_owned(), color: QUIET, ..self.text() };
        let both = |name: (Rect, Format), date: (Rect, Format)| {
            vec![
                object(
                    special(Special::ReportTitle),
                    name.0,
                    Format { shrink_to_fit: true, ..name.1 },
                ),
                object(special(Special::PrintDate), date.0, date.1),
            ]
        };
        let aligned = |align, format| Format { align, ..format };
        match self.title {
            Title::Banner => {
                let white = |format| Format { color: Color::WHITE, padding: Twips(240), ..format };
                let name = (Rect::new(0, 240, 8100, 620), white(self.display(22.0)));
                let date =
                    (Rect::new(8100, 240, WIDTH - 8100, 620), white(aligned(Align::Right, date)));
                vec![
                    section(1100, Some(self.accent), both(name, date)),
                    section(240, None, Vec::new()),
                ]
            }
            Title::Centred => {
                let name =
                    (Rect::new(0, 60, WIDTH, 580), aligned(Align::Center, self.display(22.0)));
                let date = Format { style: FontStyle::Italic, ..aligned(Align::Center, date) };
                vec![section(1200, None, both(name, (Rect::new(0, 640, WIDTH, 300), date)))]
            }
            Title::Marked => {
                let name = (Rect::new(200, 0, WIDTH - 200, 620), self.display(24.0));
                let mut objects =
                    both(name, (Rect::new(200, 620, WIDTH / 2, 280), aligned(Align::Left, date)));
                let block = Format {
                    background: Some(self.accent),
                    line_style: LineStyle::None,
                    ..Format::default()
                };
                objects.push(object(Content::Box, Rect::new(0, 60, 90, 820), block));
                vec![section(1200, None, objects)]
            }
            Title::Line => {
                let date = (Rect::new(8100, 0, WIDTH - 8100, 340), aligned(Align::Right, date));
                vec![section(
                    420,
                    None,
                    both((Rect::new(0, 0, 8100, 340), self.display(13.0)), date),
                )]
            }
        }
    }

    fn headings(&self, column: ObjectId) -> Section {
        let (color, background) = match self.headings {
            Headings::Filled => (Color::WHITE, Some(self.accent)),
            Headings::Tinted => (self.accent, Some(self.tint)),
            Headings::Ruled => (self.accent, None),
        };
        let height = self.row + 70;
        let format = Format { style: FontStyle::Bold, color, ..self.text() };
        let heading = Object {
            heading_of: Some(column),
            ..object(Content::text("Heading"), Rect::new(0, 0, WIDTH, height), format)
        };
        let mut objects = vec![heading];
        objects.extend(
            (self.headings != Headings::Filled).then(|| rule(height - 10, 20, self.accent)),
        );
        objects.extend((self.title == Title::Centred).then(|| rule(10, 20, self.accent)));
        section(height + if background.is_some() { 0 } else { 30 }, background, objects)
    }

    fn row(&self, column: Object) -> Section {
        let mut row = section(self.row, None, vec![column]);
        let Color(red, green, blue) = self.tint;
        let stripes =
            format!("If RecordNumber Mod 2 = 0 Then Color({red}, {green}, {blue}) Else crNoColor");
        row.conditions.extend(
            (self.rows == Rows::Striped)
                .then(|| (SectionProperty::Background, Formula::new(stripes))),
        );
        row.objects.extend((self.rows == Rows::Ruled).then(|| rule(self.row, 5, HAIRLINE)));
        row
    }

    fn group_name(&self, level: usize) -> Section {
        let (gap, size, height) = if level == 1 {
            (self.row / 2, self.size + 2.5, self.row + 60)
        } else {
            (self.row / 5, self.size, self.row)
        };
        let name = object(
            Content::Field(FieldRef::GroupName(level)),
            Rect::new(0, gap, WIDTH / 2, height),
            self.display(size),
        );
        section(gap + height, None, vec![name])
    }

    fn total(&self, field: &FieldRef, is_grand: bool) -> Section {
        let top = if is_grand { 60 } else { 20 };
        let bold = Format { style: FontStyle::Bold, ..self.text() };
        let is_tinted = is_grand && self.rows != Rows::Open;
        let border_top = if is_tinted { LineStyle::None } else { LineStyle::Single };
        let border_bottom =
            if is_grand && !is_tinted { LineStyle::Double } else { LineStyle::None };
        let ruled = Format { border_top, border_bottom, border_color: self.accent, ..bold.clone() };
        let label = Content::Text(vec![Run::Text("Total ".to_owned()), Run::Field(field.clone())]);
        let objects = vec![
            object(label, Rect::new(0, top, WIDTH / 2, self.row), bold),
            object(
                Content::Field(field.clone()),
                Rect::new(WIDTH / 2, top, WIDTH / 2, self.row),
                ruled,
            ),
        ];
        section(top + self.row + 60, is_tinted.then_some(self.tint), objects)
    }

    fn footer(&self) -> Section {
        let small = |align| Format { size: self.size.min(8.5), color: QUIET, align, ..self.text() };
        let title =
            object(special(Special::ReportTitle), Rect::new(0, 160, 8100, 240), small(Align::Left));
        let number = object(
            special(Special::PageNofM),
            Rect::new(8100, 160, WIDTH - 8100, 240),
            small(Align::Right),
        );
        section(400, None, vec![rule(130, 5, HAIRLINE), title, number])
    }
}
