//! One web page, which needs no other file and runs no script.

use std::collections::HashMap;
use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use beryl_model::{Format, LineStyle, Report};
use beryl_model::{PrintLocale, Translator};
use beryl_page::{Family, is_safe_link};

use super::grid::{Cell, Grid, Table};
use super::pictures::Pictures;
use super::tiles::Tile;
use super::{Part, TableWriter};
use crate::escape::{Escaped, put};
use crate::exporter::Spool;

const STYLE: &str = "body{margin:24pt;background:#fff}\
    table{margin:auto;border-collapse:collapse;table-layout:fixed}\
    td,th{padding:0;line-height:1.15;white-space:pre-wrap;overflow-wrap:break-word;\
    print-color-adjust:exact}h1,h2,h3,h4,h5,h6{margin:0;font:inherit}\
    a{color:inherit;text-decoration:inherit}img{display:block}.break{break-before:page}";

pub(super) struct Html {
    out: Spool,
    /// The rules of each class, with its number. They come before the rows, so the rows wait for
    /// the end.
    classes: HashMap<String, usize>,
    rules: String,
    rows: String,
    pictures: Pictures,
    is_break_due: bool,
    language: String,
}

fn font(out: &mut String, format: &Format) {
    let name: String = format
        .font
        .chars()
        .filter(|letter| letter.is_alphanumeric() || " -".contains(*letter))
        .collect();
    let family = Family::nearest(&format.font);
    let generic = match family {
        Family::Tinos => "serif",
        Family::Cousine => "monospace",
        _ => "sans-serif",
    };
    let slant = if format.style.is_italic() { "italic " } else { "" };
    let weight = if format.style.is_bold() { 700 } else { 400 };
    put!(
        out,
        "font:{slant}{weight} {}pt/1.15 '{name}',{},{generic};color:{};",
        format.size,
        family.name(),
        format.color
    );
    if format.underline || format.strikeout {
        let under = if format.underline { "underline" } else { "" };
        let through = if format.strikeout { " line-through" } else { "" };
        put!(out, "text-decoration:{under}{through};");
    }
}

impl Html {
    pub fn new(
        report: &Report,
        locale: &PrintLocale,
        grid: &Grid,
        mut out: Spool,
    ) -> io::Result<Html> {
        let title = report.properties_in(locale).title;
        let title = Escaped(if title.is_empty() { locale.words().text("Report") } else { &title });
        write!(
            out,
            "<!doctype html>\n<html lang=\"{}\"><head><meta charset=\"utf-8\"><meta \
             name=\"viewport\" content=\"width=device-width\"><meta \
             http-equiv=\"Content-Security-Policy\" content=\"default-src 'none';img-src \
             data:;style-src 'unsafe-inline'\"><title>{title}</title>\n",
            locale.language_tag
        )?;
        let columns: String = grid
            .widths()
            .iter()
            .map(|width| format!("<col style=\"width:{}pt\">", width.points()))
            .collect();
        let rows = format!(
            "<table style=\"width:{}pt\">{columns}\n",
            grid.edges[grid.edges.len() - 1].points()
        );
        Ok(Html {
            out,
            classes: Default::default(),
            rules: Default::default(),
            rows,
            pictures: Default::default(),
            is_break_due: false,
            language: locale.language_tag.clone(),
        })
    }

    fn class(&mut self, rule: String) -> usize {
        let next = self.classes.len();
        *self.classes.entry(rule).or_insert_with_key(|rule| {
            put!(&mut self.rules, ".c{next}{{{rule}}}\n");
            next
        })
    }

    fn cell(&mut self, cell: &Cell) -> io::Result<()> {
        let mut rule = cell.fill.map_or(String::new(), |color| format!("background:{color};"));
        for (side, line) in ["top", "right", "bottom", "left"].iter().zip(cell.borders) {
            let Some(line) = line else { continue };
            let style = ["none", "solid", "double", "dashed", "dotted"][line.style as usize];
            let width = line.width.points().max(0.75)
                * if line.style == LineStyle::Double { 3.0 } else { 1.0 };
            put!(&mut rule, "border-{side}:{width}pt {style} {};", line.color);
        }
        if let Some(tile) = cell.tile {
            let format = tile.shown.format;
            font(&mut rule, format);
            let across = ["left", "left", "center", "right", "justify"][tile.align() as usize];
            let down = ["top", "middle", "bottom"][format.vertical_align as usize];
            put!(
                &mut rule,
                "text-align:{across};vertical-align:{down};padding:0 {}pt 0 {}pt;",
                format.padding.points(),
                tile.indent.points()
            );
            if format.line_spacing != 1.0 {
                put!(&mut rule, "line-height:{:.2};", format.line_spacing * 1.15);
            }
            if !tile.shown.value.is_null() && tile.shown.value.as_str().is_none() {
                rule.push_str("overflow-wrap:normal;");
            }
        }
        let is_heading = cell.tile.is_some_and(|tile| tile.is_heading && !tile.text.is_empty());
        let class = (!rule.is_empty()).then(|| self.class(rule));
        let out = &mut self.rows;
        out.push_str(if is_heading { "<th scope=col" } else { "<td" });
        class.into_iter().for_each(|class| put!(out, " class=c{class}"));
        for (name, span) in [("colspan", cell.columns.len()), ("rowspan", cell.rows.len())]
            .into_iter()
            .filter(|(_, span)| *span > 1)
        {
            put!(out, " {name}={span}");
        }
        let language = cell.tile.map(|tile| &tile.shown.locale.language_tag);
        if let Some(tag) = language.filter(|tag| **tag != self.language) {
            put!(out, " lang={tag}");
        }
        out.push_str(if cell.tile.is_some_and(|tile| !tile.text.is_ascii()) {
            " dir=auto>"
        } else {
            ">"
        });
        cell.tile.map_or(Ok(()), |tile| self.tile(tile))?;
        self.rows.push_str(if is_heading { "</th>" } else { "</td>" });
        Ok(())
    }

    fn tile(&mut self, tile: &Tile) -> io::Result<()> {
        let link = tile.shown.link.filter(|link| is_safe_link(link));
        let level = tile.title_level;
        level.into_iter().for_each(|level| put!(&mut self.rows, "<h{level}>"));
        link.into_iter()
            .for_each(|link| put!(&mut self.rows, "<a href=\"{}\" rel=noreferrer>", Escaped(link)));
        if let Some((picture, [width, height])) = self.pictures.of(tile)? {
            let kind = picture.extension();
            let file = STANDARD.encode(&picture.bytes);
            let about = Escaped(tile.about());
            let (width, height) = (width.points(), height.points());
            put!(
                &mut self.rows,
                "<img alt=\"{about}\" style=\"width:{width}pt;height:{height}pt\" \
                 src=\"data:image/{kind};base64,{file}\">"
            );
        }
        for (text, format) in tile.spans() {
            let text = text.replace("\r\n", "\n");
            if tile.shown.styles.is_empty() {
                put!(&mut self.rows, "{}", Escaped(&text));
            } else {
                let mut rule = String::new();
                font(&mut rule, &format);
                let class = self.class(rule);
                put!(&mut self.rows, "<span class=c{class}>{}</span>", Escaped(&text));
            }
        }
        self.rows.extend(link.map(|_| "</a>"));
        level.into_iter().for_each(|level| put!(&mut self.rows, "</h{level}>"));
        Ok(())
    }
}

impl TableWriter for Html {
    const HAS_PAGES: bool = false;

    fn table(&mut self, table: &Table, _: Part) -> io::Result<()> {
        for (row, height) in table.heights.iter().enumerate() {
            let class = self.class(format!("height:{}pt", height.points()));
            put!(
                &mut self.rows,
                "<tr class=\"c{class}{}\">",
                if std::mem::take(&mut self.is_break_due) { " break" } else { "" }
            );
            table
                .cells(row)
                .filter(|cell| cell.rows.start == row)
                .try_for_each(|cell| self.cell(&cell))?;
            self.rows.push_str("</tr>\n");
        }
        super::word::check_size(&self.rows)
    }

    fn break_page(&mut self) {
        self.is_break_due = true;
    }

    fn finish(mut self) -> io::Result<()> {
        writeln!(
            self.out,
            "<style>{STYLE}\n{}</style></head><body><main>{}</table></main></body></html>",
            self.rules, self.rows
        )
    }
}
