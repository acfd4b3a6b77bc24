//! Parameters in selections and Commands, and subreports that read a database.

use beryl_value::Kind;

use crate::reports::{details, linked, shop};
use crate::*;

#[test]
fn a_selection_sends_its_parameters() {
    for target in Target::direct() {
        shop(&target, "asked");
        let mut report = linked(&target, "asked", &["{o.id}"]);
        report.parameters = vec![
            Parameter {
                ranges: true,
                ..parameter("Days", Kind::Date, &["2024-01-06..2024-02-01"])
            },
            Parameter { optional: true, multiple: true, ..parameter("Who", Kind::String, &[]) },
        ];
        let selection = "{o.day} = {?Days} And (Not HasValue({?Who}) Or {c.name} = {?Who})";
        report.record_selection = Some(Formula::new(selection));
        for (who, expected) in
            [(&[][..], &["3", "6"][..]), (&["birch".to_owned(), "O'Neil".to_owned()], &["3"])]
        {
            report.set_parameter("Who", who).unwrap();
            assert_eq!(plan(&report).notes, [""; 0]);
            assert_eq!(fetch(&mut target.open().unwrap(), &report).unwrap().rows(), expected.len());
            assert_eq!(details(&target, &report), expected);
        }
        report.parameters[0].default.clear();
        assert!(
            beryl_engine::plan(&Arc::new(report), &today())
                .unwrap_err()
                .to_string()
                .contains("{?Days}: A value is needed")
        );
    }
}

#[test]
fn several_values_are_sent_from_either_side() {
    for target in Target::direct() {
        shop(&target, "either");
        let mut report = linked(&target, "either", &["{o.id}"]);
        let all = details(&target, &report).len();
        report.parameters =
            vec![Parameter { multiple: true, ..parameter("Ids", Kind::Number, &[]) }];
        for selection in [
            "If {?Ids} <> 0 Then {o.id} = {?Ids} Else True",
            "{?Ids} = 0 Or {?Ids} = {o.id}",
            "Not ({?Ids} <> {o.id} And {?Ids} <> 0)",
        ] {
            report.record_selection = Some(Formula::new(selection));
            for (ids, expected) in [(["3", "6"], 2), (["3", "0"], all)] {
                report.set_parameter("Ids", &ids.map(str::to_owned)).unwrap();
                assert_eq!(plan(&report).notes, [""; 0]);
                assert_eq!(fetch(&mut target.open().unwrap(), &report).unwrap().rows(), expected);
                assert_eq!(details(&target, &report).len(), expected, "{selection}");
            }
        }
    }
}

#[test]
fn a_command_binds_its_parameters() {
    for target in Target::direct() {
        shop(&target, "bound");
        for target in target.routes() {
            let mut report = target.listing(command("SELECT id FROM bound_c")).unwrap();
            report.tables[0].source =
                command("SELECT id FROM bound_c WHERE name = '{?Who}' OR id IN ({?Ids})");
            for (who, expected) in [("Ash", &["1", "3", "4"][..]), ("x' OR 'a' = 'a", &["3", "4"])]
            {
                let ids =
                    Parameter { multiple: true, ..parameter("Ids", Kind::Number, &["3", "4"]) };
                report.parameters = vec![parameter("Who", Kind::String, &[who]), ids];
                assert_eq!(details(&target, &report), expected, "{}", target.name());
            }
        }
    }
}

#[test]
fn a_subreport_is_fetched_once_and_apart_from_its_holder() {
    let target = Target::new(Driver::Sqlite);
    shop(&target, "sub");
    let mut inner = linked(&target, "sub", &["{o.id}"]);
    inner.parameters =
        vec![Parameter::new("Customer", Kind::Number), Parameter::new("Least", Kind::Number)];
    inner.record_selection =
        Some(Formula::new("{o.customer} = {?Customer} And {o.id} >= {?Least}"));
    let links = [("{o.customer}", "Customer"), ("{?Least}", "Least")];
    let links = links.map(|(field, name)| SubreportLink {
        field: field.parse().unwrap(),
        parameter: name.into(),
    });
    let subreport = Subreport {
        name: "Others".into(),
        links: links.into(),
        report: inner,
        ..Subreport::default()
    };

    let mut report = linked(&target, "sub", &["{o.id}"]);
    report.parameters = vec![parameter("Least", Kind::Number, &["2"])];
    report.record_selection = Some(Formula::new("{o.id} = 1"));
    report.details.sections[0]
        .objects
        .push(Object::new(Content::Subreport(Box::new(subreport)), Rect::default()));
    report.assign_ids();
    let data = fetch(&mut target.open().unwrap(), &report).unwrap();
    assert_eq!(data.tables().map(|(_, table)| table.rows()).collect::<Vec<_>>(), [5, 1]);
    assert!(data.tables().all(|(name, _)| beryl_query::belongs(&report, name)));
    assert_eq!(beryl_query::staleness(&plan(&report), &data), None);

    let results = engine(&report, &data).finish();
    let id = report.subreports().next().unwrap().0;
    assert_eq!((results.problems(), results.records_selected()), (&[][..], 1));
    for (customer, orders) in [(1.0, 2), (2.0, 1), (4.0, 0)] {
        let instance =
            results.subreport(id).unwrap().instance(&[Value::Number(customer), Value::Number(2.0)]);
        assert_eq!(instance.results.tree().span(instance.root).len(), orders);
    }
}
