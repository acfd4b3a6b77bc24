//! The commands on styles, colours, fonts and the logo. Each works on the whole file.

use beryl_model::{
    Color, Content, Format, NamedStyle, Object, Picture, Properties, Property, Report, Theme,
    ThemeColor, same_name,
};
use beryl_value::Value;

use super::following::{grow_to_fit, recolor};
use super::{copy_styled, each_free_object, each_report, follow_theme, formulas};
use crate::fields::free_name;
use crate::formatting::refusal;
use crate::{EditError, Editor, Outcome};

fn style_of(name: String, object: &Object) -> NamedStyle {
    let mut format = Format::default();
    copy_styled(&object.format, &mut format);
    NamedStyle { name, format }
}

fn style_named<'a>(theme: &'a mut Theme, name: &str) -> Outcome<&'a mut NamedStyle> {
    theme.styles.iter_mut().find(|style| style.name == name).ok_or_else(EditError::gone)
}

impl Editor {
    fn change_theme(&mut self, label: &str, change: impl FnOnce(&mut Theme) -> Outcome) -> Outcome {
        self.edit_whole(label, |whole| {
            let old = whole.theme.clone();
            change(&mut whole.theme)?;
            follow_theme(whole, &old);
            Ok(())
        })
    }

    /// The main selected object, if it can have a style.
    pub fn styled_object(&self) -> Option<&Object> {
        let is_text = |it: &&Object| {
            matches!(it.content, Content::Field(_) | Content::Text(_) | Content::Cell(_))
        };
        self.selected().into_iter().rfind(is_text)
    }

    /// Whether the main selected object has a font, fill or border that its style has not.
    pub fn differs_from_style(&self) -> bool {
        let differs = |object: &Object| {
            let style = self.report().theme.style(object.style.as_ref()?)?;
            Some(style_of(style.name.clone(), object) != *style)
        };
        self.styled_object().and_then(differs).unwrap_or(false)
    }

    /// Gives the selected objects a style, in place of their own font, fill and border. With none,
    /// they stay as they look.
    pub fn apply_style(&mut self, name: Option<&str>) -> Outcome {
        let style =
            name.map(|name| self.report().theme.style(name).cloned().ok_or_else(EditError::gone));
        let style = style.transpose()?;
        self.edit("Style", |draft| {
            for object in draft.selected_mut().filter(|object| object.has_font()) {
                object.style = style.as_ref().map(|style| style.name.clone());
                if let Some(style) = &style {
                    copy_styled(&style.format, &mut object.format);
                    grow_to_fit(object);
                }
            }
            Ok(())
        })
    }

    /// Adds a style like the main selected object, and gives it to the selection.
    pub fn add_style(&mut self) -> Outcome {
        let theme = &self.report().theme;
        let name = free_name("Style", |name| theme.style(name).is_some());
        let plain = NamedStyle { name: name.clone(), format: Format::default() };
        let style = self.styled_object().map_or(plain, |object| style_of(name.clone(), object));
        self.as_one_step("New Style", |editor| {
            editor.change_theme("", |theme| {
                theme.styles.push(style);
                Ok(())
            })?;
            editor.apply_style(Some(&name))
        })
    }

    /// Makes the main selected object's style like that object, and so all that follow it.
    pub fn update_style(&mut self) -> Outcome {
        let new = self.styled_object().and_then(|it| Some(style_of(it.style.clone()?, it)));
        let new = new.ok_or_else(EditError::gone)?;
        self.change_theme("Update Style", |theme| {
            style_named(theme, &new.name)?.format = new.format;
            Ok(())
        })
    }

    pub fn set_style_property(&mut self, name: &str, property: Property, value: &Value) -> Outcome {
        self.change_theme("Change Style", |theme| {
            let is_set = style_named(theme, name)?.format.set(property, value);
            if is_set { Ok(()) } else { Err(refusal(property.info())) }
        })
    }

    pub fn rename_style(&mut self, old: &str, new: &str) -> Outcome {
        let new = new.trim();
        self.edit_whole("Rename Style", |whole| {
            each_report(whole, &mut |report| {
                let rename = |name: &mut String| {
                    if same_name(name, old) {
                        new.clone_into(name);
                    }
                };
                report.theme.styles.iter_mut().for_each(|style| rename(&mut style.name));
                for object in report.objects_mut() {
                    object.style.iter_mut().for_each(rename);
                    let cells = object.cross_tab_mut().into_iter().flat_map(|tab| &mut tab.cells);
                    cells.flat_map(|cell| &mut cell.style).for_each(rename);
                }
            });
            Ok(())
        })
    }

    /// Its objects stay as they look.
    pub fn delete_style(&mut self, name: &str) -> Outcome {
        self.change_theme("Delete Style", |theme| {
            theme.styles.retain(|style| style.name != name);
            Ok(())
        })
    }

    /// Adds a colour to the theme. With none, it is one that the theme does not have yet.
    pub fn add_theme_color(&mut self, color: Option<Color>) -> Outcome {
        self.change_theme("New Colour", |theme| {
            let mut blues = (0..=255).map(|red| Color(red, 0x5f, 0xa8));
            let color = color.or_else(|| blues.find(|it| theme.name_of(*it).is_none()));
            let name = free_name("Accent", |name| theme.color(name).is_some());
            theme.colors.push(ThemeColor { name, color: color.unwrap_or_default() });
            Ok(())
        })
    }

    /// Formulas that read it follow.
    pub fn rename_theme_color(&mut self, old: &str, new: &str) -> Outcome {
        let new = new.trim();
        self.edit_whole("Rename Colour", |whole| {
            each_report(whole, &mut |report| {
                for own in report.theme.colors.iter_mut().filter(|it| same_name(&it.name, old)) {
                    new.clone_into(&mut own.name);
                }
                formulas::respell_theme_color(report, old, &format!("ThemeColor(\"{new}\")"));
            });
            Ok(())
        })
    }

    /// Whatever has the colour keeps it, formulas too.
    pub fn delete_theme_color(&mut self, name: &str) -> Outcome {
        let Color(red, green, blue) = self.whole().theme.color(name).ok_or_else(EditError::gone)?;
        self.edit_whole("Delete Colour", |whole| {
            each_report(whole, &mut |report| {
                report.theme.colors.retain(|own| !same_name(&own.name, name));
                formulas::respell_theme_color(
                    report,
                    name,
                    &format!("Color({red}, {green}, {blue})"),
                );
            });
            Ok(())
        })
    }

    /// In objects, sections, formulas, styles and the theme.
    pub fn replace_color(&mut self, old: Color, new: Color) -> Outcome {
        let new_for = |color: Color| (color == old).then_some(new);
        self.edit_whole("Replace Colour", |whole| {
            each_report(whole, &mut |report| {
                recolor(report, &new_for);
                let Theme { colors, styles, .. } = &mut report.theme;
                let of_styles = styles.iter_mut().flat_map(|style| style.format.text_colors_mut());
                for color in colors.iter_mut().map(|own| &mut own.color).chain(of_styles) {
                    *color = new_for(*color).unwrap_or(*color);
                }
            });
            Ok(())
        })
    }

    pub fn replace_font(&mut self, old: &str, new: &str) -> Outcome {
        let replace = |font: &mut String| {
            if same_name(font, old) {
                new.clone_into(font);
            }
        };
        self.edit_whole("Replace Font", |whole| {
            each_report(whole, &mut |report: &mut Report| {
                each_free_object(report, |object| object.fonts_mut().into_iter().for_each(replace));
                report.theme.styles.iter_mut().for_each(|style| replace(&mut style.format.font));
                if report.stationery.has_watermark() {
                    replace(&mut report.stationery.watermark.font);
                }
            });
            Ok(())
        })
    }

    /// Where the old logo was shown, the new one is.
    pub fn set_logo(&mut self, name: &str, picture: Picture) -> Outcome {
        self.edit_whole("Logo", |whole| {
            whole.set_logo(name, picture);
            Ok(())
        })
    }

    /// Makes one of the main report's pictures the logo, or none, and changes no object.
    pub fn choose_logo(&mut self, name: Option<String>) -> Outcome {
        self.change_theme("Logo", |theme| {
            theme.logo = name;
            Ok(())
        })
    }
}
