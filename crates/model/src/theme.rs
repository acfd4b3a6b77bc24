//! A report's named colours and styles.
//!
//! Objects hold their whole formats, so a report prints without looking anything up here. When the
//! designer changes a theme, it changes the objects with it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Color, Content, Format, Object, Property, Report, Run, is_default, same_name};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Theme {
    /// No two are the same colour. Whatever has one of them follows when it changes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub colors: Vec<ThemeColor>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub styles: Vec<NamedStyle>,
    /// The name of one of the report's pictures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub logo: Option<String>,
}

/// Formulas read it as `ThemeColor("name")`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ThemeColor {
    pub name: String,
    pub color: Color,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NamedStyle {
    pub name: String,
    /// Only its font, fill and border count.
    #[serde(default, skip_serializing_if = "is_default")]
    pub format: Format,
}

impl NamedStyle {
    /// What a style sets.
    pub const PROPERTIES: [Property; 13] = {
        use Property::*;
        [
            Font,
            Size,
            Style,
            Color,
            Underline,
            Strikeout,
            Background,
            BorderTop,
            BorderBottom,
            BorderLeft,
            BorderRight,
            BorderColor,
            BorderWidth,
        ]
    };
}

impl Theme {
    pub fn color(&self, name: &str) -> Option<Color> {
        self.colors.iter().find(|it| same_name(&it.name, name)).map(|it| it.color)
    }

    pub fn name_of(&self, color: Color) -> Option<&str> {
        self.colors.iter().find(|it| it.color == color).map(|it| it.name.as_str())
    }

    pub fn style(&self, name: &str) -> Option<&NamedStyle> {
        self.styles.iter().find(|style| same_name(&style.name, name))
    }
}

impl Format {
    /// The colours of its text, its fill, and its border if it has one.
    pub fn text_colors_mut(&mut self) -> Vec<&mut Color> {
        let sides = [self.border_top, self.border_bottom, self.border_left, self.border_right];
        let has_border = sides.iter().any(|side| *side != crate::LineStyle::None);
        let mut colors = vec![&mut self.color];
        colors.extend(&mut self.background);
        colors.extend(has_border.then_some(&mut self.border_color));
        colors
    }
}

impl Object {
    /// Whether it prints words of its own, and so has a font.
    pub fn has_font(&self) -> bool {
        use Content::*;
        match &self.content {
            Field(_) | Text(_) | Cell(_) | Chart(_) | Map(_) => true,
            Subreport(subreport) => subreport.on_demand,
            Line | Box | Picture(_) | CrossTab(_) => false,
        }
    }

    /// The fixed colours that it shows. Those of its cells and of its subreport are not among them.
    pub fn colors_mut(&mut self) -> Vec<&mut Color> {
        let has_font = self.has_font();
        let mut colors = Vec::new();
        if matches!(self.content, Content::Line | Content::Box | Content::CrossTab(_)) {
            colors.push(&mut self.format.line_color);
            colors.extend(&mut self.format.background);
        } else {
            colors.extend(self.format.text_colors_mut().into_iter().skip(usize::from(!has_font)));
        }

        match &mut self.content {
            Content::Text(runs) => colors.extend(runs.iter_mut().filter_map(|run| match run {
                Run::Style(style) => style.color.as_mut(),
                _ => None,
            })),
            Content::Chart(chart) => {
                colors.extend(&mut chart.colors);
                colors.extend(chart.highlights.iter_mut().map(|rule| &mut rule.color));
                colors.extend(chart.data.values.iter_mut().flat_map(|value| &mut value.color));
            }
            Content::Map(map) => {
                colors.extend(map.low_color.iter_mut().chain(&mut map.high_color));
                colors.extend(map.data.values.iter_mut().flat_map(|value| &mut value.color));
                for layer in &mut map.layers {
                    colors.extend(layer.color.iter_mut().chain(&mut layer.fill));
                }
            }
            _ => {}
        }
        colors
    }

    /// The names of the fonts that it prints in.
    pub fn fonts_mut(&mut self) -> Vec<&mut String> {
        let has_font = self.has_font();
        let mut fonts = Vec::from_iter(has_font.then_some(&mut self.format.font));
        if let Content::Text(runs) = &mut self.content {
            fonts.extend(runs.iter_mut().filter_map(|run| match run {
                Run::Style(style) => style.font.as_mut(),
                _ => None,
            }));
        }
        fonts
    }
}

impl Report {
    /// Makes the theme's logo this picture, wherever it is shown.
    pub fn set_logo(&mut self, name: &str, picture: crate::Picture) {
        let old = self.theme.logo.take().and_then(|old| self.pictures.get(&old).cloned());
        if let Some(old) = old.filter(|old| *old != picture) {
            self.replace_picture(&old, &picture);
        }
        self.theme.logo = Some(self.keep_picture(name, picture));
    }

    /// The new one keeps its shape, in the frames of the old.
    fn replace_picture(&mut self, old: &crate::Picture, new: &crate::Picture) {
        let mut names = Vec::new();
        for (name, picture) in self.pictures.iter_mut().filter(|(_, picture)| *picture == old) {
            *picture = new.clone();
            names.push(name.clone());
        }
        for object in self.objects_mut().filter(|object| !object.lock_format) {
            if matches!(&object.content, Content::Picture(shown) if names.contains(shown)) {
                object.format.picture_fit = crate::PictureFit::Fit;
            }
        }
        self.subreports_mut().for_each(|inner| inner.report.replace_picture(old, new));
    }
}
