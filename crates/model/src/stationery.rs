//! What a report's pages lie on, and the watermark across them.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::property::properties;
use crate::{Color, Control, FontStyle, Formula, PictureFit, is_default};

/// A subreport's is ignored, since it has no pages of its own.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Stationery {
    /// A page has every one that is for it, the first at the bottom.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub backgrounds: Vec<Background>,
    #[serde(skip_serializing_if = "is_default")]
    pub watermark: Watermark,
    /// Formulas that set the watermark for each page. They read the page's last record.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub watermark_conditions: BTreeMap<WatermarkProperty, Formula>,
}

/// A picture or a page of a PDF, behind whole sheets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Background {
    /// Its name among the report's pictures.
    pub picture: String,
    /// Which page of a PDF, from 1.
    #[serde(default = "first_page", skip_serializing_if = "is_first_page")]
    pub page: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub on: BackgroundPages,
    #[serde(default = "whole", skip_serializing_if = "is_whole")]
    pub fit: PictureFit,
    /// The paper already has it, so it shows on the screen and is left out of print and exports.
    #[serde(default, skip_serializing_if = "is_default")]
    pub preprinted: bool,
}

crate::plotted::listed! {
    /// The pages that have a background. Each reset of the page number begins a new first page.
    BackgroundPages {
        All = "Every page",
        First = "The first page",
        Later = "Later pages",
        Last = "The last page",
    }
}

properties! {
    /// Words across the middle of each page. With no text there is none.
    Watermark, WatermarkProperty {
        Text text: String = String::new(), "Text", Common;
        Font font: String = "Arial".to_owned(), "Font", Font, Control::FontName;
        /// In points. Text that would run off the page is set smaller.
        Size size: f64 = 96.0, "Size", Font, Control::Number { min: 1.0, max: 500.0, step: 1.0 };
        Style style: FontStyle = FontStyle::Bold, "Style", Font;
        Color color: Color = Color(128, 128, 128), "Colour", Font;
        /// In percent.
        Opacity opacity: f64 = 25.0, "Opacity", Common,
            Control::Number { min: 0.0, max: 100.0, step: 1.0 };
        /// In whole degrees, against the clock.
        Angle angle: f64 = 45.0, "Angle", Common,
            Control::Number { min: -360.0, max: 360.0, step: 1.0 };
        /// It lies under what the report prints, and not over it.
        Behind behind: bool = false, "Behind the report", Common;
    }
}

fn first_page() -> u32 {
    1
}

fn is_first_page(page: &u32) -> bool {
    *page == first_page()
}

fn whole() -> PictureFit {
    PictureFit::Fit
}

fn is_whole(fit: &PictureFit) -> bool {
    *fit == whole()
}

impl Background {
    /// Of a file's first page, on every page.
    pub fn new(picture: impl Into<String>) -> Background {
        Background {
            picture: picture.into(),
            page: first_page(),
            on: BackgroundPages::All,
            fit: whole(),
            preprinted: false,
        }
    }
}

impl BackgroundPages {
    /// A document of one page is both first and last.
    pub fn includes(self, is_first: bool, is_last: bool) -> bool {
        match self {
            BackgroundPages::All => true,
            BackgroundPages::First => is_first,
            BackgroundPages::Later => !is_first,
            BackgroundPages::Last => is_last,
        }
    }
}

impl Stationery {
    pub fn has_watermark(&self) -> bool {
        !self.watermark.text.trim().is_empty()
            || self.watermark_conditions.contains_key(&WatermarkProperty::Text)
    }

    /// Whether a background is of the picture with this name.
    pub fn shows(&self, picture: &str) -> bool {
        self.backgrounds.iter().any(|background| background.picture == picture)
    }
}
