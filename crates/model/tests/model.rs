//! The file format and the property tables.
#![cfg(test)]

use beryl_model::*;
use beryl_value::Value;

fn error(json: &str) -> String {
    Report::from_json(json.as_bytes()).unwrap_err().to_string()
}

fn with_object(object: &str) -> String {
    format!(
        r#"{{"format": 1, "details": {{"sections": [{{"height": 240, "objects": [{object}]}}]}}}}"#
    )
}

const BOUNDS: &str = r#""bounds": {"left": 0, "top": 0, "width": 900, "height": 240}"#;

#[test]
fn a_report_survives_its_file_with_defaults_left_out() {
    let mut report = Report::default();
    let mut object = Object::new(
        Content::Field("Sum({a.b.c}, group 1)".parse().unwrap()),
        Rect::new(0, 0, 900, 240),
    );
    object.format.color = Color(0x1a, 0x2b, 0x3c);
    object.conditions.insert(Property::Suppress, Formula::new("{a.b.c} = 0"));
    report.details.sections[0].objects.push(object);
    report.pictures.insert("logo".into(), Picture([1, 2, 3].into()));
    report.assign_ids();

    let json = report.to_json();
    assert!(json.starts_with("{\n  \"format\": 1,\n"));
    assert!(json.contains("\"color\": \"#1a2b3c\"") && json.contains("\"logo\": \"AQID\""));
    assert!(!json.contains("font") && !json.contains("margins"));
    assert_eq!(Report::from_json(json.as_bytes()).unwrap(), report);
}

#[test]
fn fields_are_spelt_one_way() {
    for text in [
        "{t.f}",
        "{@a, b)}",
        "PageNofM",
        "GroupName(group 2)",
        "Count({t.a (x)})",
        "Sum({@x}, group 3)",
        "NthLargest(2, {t.a, b})",
        "Correlation({t.a}, {@b}, group 1)",
    ] {
        assert_eq!(text.parse::<FieldRef>().unwrap().to_string(), text);
    }
    for text in [
        "",
        "{f}",
        "Sum()",
        "Sum({t.f}, group 0)",
        "Total({t.f})",
        "NthLargest({t.f})",
        "Covariance({t.f})",
        "Sum(Sum({t.f}))",
    ] {
        assert!(text.parse::<FieldRef>().is_err(), "{text}");
    }
}

#[test]
fn broken_files_are_refused_with_the_place_and_the_cause() {
    assert!(error("").contains("empty"));
    assert!(error("a,b\n1,2").contains("not a Beryl report"));
    assert!(error("{\"name\": 1}").contains("no \"format\""));
    assert!(error("{\"format\": 2, \"holograms\": []}").contains("newer Beryl"));
    assert!(
        error("{\"format\": 1,\n\"page\": {")
            .starts_with("line 2, column 9: the file ends too early")
    );

    let colour = error(&with_object(&format!(
        r#"{{"content": "box", {BOUNDS}, "format": {{"color": "red"}}}}"#
    )));
    assert!(
        colour.contains("details.sections[0].objects[0].format.color")
            && colour.contains("`red` is not a colour")
    );
    for (rest, path) in [
        (r#""sorts": [{"field": "nothing", "direction": "ascending"}]"#, "(sorts[0].field)"),
        (r#""page": {"widht": 1}"#, "(page.widht)"),
        (r#""page": {"width": 12240, "height": []}"#, "(page.height)"),
        (r#""properties": {"title": "a\"{[,", "author": 5}"#, "(properties.author)"),
        (
            r#""details": {"sections": [{"height": 1}, {"objects": [{}]}]}"#,
            "(details.sections[1].objects[0])",
        ),
    ] {
        let message = error(&format!("{{\"format\": 1,\n{rest}}}"));
        assert!(message.contains(path), "{message}");
    }
    let size =
        error(&with_object(&format!(r#"{{"content": "box", {BOUNDS}, "format": {{"size": 0}}}}"#)));
    assert_eq!(size, "Details, Box: `size` must be from 1 to 500");
    assert!(error(r#"{"format": 1, "page": {"width": 1440}}"#).contains("margins leave"));
    assert!(
        error(r#"{"format": 1, "details": {"sections": []}}"#)
            .starts_with("Details: an area needs")
    );
}

#[test]
fn shared_and_missing_ids_are_replaced() {
    let objects = ["\"id\": 4294967295,", "\"id\": 4294967295,", ""]
        .map(|id| format!(r#"{{{id} "content": "box", {BOUNDS}}}"#));
    let report = Report::from_json(with_object(&objects.join(",")).as_bytes()).unwrap();
    assert_eq!(report.objects().map(|object| object.id.0).collect::<Vec<_>>(), [u32::MAX, 1, 2]);
}

#[test]
fn properties_take_the_values_that_formulas_give() {
    let mut format = Format::default();
    assert!(format.set(Property::Color, &Value::Number(197_121.0)));
    assert_eq!(format.color, Color(1, 2, 3));
    assert!(format.set(Property::Style, &Value::Number(3.0)));
    assert_eq!(format.style, FontStyle::BoldItalic);
    assert_eq!(format.get(Property::Background), Value::Number(-1.0));

    let before = format.clone();
    assert!(!format.set(Property::Size, &Value::Number(-4.0)));
    assert!(!format.set(Property::Align, &Value::Number(9.0)));
    assert!(!format.set(Property::Suppress, &Value::Null));
    assert_eq!(format, before);
}

#[test]
fn each_property_has_one_name_and_its_controls_type() {
    fn check<P: Properties>()
    where
        P::Key: serde::Serialize,
    {
        for &key in P::ALL {
            assert_eq!(serde_json::to_value(key).unwrap(), P::info(key).name);
            assert_eq!(P::default().get(key).kind(), Some(P::info(key).control.kind()));
        }
    }
    check::<Format>();
    check::<SectionFormat>();
}

/// With `UPDATE=1` in the environment, this writes the file anew.
#[test]
fn the_published_schema_is_the_models() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/beryl.schema.json");
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(path, schema()).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == schema(),
        "run: UPDATE=1 cargo test -p beryl-model"
    );
}

#[test]
fn a_reports_language_is_a_bcp_47_tag() {
    let language = |own: &str| {
        let mut report = Report::default();
        own.clone_into(&mut report.properties.language);
        report.language_in(report.options.locale)
    };
    assert_eq!(["", "fr-CA", "\"><script>"].map(language), ["en-US", "fr-CA", "en-US"]);
}

#[test]
fn lengths_and_times_are_read_as_people_type_them() {
    let lengths = [
        ("2\"", 2880),
        ("2 Inches", 2880),
        ("1 1/2", 2160),
        ("1/4 in", 360),
        ("2,54cm", 1440),
        ("12pt", 240),
    ];
    for (typed, twips) in lengths {
        assert_eq!(read_length(typed, 1440.0), Some(Twips(twips)), "{typed}");
    }
    for typed in ["wide", "1/0", "2 miles", "inf"] {
        assert_eq!(read_length(typed, 1440.0), None, "{typed}");
    }
    let time = |typed| as_typed(&read_typed(typed, beryl_value::Kind::Time).ok()?);
    let times = [
        ("1:00 PM", "13:00:00"),
        ("12:30am", "00:30:00"),
        ("12 p.m.", "12:00:00"),
        ("9:05:07", "09:05:07"),
    ];
    for (typed, read) in times {
        assert_eq!(time(typed).as_deref(), Some(read));
    }
    assert_eq!([time("13:00 PM"), time("7")], [None, None]);
}

#[test]
fn a_refused_password_is_not_repeated() {
    let secret = Parameter {
        mask: "Password".into(),
        min: "8".into(),
        ..Parameter::new("Secret", beryl_value::Kind::String)
    };
    let refusal = secret.read(&["hunter2".into()]).unwrap_err().to_string();
    assert_eq!(refusal, "That is not allowed. It takes any text, at least 8 characters.");
}
