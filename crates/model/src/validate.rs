//! What must hold of any report, so that later stages need not doubt its shape.
//!
//! A reference to a missing field is not checked here: such a report opens, and the problem is
//! listed.

use crate::{FileError, Properties, Report, Twips, same_name};

/// The most that one report can hold.
pub mod limits {
    use crate::Twips;

    pub const FILE_BYTES: usize = 128 << 20;
    pub const PICTURE_BYTES: usize = 20 << 20;
    /// All pictures and GeoJSON together, so that in base64 they fit in [`FILE_BYTES`].
    pub const ALL_PICTURE_BYTES: usize = 64 << 20;
    /// 200 inches, the largest page of a PDF.
    pub const LENGTH: Twips = Twips(200 * 1440);
    pub const ALL_FONT_BYTES: usize = 24 << 20;
    pub const BACKGROUNDS: usize = 16;
    pub const TABLES: usize = 60;
    pub const GROUPS: usize = 32;
    pub const SECTIONS_IN_AN_AREA: usize = 256;
    pub const OBJECTS: usize = 20_000;
    pub const FORMULAS: usize = 5000;
    pub const THEME_PARTS: usize = 500;
    /// Into one language.
    pub const TRANSLATIONS: usize = 50_000;
    /// Of parameters, of running totals and of alerts, each.
    pub const NAMED_PARTS: usize = 1000;
    pub const MASK_BYTES: usize = 256;
    /// How deep subreports can be inside one another.
    pub const NESTING: usize = 8;
    pub const GEOJSON_BYTES: usize = 20 << 20;
    /// Of a chart or a map.
    pub const PLOTTED_VALUES: usize = 64;
    /// The figures in one printing of a chart or a map.
    pub const PLOTTED_POINTS: usize = 250_000;
    pub const MAP_LAYERS: usize = 16;
    /// Of a cross-tab's rows, and of its columns.
    pub const LEVELS: usize = 8;
    /// Of one cross-tab's summaries, and of its calculated members.
    pub const SUMMARIES: usize = 64;
    /// The values of one printing of a cross-tab, with its totals.
    pub const CELLS: usize = 2_000_000;
    pub const FIELDS_IN_A_TABLE: usize = 4096;
}

fn require(
    holds: bool,
    place: impl FnOnce() -> String,
    cause: impl FnOnce() -> String,
) -> Result<(), FileError> {
    if holds { Ok(()) } else { Err(FileError::Invalid { place: place(), cause: cause() }) }
}

fn at_most(count: usize, limit: usize, what: &str, place: &str) -> Result<(), FileError> {
    require(
        count <= limit,
        || place.to_owned(),
        || format!("it has {count} {what}; the limit is {limit}"),
    )
}

fn lengths(lengths: &[Twips], place: impl Fn() -> String) -> Result<(), FileError> {
    lengths.iter().try_for_each(|length| {
        require((Twips::ZERO..=limits::LENGTH).contains(length), &place, || {
            format!(
                "a length is {} twips; it must be from 0 to {} (200 inches)",
                length.0,
                limits::LENGTH.0
            )
        })
    })
}

fn settings<P: Properties>(properties: &P, place: impl Fn() -> String) -> Result<(), FileError> {
    P::ALL.iter().try_for_each(|&key| {
        let info = P::info(key);
        let Some((min, max)) = info.control.bounds() else { return Ok(()) };
        let allowed = info.control.allows(&properties.get(key));
        require(allowed, &place, || format!("`{}` must be from {min} to {max}", info.name))
    })
}

fn names<'a>(
    names: impl Iterator<Item = &'a String>,
    what: &str,
    banned: &[char],
) -> Result<(), FileError> {
    let mut seen = std::collections::BTreeSet::new();
    for name in names {
        let place = || format!("{what} “{name}”");
        require(!name.trim().is_empty(), place, || "the name is empty".to_owned())?;
        let found: String = name.matches(banned).take(1).collect();
        require(found.is_empty(), place, || format!("a name cannot contain `{found}`"))?;
        let folded: String = name.chars().flat_map(char::to_lowercase).collect();
        require(seen.insert(folded), place, || "the name is used twice".to_owned())?;
    }
    Ok(())
}

fn validate_group(
    group: &crate::Group,
    place: impl Fn() -> String + Copy,
) -> Result<(), FileError> {
    at_most(group.named().len(), limits::NAMED_PARTS, "named groups", &place())?;
    lengths(&[group.hierarchy.as_ref().map_or(Twips::ZERO, |hierarchy| hierarchy.indent)], place)?;
    let has_n = group.top.as_ref().is_none_or(|top| top.n.is_finite() && top.n >= 0.0);
    require(has_n, place, || "N must be 0 or more".to_owned())
}

impl Report {
    /// Checks names, sizes and [`limits`]. A report that passes can be saved and opened again.
    pub fn validate(&self) -> Result<(), FileError> {
        at_most(self.groups.len(), limits::GROUPS, "groups", "The report")?;
        at_most(self.objects().count(), limits::OBJECTS, "objects", "The report")?;
        at_most(
            self.formulas.len() + self.functions.len(),
            limits::FORMULAS,
            "formulas",
            "The report",
        )?;
        self.validate_names()?;
        self.validate_links()?;
        self.validate_shaping()?;
        self.validate_page()?;
        self.validate_sections()?;
        self.validate_theme()?;
        for (language, translations) in &self.languages.translations {
            at_most(translations.len(), limits::TRANSLATIONS, "translations", language.name())?;
        }
        at_most(self.copies.labels.len(), crate::Copies::MOST, "copies", "The report")?;
        at_most(self.attachments.len(), crate::Attachment::MOST, "attachments", "The report")?;
        let backgrounds = self.stationery.backgrounds.len();
        at_most(backgrounds, limits::BACKGROUNDS, "backgrounds", "The stationery")?;
        settings(&self.stationery.watermark, || "The watermark".to_owned())?;
        for (name, picture) in &self.pictures {
            at_most(picture.0.len(), limits::PICTURE_BYTES, "bytes", &format!("Picture {name}"))?;
        }
        at_most(
            self.fonts.iter().map(|font| font.file.0.len()).sum(),
            limits::ALL_FONT_BYTES,
            "bytes of fonts",
            "The report",
        )?;
        let bytes = self.pictures.values().map(|picture| picture.0.len()).sum::<usize>()
            + self.validate_plots()?;
        at_most(bytes, limits::ALL_PICTURE_BYTES, "bytes of pictures and maps", "The report")
    }

    /// Gives the bytes of GeoJSON in the report.
    fn validate_plots(&self) -> Result<usize, FileError> {
        let mut bytes = 0;
        for (object, (data, _)) in
            self.objects().filter_map(|object| Some((object, object.content.plotted()?)))
        {
            let place = self.object_name(object.id);
            at_most(data.values.len(), limits::PLOTTED_VALUES, "values", &place)?;
            at_most(data.levels().len(), 2, "fields to group by", &place)?;
            let mut numbers: Vec<f64> =
                data.levels().iter().filter_map(|level| Some(level.top.as_ref()?.n)).collect();
            if let crate::Content::Chart(chart) = &object.content {
                let axes = [&chart.group_axis, &chart.data_axis, &chart.second_axis];
                numbers.extend(axes.iter().flat_map(|axis| [axis.min, axis.max]).flatten());
                numbers.extend(chart.zoom.into_iter().flatten());
            } else if let crate::Content::Map(map) = &object.content {
                at_most(map.layers.len(), limits::MAP_LAYERS, "layers", &place)?;
                numbers
                    .extend(map.view.iter().flat_map(|view| [view.zoom, view.pan[0], view.pan[1]]));
                numbers.extend(map.dot_value);
                for shapes in map.shapes() {
                    let crate::Shapes::Own(own) = shapes else { continue };
                    at_most(
                        own.geojson.len(),
                        limits::GEOJSON_BYTES,
                        "bytes of GeoJSON in one file",
                        &place,
                    )?;
                    bytes += own.geojson.len();
                }
            }
            require(
                numbers.iter().all(|number| number.is_finite()),
                || place,
                || "a number is too large".to_owned(),
            )?;
        }
        Ok(bytes)
    }

    /// Whether a formula field has this name.
    pub fn has_formula(&self, name: &str) -> bool {
        self.formulas.iter().any(|field| same_name(&field.name, name))
    }

    fn validate_names(&self) -> Result<(), FileError> {
        names(self.tables.iter().map(|table| &table.name), "Table", &['{', '}', '.'])?;
        for table in &self.tables {
            at_most(
                table.fields.len(),
                limits::FIELDS_IN_A_TABLE,
                "fields",
                &format!("Table {}", table.name),
            )?;
            names(table.fields.iter().map(|field| &field.name), "Field", &['{', '}'])?;
        }
        names(
            self.sql_expressions.iter().map(|sql| &sql.field.name),
            "SQL Expression",
            &['{', '}'],
        )?;
        names(self.formulas.iter().map(|field| &field.name), "Formula", &['{', '}'])?;
        names(self.functions.iter().map(|function| &function.name), "Function", &['{', '}', ' '])
    }

    fn validate_theme(&self) -> Result<(), FileError> {
        let crate::Theme { colors, styles, .. } = &self.theme;
        at_most(
            colors.len() + styles.len(),
            limits::THEME_PARTS,
            "colours and styles",
            "The theme",
        )?;
        names(colors.iter().map(|it| &it.name), "Colour", &['"', '\n'])?;
        names(styles.iter().map(|it| &it.name), "Style", &['\n'])?;
        for own in colors {
            let first = self.theme.name_of(own.color).unwrap_or_default();
            let place = || format!("Colour “{}”", own.name);
            require(first == own.name, place, || format!("“{first}” is the same colour"))?;
        }
        styles.iter().try_for_each(|it| settings(&it.format, || format!("Style “{}”", it.name)))
    }

    fn validate_links(&self) -> Result<(), FileError> {
        at_most(self.tables.len(), limits::TABLES, "tables", "The report")?;
        at_most(self.links.len(), limits::TABLES * 4, "links", "The report")?;
        for table in &self.tables {
            let cause = || "a name cannot begin with `%`, `@`, `?` or `#`".to_owned();
            require(
                !table.name.starts_with(['%', '@', '?', '#']),
                || format!("Table “{}”", table.name),
                cause,
            )?;
        }
        self.links.iter().try_for_each(|link| {
            let place = || format!("The link from {} to {}", link.from, link.to);
            for end in [&link.from, &link.to] {
                require(self.table(end).is_some(), place, || format!("there is no table {end}"))?;
            }
            require(!same_name(&link.from, &link.to), place, || {
                "add the table again under an alias".to_owned()
            })?;
            require(!link.on.is_empty(), place, || "it has no fields".to_owned())
        })
    }

    fn validate_shaping(&self) -> Result<(), FileError> {
        at_most(self.parameters.len(), limits::NAMED_PARTS, "parameters", "The report")?;
        at_most(self.running_totals.len(), limits::NAMED_PARTS, "running totals", "The report")?;
        at_most(self.alerts.len(), limits::NAMED_PARTS, "alerts", "The report")?;
        at_most(self.nesting(), limits::NESTING, "levels of subreports", "The report")?;
        names(self.parameters.iter().map(|parameter| &parameter.name), "Parameter", &['{', '}'])?;
        names(self.running_totals.iter().map(|total| &total.name), "Running total", &['{', '}'])?;
        names(self.alerts.iter().map(|alert| &alert.name), "Alert", &[])?;
        for parameter in &self.parameters {
            at_most(
                parameter.mask.len(),
                limits::MASK_BYTES,
                "bytes of mask",
                &format!("Parameter {}", parameter.name),
            )?;
        }
        for (level, group) in (1..).zip(&self.groups) {
            validate_group(group, || format!("Group #{level}"))?;
        }
        for object in self.objects() {
            let place = || self.object_name(object.id);
            require(object.spot().is_none(), place, || "a cell belongs in a cross-tab".to_owned())?;
            let Some(all) = object.tabulation() else { continue };
            at_most(
                all.rows.len().max(all.columns.len()),
                limits::LEVELS,
                "levels one way",
                &place(),
            )?;
            all.levels().try_for_each(|group| validate_group(group, place))?;
            let Some(tab) = object.cross_tab() else { continue };
            at_most(tab.summaries.len(), limits::SUMMARIES, "summaries", &place())?;
            at_most(tab.members.len(), limits::SUMMARIES, "calculated members", &place())?;
            at_most(tab.cells.len(), limits::OBJECTS / 2, "kinds of cell", &place())?;
            for cell in &tab.cells {
                require(cell.spot().is_some(), place, || "it can hold only cells".to_owned())?;
                lengths(&[cell.bounds.width, cell.bounds.height], place)?;
                settings(&cell.format, place)?;
            }
        }
        self.subreports().try_for_each(|(_, subreport)| {
            subreport.report.validate().map_err(|error| FileError::Invalid {
                place: format!("Subreport {}", subreport.name),
                cause: error.to_string(),
            })
        })
    }

    fn validate_page(&self) -> Result<(), FileError> {
        let page = self.page;
        let margins = self.page.margins;
        let place = || "Page setup".to_owned();
        lengths(
            &[page.width, page.height, margins.left, margins.top, margins.right, margins.bottom],
            place,
        )?;
        if let Some(columns) = self.columns {
            let place = || "Columns".to_owned();
            lengths(&[columns.width, columns.gap_across, columns.gap_down], place)?;
            require(columns.width >= Twips::INCH / 10, place, || {
                "they must be at least a tenth of an inch wide".to_owned()
            })?;
        }
        require(page.has_room(), place, || {
            "the margins leave less than a quarter inch to print on".to_owned()
        })
    }

    fn validate_sections(&self) -> Result<(), FileError> {
        for (kind, area) in self.areas() {
            require(
                !area.sections.is_empty(),
                || kind.name(),
                || "an area needs at least one section".to_owned(),
            )?;
            at_most(area.sections.len(), limits::SECTIONS_IN_AN_AREA, "sections", &kind.name())?;
            for section in &area.sections {
                lengths(&[section.height], || self.section_name(section.id))?;
                settings(&section.format, || self.section_name(section.id))?;
                for object in &section.objects {
                    let bounds = object.bounds;
                    lengths(&[bounds.left, bounds.top, bounds.width, bounds.height], || {
                        self.object_name(object.id)
                    })?;
                    lengths(&[object.reach.map(|reach| reach.bottom).unwrap_or_default()], || {
                        self.object_name(object.id)
                    })?;
                    settings(&object.format, || self.object_name(object.id))?;
                    for run in if let crate::Content::Text(runs) = &object.content {
                        &runs[..]
                    } else {
                        &[]
                    } {
                        if let crate::Run::Format(format) = run {
                            settings(&**format, || self.object_name(object.id))?;
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
