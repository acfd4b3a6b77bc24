//! RTF, arranged as the Word format is. Its fonts and colours come first, so its text waits for the
//! end.

use std::fmt;
use std::io::{self, Write};

use beryl_model::{Color, DocumentProperties, PageSetup, Report, Twips};
use beryl_page::is_safe_link;

use super::grid::{Cell, Grid, Table};
use super::pictures::Pictures;
use super::tiles::Tile;
use super::word::{Piece, check_size, indents, is_right_to_left, pieces, tab_stops};
use super::{Part, TableWriter};
use crate::escape::{plain_address, put};
use crate::exporter::Spool;

const SLIVER: &str = r"\pard\plain\fs2\par";

pub(super) struct Rtf {
    out: Spool,
    page: PageSetup,
    properties: DocumentProperties,
    edges: Vec<Twips>,
    fonts: Vec<String>,
    colors: Vec<Color>,
    /// By [`Part`].
    stories: [String; 3],
    pictures: Pictures,
}

/// Users' text, in ASCII that holds no command.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.encode_utf16().try_for_each(|unit| match u8::try_from(unit) {
            Ok(0..b' ') => Ok(()),
            Ok(sign @ (b'\\' | b'{' | b'}')) => write!(out, "\\{}", char::from(sign)),
            Ok(letter @ b' '..=b'~') => fmt::Write::write_char(out, letter.into()),
            _ => write!(out, "\\u{}?", unit as i16),
        })
    }
}

fn number<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|other| *other == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

impl Rtf {
    pub fn new(report: &Report, grid: &Grid, out: Spool) -> Rtf {
        let fonts = vec!["Arial".to_owned()];
        Rtf {
            out,
            page: report.page,
            properties: report.properties.clone(),
            edges: grid.edges.clone(),
            fonts,
            colors: Default::default(),
            stories: Default::default(),
            pictures: Default::default(),
        }
    }

    fn frame(&mut self, cell: &Cell, row: usize, part: Part) {
        let out = &mut self.stories[part as usize];
        if cell.rows.len() > 1 {
            out.push_str(if row == cell.rows.start { r"\clvmgf" } else { r"\clvmrg" });
        }
        out.extend(cell.tile.map(|tile| {
            [r"\clvertalt", r"\clvertalc", r"\clvertalb"][tile.shown.format.vertical_align as usize]
        }));
        for (side, at) in [('t', 0), ('l', 3), ('b', 2), ('r', 1)] {
            let Some(line) = cell.borders[at] else { continue };
            let style = ["none", "s", "db", "dash", "dot"][line.style as usize];
            let color = number(&mut self.colors, line.color) + 1;
            put!(
                out,
                r"\clbrdr{side}\brdr{style}\brdrw{}\brdrcf{color}",
                line.width.0.clamp(5, 75)
            );
        }
        cell.fill
            .into_iter()
            .for_each(|color| put!(out, r"\clcbpat{}", number(&mut self.colors, color) + 1));
        put!(out, r"\cellx{}", self.edges[cell.columns.end].0);
    }

    fn tile(&mut self, tile: &Tile, part: Part) -> io::Result<()> {
        let out = &mut self.stories[part as usize];
        let [left, first, right] = indents(tile);
        let align = ['l', 'l', 'c', 'r', 'j'][tile.align() as usize];
        let spacing = (tile.shown.format.line_spacing * 240.0).round();
        put!(
            out,
            r"\q{align}\li{left}\fi{first}\ri{right}\sl{spacing}\slmult1\fs{}",
            (tile.shown.format.size * 2.0).round()
        );
        out.extend(is_right_to_left(&tile.text).then_some(r"\rtlpar"));
        for (at, kind) in tab_stops(tile) {
            put!(out, r"{}\tx{at}", ["", r"\tqc", r"\tqr", r"\tqdec"][kind as usize]);
        }
        tile.title_level.into_iter().for_each(|level| put!(out, r"\outlinelevel{}", level - 1));
        let link = tile.shown.link.filter(|link| is_safe_link(link) && !tile.text.contains('\n'));
        link.into_iter().for_each(|link| {
            put!(out, r#"{{\field{{\*\fldinst HYPERLINK "{}"}}{{\fldrslt "#, plain_address(link))
        });
        if let Some((picture, [width, height])) = self.pictures.of(tile)? {
            let (across, down) =
                beryl_page::picture_size(&picture.bytes).map_err(io::Error::other)?;
            put!(
                out,
                r"{{\pict\{}blip\picw{across}\pich{down}\picwgoal{}\pichgoal{} ",
                picture.extension(),
                width.0,
                height.0
            );
            picture.bytes.iter().for_each(|byte| put!(out, "{byte:02x}"));
            out.push('}');
        }
        for (text, format) in tile.spans() {
            let font = number(&mut self.fonts, format.font.clone());
            let color = number(&mut self.colors, format.color) + 1;
            put!(out, r"{{\f{font}\fs{}\cf{color}", (format.size * 2.0).round());
            let flags = [
                format.style.is_bold(),
                format.style.is_italic(),
                format.underline,
                format.strikeout,
            ];
            out.extend(
                flags
                    .iter()
                    .zip([r"\b", r"\i", r"\ul", r"\strike"])
                    .filter(|(is_on, _)| **is_on)
                    .map(|(_, word)| word),
            );
            out.push(' ');
            for piece in pieces(text, part) {
                match piece {
                    Piece::Text(text) => put!(out, "{}", Escaped(text)),
                    Piece::Tab => out.push_str(r"\tab "),
                    Piece::SoftHyphen => out.push_str(r"\-"),
                    Piece::NewParagraph => out.push_str(r"\par "),
                    Piece::Field(name) => {
                        put!(out, r"{{\field{{\*\fldinst {name}}}{{\fldrslt 1}}}}")
                    }
                }
            }
            out.push('}');
        }
        out.extend(link.map(|_| "}}"));
        Ok(())
    }
}

impl TableWriter for Rtf {
    const HAS_PAGES: bool = true;

    fn table(&mut self, table: &Table, part: Part) -> io::Result<()> {
        for (row, height) in table.heights.iter().enumerate() {
            let whole = if *height < Twips::INCH { r"\trkeep" } else { "" };
            let least = height.0.min(self.page.body().height.0 / 2);
            put!(&mut self.stories[part as usize], r"\trowd\trgaph0\trleft0\trrh{least}{whole}");
            table.cells(row).for_each(|cell| self.frame(&cell, row, part));
            for cell in table.cells(row) {
                self.stories[part as usize].push_str(r"\pard\plain\intbl\fs2");
                self.stories[part as usize].extend(table.keeps_with_next.then_some(r"\keepn"));
                cell.tile
                    .filter(|_| row == cell.rows.start)
                    .map_or(Ok(()), |tile| self.tile(tile, part))?;
                self.stories[part as usize].push_str(r"\cell");
            }
            self.stories[part as usize].push_str("\\row\n");
        }
        check_size(&self.stories[0])
    }

    fn break_page(&mut self) {
        self.stories[0].push_str("\\pard\\plain\\pagebb\\fs2\\par\n");
    }

    fn finish(mut self) -> io::Result<()> {
        let out = &mut self.out;
        let PageSetup { width, height, margins } = self.page;
        write!(out, r"{{\rtf1\ansi\ansicpg1252\uc1\deff0{{\fonttbl")?;
        for (index, name) in self.fonts.iter().enumerate() {
            write!(out, r"{{\f{index}\fnil {};}}", Escaped(&name.replace(';', "")))?;
        }
        write!(out, r"}}{{\colortbl;")?;
        self.colors.iter().try_for_each(|Color(red, green, blue)| {
            write!(out, r"\red{red}\green{green}\blue{blue};")
        })?;
        let [title, subject, author] =
            [&self.properties.title, &self.properties.subject, &self.properties.author]
                .map(|text| Escaped(text));
        writeln!(out, r"}}{{\info{{\title {title}}}{{\subject {subject}}}{{\author {author}}}}}")?;
        let [top, right, bottom, left] =
            [margins.top, margins.right, margins.bottom, margins.left].map(|margin| margin.0);
        let turn = if self.page.is_landscape() { r"\landscape" } else { "" };
        write!(
            out,
            r"\paperw{}\paperh{}\margl{left}\margr{right}\margt{top}\margb{bottom}{turn}",
            width.0, height.0
        )?;
        let [body, header, footer] = &self.stories;
        writeln!(
            out,
            r"\sectd\headery{top}\footery{bottom}\titlepg{{\header {header}{SLIVER}}}{{\headerf {SLIVER}}}"
        )?;
        writeln!(out, r"{{\footer {footer}{SLIVER}}}{{\footerf {footer}{SLIVER}}}")?;
        writeln!(out, "{body}{SLIVER}}}")
    }
}
