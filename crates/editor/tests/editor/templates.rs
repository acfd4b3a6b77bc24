//! Templates: built-in ones, other reports, and template fields.

use super::*;

fn listing() -> Report {
    Standard { table: orders(), groups: vec!["country".into()], sums: vec!["amount".into()] }
        .build()
        .unwrap()
}

fn printed_data(report: &Report) -> Vec<String> {
    let fields = report
        .objects()
        .flat_map(Object::fields)
        .filter(|field| !matches!(field, FieldRef::Special(_)));
    fields.map(ToString::to_string).collect()
}

#[test]
fn every_template_keeps_the_data_and_can_be_read() {
    for theme in &TEMPLATES {
        let report = with_template(&listing(), &theme.report()).unwrap();
        assert_eq!(printed_data(&report), printed_data(&listing()), "{}", theme.name);
        assert_eq!(
            (barriers(&report), report.page, &report.formulas[..]),
            (Vec::new(), listing().page, &[][..]),
            "{}",
            theme.name
        );
        let numbers = report
            .objects()
            .filter(|object| object.fields() == [&FieldRef::Special(Special::PageNofM)]);
        assert_eq!(numbers.count(), 1, "{}", theme.name);
        assert!(
            report.objects().all(|object| object.bounds.right() <= report.page.body().width),
            "{}",
            theme.name
        );
    }
}

#[test]
fn a_template_leaves_nothing_of_the_one_before() {
    let looks = |report: &Report| {
        let object = |it: &Object| (it.content.clone(), it.format.color, it.format.font.clone());
        report
            .sections()
            .map(|(_, it)| {
                (it.format.background, it.objects.iter().map(object).collect::<Vec<_>>())
            })
            .collect::<Vec<_>>()
    };
    for (first, second) in
        TEMPLATES.iter().flat_map(|first| TEMPLATES.iter().map(move |second| (first, second)))
    {
        let twice =
            with_template(&with_template(&listing(), &first.report()).unwrap(), &second.report())
                .unwrap();
        assert_eq!(
            looks(&twice),
            looks(&with_template(&listing(), &second.report()).unwrap()),
            "{}, {}",
            first.name,
            second.name
        );
    }
}

#[test]
fn removing_a_template_keeps_the_edits_that_came_after_it() {
    let mut editor = Editor::new(listing());
    assert!(editor.remove_template().is_err());
    editor.apply_template(&TEMPLATES[0].report()).unwrap();
    editor.apply_template(&TEMPLATES[1].report()).unwrap();
    editor.remove_template().unwrap();
    assert_eq!(**editor.report(), listing());

    editor.apply_template(&TEMPLATES[1].report()).unwrap();
    let header = section(&editor, AreaKind::ReportHeader).id;
    editor
        .insert_text(header, Rect::new(0, 900, 2000, 270), vec![Run::Text("Draft".into())])
        .unwrap();
    editor.remove_template().unwrap();
    assert_eq!(
        editor.report().objects().filter(|object| object.content == Content::text("Draft")).count(),
        1
    );
    assert_eq!(section(&editor, AreaKind::Details).objects[0].format.font, "Arial");
    assert_eq!(
        section(&editor, AreaKind::PageHeader).format,
        listing().page_header.sections[0].format
    );
}

#[test]
fn fields_take_the_places_and_formats_of_template_fields_and_a_letterhead_comes_along() {
    let mut template = Editor::new(blank_report());
    for (left, property, value) in
        [(600, Property::Underline, true.into()), (5000, Property::Suffix, " kg".into())]
    {
        template.insert_template_field().unwrap();
        let id = template.selection().objects()[0];
        let place = |report: &mut Report| {
            let object = report.object_mut(id).unwrap();
            object.bounds = Rect::new(left, 0, 3000, 270);
            assert!(object.format.set(property, &value));
        };
        template.change("Place", place).unwrap();
    }
    template.select(Selection::Nothing);
    template.insert_picture("logo.png", Picture([1, 2, 3].into()), (10, 10)).unwrap();

    let mut editor = editor();
    let [city, amount] = [put(&mut editor, "city", 0), put(&mut editor, "amount", 1500)];
    editor.apply_template(template.report()).unwrap();
    let placed = [city, amount]
        .map(|id| editor.report().object(id).unwrap())
        .map(|it| (it.bounds.left.0, it.format.underline, &*it.format.suffix));
    assert_eq!(placed, [(600, true, ""), (5000, false, " kg")]);
    assert_eq!(labels(&editor, AreaKind::ReportHeader), ["Picture logo.png"]);
    assert!(editor.report().pictures.contains_key("logo.png"));
}

#[test]
fn totals_alone_look_like_a_templates_rows_and_their_chart_takes_its_colour() {
    let field = |name| FieldRef::database("orders", name);
    let summary = Listing {
        groups: vec![Group::new(field("country"))],
        totals: vec![(Operation::Sum, field("amount"))],
        hides_details: true,
        chart: Some(ChartKind::Bar),
        ..Listing::default()
    };
    let mut report =
        summary.build(&Report { tables: vec![orders()], ..Report::default() }).unwrap();
    let colours = |report: &Report| {
        report.objects().find_map(|it| {
            if let Content::Chart(chart) = &it.content { Some(chart.colors.clone()) } else { None }
        })
    };
    for theme in &TEMPLATES {
        report = with_template(&report, &theme.report()).unwrap();
        let row = &report.groups[0].footer.sections[0];
        let is_plain =
            |it: &Object| !it.format.style.is_bold() && it.format.border_top == LineStyle::None;
        assert!(row.objects.iter().all(is_plain) && row.conditions.is_empty(), "{}", theme.name);
        assert_eq!(colours(&report), Some(vec![theme.accent]), "{}", theme.name);
        let headings = report.page_header.sections.iter().filter_map(|section| {
            let words = section
                .objects
                .iter()
                .filter(|it| it.heading_of.is_some())
                .map(|it| it.content.clone());
            Some((
                section.conditions.get(&SectionProperty::Suppress)?.text.as_str(),
                words.collect::<Vec<_>>(),
            ))
        });
        let words = ["Country", "Amount"].map(Content::text).to_vec();
        let expected =
            [("DrillDownGroupLevel >= 1", words.clone()), ("DrillDownGroupLevel < 1", words)];
        assert_eq!(headings.collect::<Vec<_>>(), expected, "{}", theme.name);
    }
    let red = vec![Color(200, 0, 0)];
    for object in report.objects_mut() {
        if let Content::Chart(chart) = &mut object.content {
            chart.colors.clone_from(&red);
        }
    }
    assert_eq!(colours(&with_template(&report, &TEMPLATES[0].report()).unwrap()), Some(red));
}

#[test]
fn an_invoice_keeps_its_title_on_every_page_and_its_address_plain_in_each_template() {
    let field = |name| FieldRef::database("orders", name);
    let invoice = Listing {
        fields: vec![field("placed"), field("amount")],
        groups: vec![Group::new(field("order_id"))],
        header_fields: vec![(field("city"), false), (field("country"), false)],
        breaks_pages: true,
        ..Listing::default()
    };
    let mut report =
        invoice.build(&Report { tables: vec![orders()], ..Report::default() }).unwrap();
    for theme in &TEMPLATES {
        report = with_template(&report, &theme.report()).unwrap();
        let title = Content::Field(FieldRef::Special(beryl_model::Special::ReportTitle));
        let holders =
            report.sections().filter(|(_, it)| it.objects.iter().any(|it| it.content == title));
        let areas: Vec<_> =
            holders.map(|(area, _)| area).filter(|area| *area != AreaKind::PageFooter).collect();
        assert_eq!(areas, [AreaKind::PageHeader], "{}", theme.name);
        let address = report
            .objects()
            .find(|it| it.fields().len() == 2 && it.format.suppress_blank_lines)
            .unwrap();
        assert!(
            !address.format.style.is_bold() && address.format.color != theme.accent,
            "{}",
            theme.name
        );
    }
}
