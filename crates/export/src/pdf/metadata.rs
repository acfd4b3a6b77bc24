//! What a PDF says of itself: its information dictionary, and the same in XMP with the standards
//! that it keeps.

use std::io::{self, Write};

use beryl_model::DocumentProperties;
use beryl_value::DateTime;
use pdf_writer::writers::DocumentInfo;
use pdf_writer::{Date, Name, Ref, TextStr};

use super::file::File;
use crate::escape::{Escaped, put};

#[derive(Clone, Debug)]
pub struct PdfInfo {
    pub properties: DocumentProperties,
    pub created: DateTime,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Standards {
    /// The part of PDF/A.
    pub archival: Option<u8>,
    /// PDF/UA-1.
    pub is_accessible: bool,
    pub is_factur_x: bool,
}

/// Properties that PDF/A does not know, and so wants described.
struct Schema {
    name: &'static str,
    prefix: &'static str,
    namespace: &'static str,
    properties: &'static [Property],
}

struct Property {
    name: &'static str,
    value: &'static str,
    value_type: &'static str,
    about: &'static str,
}

const fn text(name: &'static str, value: &'static str, about: &'static str) -> Property {
    Property { name, value, value_type: "Text", about }
}

const ACCESSIBLE: Schema = Schema {
    name: "PDF/UA identification",
    prefix: "pdfuaid",
    namespace: "http://www.aiim.org/pdfua/ns/id/",
    properties: &[Property { value_type: "Integer", ..text("part", "1", "The part of ISO 14289") }],
};

const FACTUR_X: Schema = Schema {
    name: "Factur-X PDFA Extension Schema",
    prefix: "fx",
    namespace: "urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#",
    properties: &[
        text("DocumentFileName", beryl_model::EInvoice::FILE_NAME, "The name of the XML"),
        text("DocumentType", "INVOICE", "The kind of document"),
        text("Version", "1.0", "The version of the XML's schema"),
        text("ConformanceLevel", "EN 16931", "The XML's profile"),
    ],
};

pub(super) fn date(moment: DateTime) -> Option<Date> {
    (!moment.date.is_empty()).then(|| {
        let (year, month, day) = moment.date.ymd();
        let (hour, minute, second) = moment.time.hms();
        let day = Date::new(year as u16).month(month as u8).day(day as u8);
        day.hour(hour as u8).minute(minute as u8).second(second as u8)
    })
}

/// For a report that has no title, which PDF/UA asks for. The folders of its path stay private.
pub(super) fn title_of_file(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
    let stem = [".beryl", ".berylz", ".rpt"].iter().find_map(|end| name.strip_suffix(end));
    Some(stem.unwrap_or(name)).filter(|stem| !stem.trim().is_empty()).unwrap_or("Report").to_owned()
}

impl PdfInfo {
    pub(super) fn describe(&self, mut dictionary: DocumentInfo) {
        let DocumentProperties { title, author, subject, keywords, .. } = &self.properties;
        for (key, text) in
            [("Title", title), ("Author", author), ("Subject", subject), ("Keywords", keywords)]
        {
            if !text.is_empty() {
                dictionary.pair(Name(key.as_bytes()), TextStr(text));
            }
        }
        dictionary.producer(TextStr("Beryl"));
        if let Some(created) = date(self.created) {
            dictionary.creation_date(created);
        }
    }

    pub(super) fn embed_xmp(
        &self,
        file: &mut File<impl Write>,
        standards: Standards,
    ) -> io::Result<Ref> {
        file.add_verbatim(self.xmp(standards).as_bytes(), |stream| {
            stream.pair(Name(b"Type"), Name(b"Metadata")).pair(Name(b"Subtype"), Name(b"XML"));
        })
    }

    fn xmp(&self, standards: Standards) -> String {
        let mut parts = description(
            &[
                ("dc", "http://purl.org/dc/elements/1.1/"),
                ("xmp", "http://ns.adobe.com/xap/1.0/"),
                ("pdf", "http://ns.adobe.com/pdf/1.3/"),
            ],
            &self.in_xmp(),
        );
        let schemas = [(standards.is_accessible, &ACCESSIBLE), (standards.is_factur_x, &FACTUR_X)];
        let schemas: Vec<&Schema> =
            schemas.into_iter().filter_map(|(is_kept, schema)| is_kept.then_some(schema)).collect();
        if let Some(part) = standards.archival {
            let claim = format!(
                "<pdfaid:part>{part}</pdfaid:part><pdfaid:conformance>B</pdfaid:conformance>"
            );
            parts += &description(&[("pdfaid", "http://www.aiim.org/pdfa/ns/id/")], &claim);
            parts.extend((!schemas.is_empty()).then(|| extensions(&schemas)));
        }
        parts.extend(schemas.iter().map(|schema| schema.values()));
        format!(
            "<?xpacket begin=\"\u{feff}\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\
             <x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\
             <rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">{parts}</rdf:RDF>\
             </x:xmpmeta><?xpacket end=\"r\"?>"
        )
    }

    /// It must say what the information dictionary says.
    fn in_xmp(&self) -> String {
        let properties = &self.properties;
        let mut about = String::new();
        let worded = |text| {
            format!(r#"<rdf:Alt><rdf:li xml:lang="x-default">{}</rdf:li></rdf:Alt>"#, Escaped(text))
        };
        let author = format!("<rdf:Seq><rdf:li>{}</rdf:li></rdf:Seq>", Escaped(&properties.author));
        let all = [
            ("title", &properties.title, worded(&properties.title)),
            ("description", &properties.subject, worded(&properties.subject)),
            ("creator", &properties.author, author),
        ];
        for (name, _, inside) in all.iter().filter(|(_, text, _)| !text.is_empty()) {
            put!(&mut about, "<dc:{name}>{inside}</dc:{name}>");
        }
        if !properties.keywords.is_empty() {
            put!(&mut about, "<pdf:Keywords>{}</pdf:Keywords>", Escaped(&properties.keywords));
        }
        if !self.created.date.is_empty() {
            let (year, month, day) = self.created.date.ymd();
            let (hour, minute, second) = self.created.time.hms();
            let created =
                format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}");
            put!(&mut about, "<xmp:CreateDate>{created}</xmp:CreateDate>");
        }
        about + "<pdf:Producer>Beryl</pdf:Producer>"
    }
}

fn description(namespaces: &[(&str, &str)], inside: &str) -> String {
    let mut out = String::from(r#"<rdf:Description rdf:about="""#);
    for (prefix, namespace) in namespaces {
        put!(&mut out, r#" xmlns:{prefix}="{namespace}""#);
    }
    format!("{out}>{inside}</rdf:Description>")
}

fn extensions(schemas: &[&Schema]) -> String {
    let all: String = schemas.iter().map(|schema| schema.definition()).collect();
    description(
        &[
            ("pdfaExtension", "http://www.aiim.org/pdfa/ns/extension/"),
            ("pdfaSchema", "http://www.aiim.org/pdfa/ns/schema#"),
            ("pdfaProperty", "http://www.aiim.org/pdfa/ns/property#"),
        ],
        &format!("<pdfaExtension:schemas><rdf:Bag>{all}</rdf:Bag></pdfaExtension:schemas>"),
    )
}

/// An item of a list, whose fields share a prefix.
fn resource(prefix: &str, fields: [(&str, &str); 4]) -> String {
    let fields = fields.map(|(name, value)| format!("<{prefix}:{name}>{value}</{prefix}:{name}>"));
    format!(r#"<rdf:li rdf:parseType="Resource">{}</rdf:li>"#, fields.concat())
}

impl Schema {
    fn values(&self) -> String {
        let prefix = self.prefix;
        let mut values = String::new();
        for Property { name, value, .. } in self.properties {
            put!(&mut values, "<{prefix}:{name}>{value}</{prefix}:{name}>");
        }
        description(&[(prefix, self.namespace)], &values)
    }

    fn definition(&self) -> String {
        let property = |it: &Property| {
            let fields = [
                ("name", it.name),
                ("valueType", it.value_type),
                ("category", "external"),
                ("description", it.about),
            ];
            resource("pdfaProperty", fields)
        };
        let properties: String = self.properties.iter().map(property).collect();
        let fields = [
            ("schema", self.name),
            ("namespaceURI", self.namespace),
            ("prefix", self.prefix),
            ("property", &format!("<rdf:Seq>{properties}</rdf:Seq>")),
        ];
        resource("pdfaSchema", fields)
    }
}
