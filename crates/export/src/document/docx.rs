//! Word. The first page has the page header under the report header, as the report does; later
//! pages have it on top.

use std::io;

use beryl_model::PrintLocale;
use beryl_model::{Format, PageSetup, Report, Twips};
use beryl_page::is_safe_link;

use super::grid::{Cell, Grid, Table};
use super::pictures::Pictures;
use super::tiles::Tile;
use super::word::{Piece, indents, is_right_to_left, pieces, tab_stops};
use super::{Part, TableWriter};
use crate::escape::{Escaped, put};
use crate::exporter::Spool;
use crate::office::{Links, Package, RELATIONS, hex, picture_shape};

const MAIN: &str = "http://schemas.openxmlformats.org/wordprocessingml/2006/main";
const DRAWING: &str = "http://schemas.openxmlformats.org/drawingml/2006";
/// A paragraph that takes next to no room, for where Word needs one.
const SLIVER: &str = r#"<w:p><w:pPr><w:pStyle w:val="Spacer"/></w:pPr></w:p>"#;

pub(super) struct Docx {
    package: Package,
    page: PageSetup,
    language: String,
    edges: Vec<Twips>,
    table_start: String,
    /// By [`Part`].
    stories: [Story; 3],
    pictures: Pictures,
    drawings: usize,
}

#[derive(Default)]
struct Story {
    text: String,
    links: Links,
    is_in_table: bool,
}

impl Story {
    fn end_table(&mut self) {
        self.text.push_str(if std::mem::take(&mut self.is_in_table) { "</w:tbl>" } else { "" });
    }
}

fn root(name: &str) -> String {
    format!(
        r#"<w:{name} xmlns:w="{MAIN}" xmlns:r="{RELATIONS}" xmlns:wp="{DRAWING}/wordprocessingDrawing">"#
    )
}

/// `language` is given where it is not the document's.
fn run_properties(format: &Format, text: &str, language: Option<&String>) -> String {
    let language = language.map_or(String::new(), |tag| format!(r#"<w:lang w:val="{tag}"/>"#));
    let flag = |is_on: bool, text| if is_on { text } else { "" };
    let bold = flag(format.style.is_bold(), "<w:b/><w:bCs/>");
    let italic = flag(format.style.is_italic(), "<w:i/><w:iCs/>");
    let strike = flag(format.strikeout, "<w:strike/>");
    let line = flag(format.underline, r#"<w:u w:val="single"/>"#);
    let font = Escaped(&format.font);
    let color = hex(format.color);
    let size = (format.size * 2.0).round();
    format!(
        "<w:rPr><w:rFonts w:ascii=\"{font}\" w:hAnsi=\"{font}\" \
         w:cs=\"{font}\"/>{bold}{italic}{strike}<w:color w:val=\"{color}\"/>\
         <w:sz w:val=\"{size}\"/><w:szCs w:val=\"{size}\"/>{line}{}{language}</w:rPr>",
        flag(is_right_to_left(text), "<w:rtl/>")
    )
}

impl Docx {
    pub fn new(report: &Report, locale: &PrintLocale, grid: &Grid, out: Spool) -> io::Result<Docx> {
        let mut package = Package::new(out, "word/document.xml", &report.properties_in(locale))?;
        package.start("word/document.xml", "officedocument.wordprocessingml.document.main")?;
        put!(&mut package.text, "{}<w:body>", root("document"));
        let columns: String = grid
            .widths()
            .iter()
            .map(|width| format!(r#"<w:gridCol w:w="{}"/>"#, width.0))
            .collect();
        let table_start = format!(
            "<w:tbl><w:tblPr><w:tblW w:w=\"{}\" w:type=\"dxa\"/><w:tblLayout w:type=\"fixed\"/>\
             <w:tblCellMar><w:left w:w=\"0\" w:type=\"dxa\"/><w:right w:w=\"0\" w:type=\"dxa\"/>\
             </w:tblCellMar></w:tblPr><w:tblGrid>{columns}</w:tblGrid>",
            grid.edges[grid.edges.len() - 1].0
        );
        let edges = grid.edges.clone();
        Ok(Docx {
            package,
            page: report.page,
            language: locale.language_tag.clone(),
            edges,
            table_start,
            stories: Default::default(),
            pictures: Default::default(),
            drawings: Default::default(),
        })
    }

    fn cell(
        &mut self,
        cell: &Cell,
        row: usize,
        part: Part,
        keeps_with_next: bool,
    ) -> io::Result<()> {
        let out = &mut self.stories[part as usize].text;
        let width = self.edges[cell.columns.end] - self.edges[cell.columns.start];
        put!(
            out,
            r#"<w:tc><w:tcPr><w:tcW w:w="{}" w:type="dxa"/><w:gridSpan w:val="{}"/>"#,
            width.0,
            cell.columns.len()
        );
        if cell.rows.len() > 1 {
            out.push_str(if row == cell.rows.start {
                r#"<w:vMerge w:val="restart"/>"#
            } else {
                "<w:vMerge/>"
            });
        }
        if cell.borders != [None; 4] {
            out.push_str("<w:tcBorders>");
            for (side, at) in [("top", 0), ("left", 3), ("bottom", 2), ("right", 1)] {
                let Some(line) = cell.borders[at] else { continue };
                let style = ["nil", "single", "double", "dashed", "dotted"][line.style as usize];
                put!(
                    out,
                    r#"<w:{side} w:val="{style}" w:sz="{}" w:color="{}"/>"#,
                    (line.width.0 * 2 / 5).clamp(2, 96),
                    hex(line.color)
                );
            }
            out.push_str("</w:tcBorders>");
        }
        cell.fill.into_iter().for_each(|color| {
            put!(out, r#"<w:shd w:val="clear" w:color="auto" w:fill="{}"/>"#, hex(color))
        });
        let keep = if keeps_with_next { "<w:keepNext/>" } else { "" };
        let Some(tile) = cell.tile.filter(|_| row == cell.rows.start) else {
            put!(
                out,
                r#"</w:tcPr><w:p><w:pPr><w:pStyle w:val="Spacer"/>{keep}</w:pPr></w:p></w:tc>"#
            );
            return Ok(());
        };
        put!(
            out,
            r#"<w:vAlign w:val="{}"/></w:tcPr>"#,
            ["top", "center", "bottom"][tile.shown.format.vertical_align as usize]
        );
        self.tile(tile, part, keep)?;
        self.stories[part as usize].text.push_str("</w:tc>");
        Ok(())
    }

    fn tile(&mut self, tile: &Tile, part: Part, keep: &str) -> io::Result<()> {
        let Story { text: out, links, .. } = &mut self.stories[part as usize];
        let [left, first, right] = indents(tile);
        let style = tile
            .title_level
            .map_or(String::new(), |level| format!(r#"<w:pStyle w:val="Heading{level}"/>"#));
        let stop = |(at, kind)| {
            format!(
                r#"<w:tab w:val="{}" w:pos="{at}"/>"#,
                ["left", "center", "right", "decimal"][kind as usize]
            )
        };
        let stops: String = tab_stops(tile).into_iter().map(stop).collect();
        let tabs = if stops.is_empty() { stops } else { format!("<w:tabs>{stops}</w:tabs>") };
        // Word's left is where reading starts.
        let (direction, [near, far]) = if is_right_to_left(&tile.text) {
            ("<w:bidi/>", ["right", "left"])
        } else {
            ("", ["left", "right"])
        };
        let mut start = format!(
            "<w:p><w:pPr>{style}{keep}{tabs}{direction}\
             <w:spacing w:line=\"{}\" w:lineRule=\"auto\"/>\
             <w:ind w:left=\"{left}\" w:right=\"{right}\" w:{}=\"{}\"/><w:jc w:val=\"{}\"/></w:pPr>",
            (tile.shown.format.line_spacing * 240.0).round(),
            if first < 0 { "hanging" } else { "firstLine" },
            first.abs(),
            [near, near, "center", far, "both"][tile.align() as usize]
        );
        let link = tile.shown.link.filter(|link| is_safe_link(link));
        link.into_iter().for_each(|link| {
            put!(&mut start, r#"<w:hyperlink r:id="rId{}">"#, links.add("hyperlink", link))
        });
        let end = if link.is_some() { "</w:hyperlink></w:p>" } else { "</w:p>" };
        out.push_str(&start);
        if let Some((picture, size)) = self.pictures.of(tile)? {
            self.drawings += 1;
            let about = tile.about();
            let number = self.drawings;
            let (shape, size) = picture_shape(
                "pic",
                links.add("image", &format!("media/{}", picture.file_name())),
                about,
                size,
            );
            put!(
                out,
                "<w:r><w:drawing><wp:inline distT=\"0\" distB=\"0\" distL=\"0\" distR=\"0\">\
                 <wp:extent {size}/>\
                 <wp:docPr id=\"{number}\" name=\"Picture {number}\" descr=\"{}\"/>\
                 <a:graphic xmlns:a=\"{DRAWING}/main\"><a:graphicData uri=\"{DRAWING}/picture\">\
                 <pic:pic xmlns:pic=\"{DRAWING}/picture\">{shape}</pic:pic></a:graphicData>\
                 </a:graphic></wp:inline></w:drawing></w:r>",
                Escaped(about)
            );
        }
        for (text, format) in tile.spans() {
            let language =
                Some(&tile.shown.locale.language_tag).filter(|tag| **tag != self.language);
            let look = run_properties(&format, text, language);
            for piece in pieces(text, part) {
                match piece {
                    Piece::Text(text) => {
                        put!(
                            out,
                            r#"<w:r>{look}<w:t xml:space="preserve">{}</w:t></w:r>"#,
                            Escaped(text)
                        )
                    }
                    Piece::Tab => put!(out, "<w:r>{look}<w:tab/></w:r>"),
                    Piece::SoftHyphen => put!(out, "<w:r>{look}<w:softHyphen/></w:r>"),
                    Piece::NewParagraph => put!(out, "{end}{start}"),
                    Piece::Field(name) => {
                        let mark = |kind| {
                            format!(r#"<w:r>{look}<w:fldChar w:fldCharType="{kind}"/></w:r>"#)
                        };
                        put!(
                            out,
                            "{}<w:r>{look}<w:instrText>{name}</w:instrText></w:r>{}",
                            mark("begin"),
                            mark("separate")
                        );
                        put!(out, "<w:r>{look}<w:t>1</w:t></w:r>{}", mark("end"));
                    }
                }
            }
        }
        out.push_str(end);
        Ok(())
    }

    fn styles(&mut self) -> io::Result<()> {
        self.package.start("word/styles.xml", "officedocument.wordprocessingml.styles")?;
        let out = &mut self.package.text;
        put!(
            out,
            "{}<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii=\"Arial\" w:hAnsi=\"Arial\"/>\
             <w:sz w:val=\"20\"/><w:lang w:val=\"{}\"/></w:rPr></w:rPrDefault><w:pPrDefault/>\
             </w:docDefaults><w:style w:type=\"paragraph\" w:default=\"1\" w:styleId=\"Normal\">\
             <w:name w:val=\"Normal\"/></w:style>\
             <w:style w:type=\"paragraph\" w:customStyle=\"1\" w:styleId=\"Spacer\">\
             <w:name w:val=\"Spacer\"/><w:rPr><w:sz w:val=\"2\"/></w:rPr></w:style>",
            root("styles"),
            self.language
        );
        for level in 1..=6 {
            put!(
                out,
                "<w:style w:type=\"paragraph\" w:styleId=\"Heading{level}\">\
                 <w:name w:val=\"heading {level}\"/><w:basedOn w:val=\"Normal\"/><w:pPr>\
                 <w:outlineLvl w:val=\"{}\"/></w:pPr></w:style>",
                level - 1
            );
        }
        out.push_str("</w:styles>");
        Ok(())
    }
}

impl TableWriter for Docx {
    const HAS_PAGES: bool = true;

    fn table(&mut self, table: &Table, part: Part) -> io::Result<()> {
        for (row, height) in table.heights.iter().enumerate() {
            let story = &mut self.stories[part as usize];
            story.text.push_str(if std::mem::replace(&mut story.is_in_table, true) {
                ""
            } else {
                &self.table_start
            });
            let whole = if *height < Twips::INCH { "<w:cantSplit/>" } else { "" };
            put!(
                &mut story.text,
                r#"<w:tr><w:trPr>{whole}<w:trHeight w:val="{}"/></w:trPr>"#,
                height.0.min(self.page.body().height.0 / 2)
            );
            table
                .cells(row)
                .try_for_each(|cell| self.cell(&cell, row, part, table.keeps_with_next))?;
            self.stories[part as usize].text.push_str("</w:tr>");
        }
        self.package.text.push_str(&std::mem::take(&mut self.stories[0].text));
        self.package.spill()
    }

    fn break_page(&mut self) {
        self.stories[0].end_table();
        self.stories[0].text.push_str(&SLIVER.replace("</w:pPr>", "<w:pageBreakBefore/></w:pPr>"));
    }

    fn finish(mut self) -> io::Result<()> {
        self.stories.iter_mut().for_each(Story::end_table);
        let [mut body, header, footer] = std::mem::take(&mut self.stories);
        let empty = Story::default();
        let parts = [
            ("header", "default", &header),
            ("header", "first", &empty),
            ("footer", "default", &footer),
            ("footer", "first", &footer),
        ];
        let out = &mut self.package.text;
        put!(out, "{}{SLIVER}<w:sectPr>", body.text);
        for (kind, pages, _) in parts {
            put!(
                out,
                r#"<w:{kind}Reference w:type="{pages}" r:id="rId{}"/>"#,
                body.links.add(kind, &format!("{kind}-{pages}.xml"))
            );
        }
        let PageSetup { width, height, margins } = self.page;
        let turn = if self.page.is_landscape() { "landscape" } else { "portrait" };
        let [top, right, bottom, left] =
            [margins.top, margins.right, margins.bottom, margins.left].map(|margin| margin.0);
        put!(
            out,
            "<w:pgSz w:w=\"{}\" w:h=\"{}\" w:orient=\"{turn}\"/>\
             <w:pgMar w:top=\"{top}\" w:right=\"{right}\" w:bottom=\"{bottom}\" w:left=\"{left}\" \
             w:header=\"{top}\" w:footer=\"{bottom}\" w:gutter=\"0\"/><w:titlePg/></w:sectPr>\
             </w:body></w:document>",
            width.0,
            height.0
        );
        body.links.add("styles", "styles.xml");
        self.package.links("word/document.xml", &body.links)?;
        for (kind, pages, story) in parts {
            let name = format!("word/{kind}-{pages}.xml");
            let element = if kind == "header" { "hdr" } else { "ftr" };
            self.package.start(&name, &format!("officedocument.wordprocessingml.{kind}"))?;
            put!(&mut self.package.text, "{}{}{SLIVER}</w:{element}>", root(element), story.text);
            self.package.links(&name, &story.links)?;
        }
        self.styles()?;
        self.package.finish("word", &self.pictures.all)
    }
}
