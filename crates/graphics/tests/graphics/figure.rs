//! Draws from a few figures, and reads the drawing back.

use std::sync::LazyLock;

use beryl_graphics::{Atlases, Category, Data, Drawn, Look, Series, draw_chart, draw_map};
use beryl_model::*;
use beryl_page::{FaceId, Fonts, Mark, Path, Point, Segment};
use beryl_value::{Locale, NumberFormat, Value, write_date_time, write_decimal, write_number};

static FONTS: LazyLock<Fonts> = LazyLock::new(Fonts::default);
static ATLASES: LazyLock<Atlases> = LazyLock::new(|| {
    let mut atlases = Atlases::default();
    ["maps/world.json", "maps/us-states.json"]
        .into_iter()
        .for_each(|file| assert!(atlases.supply(file, Ok(&vendor(file)))));
    atlases
});

pub const SIZE: [i32; 2] = [6000, 4000];

pub struct Figure(pub Drawn);

fn vendor(file: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../../public/vendor/{file}", env!("CARGO_MANIFEST_DIR")))
        .expect("scripts/vendor.sh makes it")
}

fn write(value: &Value, format: &Format) -> String {
    let mut text = String::new();
    let locale = &Locale::EN_US;
    let decimals = format.decimals as u8;
    let thousands_mark = if format.thousands { "," } else { "" };
    match value {
        Value::Number(number) => write_number(
            &mut text,
            *number,
            &NumberFormat {
                decimals,
                thousands_mark,
                suffix: &format.suffix,
                ..NumberFormat::number(locale)
            },
        ),
        Value::Currency(amount) => write_decimal(
            &mut text,
            *amount,
            &NumberFormat { decimals, ..NumberFormat::currency(locale) },
        ),
        Value::DateTime(both) => {
            write_date_time(&mut text, both.date, both.time, &format.date_pattern, locale)
        }
        value => value.write(&mut text, locale),
    }
    text
}

/// Not a number stands for a null.
pub fn data(names: &[&str], series: &[&[f64]]) -> Data {
    let value = |number: &f64| if number.is_nan() { Value::Null } else { Value::Number(*number) };
    let named = |(values, name): (&&[f64], char)| Series {
        name: name.into(),
        values: values.iter().map(value).collect(),
        adds_up: true,
        ..Series::default()
    };
    let categories = names
        .iter()
        .map(|name| Category { name: (*name).to_owned(), ..Category::default() })
        .collect();
    Data { title: String::new(), categories, series: series.iter().zip('P'..).map(named).collect() }
}

impl Figure {
    fn new([width, height]: [i32; 2], draw: impl Fn(&Look) -> Result<Drawn, FaceId>) -> Figure {
        let format = Format { size: 8.0, decimals: 0, ..Format::default() };
        loop {
            let font = |style| FONTS.font("Arial", style, format.size);
            let drawn = font(FontStyle::Regular).and_then(|regular| {
                let fonts = [regular, font(FontStyle::Bold)?];
                let width = Twips(width);
                let height = Twips(height);
                draw(&Look {
                    words: beryl_words::Catalogue::english(),
                    width,
                    height,
                    format: &format,
                    fonts,
                    fallbacks: &FONTS,
                    locale: &Locale::EN_US,
                    write: &write,
                })
            });
            match drawn {
                Ok(drawn) => return Figure(drawn),
                Err(face) => {
                    FONTS.supply(face, vendor(&format!("fonts/{}", face.file_name()))).unwrap()
                }
            }
        }
    }

    pub fn sized(chart: &Chart, data: Data, size: [i32; 2]) -> Figure {
        Figure::new(size, |look| draw_chart(chart, data.clone(), look))
    }

    pub fn chart(chart: &Chart, data: Data) -> Figure {
        Figure::sized(chart, data, SIZE)
    }

    pub fn map(map: &Map, data: Data, size: [i32; 2]) -> Figure {
        let mut atlases = ATLASES.clone();
        let mut report = Report::default();
        let objects = vec![Object::new(Content::Map(map.clone().into()), Rect::default())];
        report.details.sections = vec![Section { objects, ..Section::new(Twips::ZERO) }];
        atlases.read_own(&report);
        Figure::new(size, |look| draw_map(map, data.clone(), &atlases, look))
    }

    /// In the order of drawing.
    pub fn texts(&self) -> Vec<&str> {
        let page = &self.0.drawing.page;
        page.runs().map(|(_, run)| page.text_of(run)).collect()
    }

    pub fn says(&self, words: &str) -> bool {
        self.texts().join(" ").contains(words)
    }

    /// The paths that stand for values, with their tool tips.
    pub fn marks(&self) -> Vec<(&str, &Path)> {
        let pairs = self.0.drawing.page.items.windows(2);
        (pairs.filter(|pair| matches!(pair[0].mark, Mark::Datum(..))))
            .map(|pair| match (&pair[0].mark, &pair[1].mark) {
                (Mark::Datum(tip, _), Mark::Path(path) | Mark::Wash(path)) => (&**tip, path),
                other => panic!("a tool tip has no path: {other:?}"),
            })
            .collect()
    }

    /// The last whose tool tip begins so.
    pub fn mark(&self, tip: &str) -> &Path {
        self.marks()
            .into_iter()
            .rfind(|mark| mark.0.starts_with(tip))
            .unwrap_or_else(|| panic!("no mark is “{tip}”"))
            .1
    }

    /// The height of the middle of some text.
    pub fn level_of(&self, text: &str) -> f64 {
        let page = &self.0.drawing.page;
        let run = page
            .runs()
            .find(|(_, run)| page.text_of(run) == text)
            .unwrap_or_else(|| panic!("{text} is not in {:?}", self.texts()))
            .1;
        f64::from(run.at.y.0) - f64::from(run.size.0) * 0.347
    }
}

pub fn points(path: &Path) -> Vec<[f64; 2]> {
    let ends = path.segments.iter().filter_map(|segment| match segment {
        Segment::Move(to) | Segment::Line(to) | Segment::Curve(_, _, to) => Some(to),
        Segment::Close => None,
    });
    ends.map(|Point { x, y }| [x.0.into(), y.0.into()]).collect()
}

/// The least and the greatest x, then y.
pub fn bounds(path: &Path) -> [[f64; 2]; 2] {
    [0, 1].map(|axis| {
        points(path).iter().fold([f64::MAX, f64::MIN], |[low, high], point| {
            [low.min(point[axis]), high.max(point[axis])]
        })
    })
}

/// Of a path with one ring.
pub fn area(path: &Path) -> f64 {
    let ring = points(path);
    ring.iter()
        .zip(ring.iter().cycle().skip(1))
        .map(|(a, b)| a[0] * b[1] - b[0] * a[1])
        .sum::<f64>()
        .abs()
        / 2.0
}

#[track_caller]
pub fn assert_near(found: f64, wanted: f64, within: f64) {
    assert!((found - wanted).abs() <= within, "{found} is not {wanted}");
}
