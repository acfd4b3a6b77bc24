//! Files of versions 7 and 8, and the refusal of older ones.

use beryl_data::{Printings, Table};
use beryl_model::*;
use beryl_rpt::{Affects, Import, RptError, Version, import, limits, version};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::bytes;
use crate::old_sample::*;
use crate::sample::{PASSWORD, file};
use crate::writer::{compound, deflate};

fn imported(version: u16) -> Import {
    import(&file(streams(version), false)).unwrap()
}

/// The sample, with other tables and no saved rows.
fn with_database(stream: Vec<u8>) -> Result<Import, RptError> {
    let mut streams = streams(8);
    streams[1].1 = stream;
    streams.retain(|(path, ..)| !path.contains("DataSourceManager"));
    import(&file(streams, false))
}

fn rows(table: &Table) -> Vec<String> {
    let row = |row| table.row(row).filter_map(|value| as_typed(&value)).collect::<Vec<_>>();
    (0..table.rows()).map(|index| row(index).join("|")).collect()
}

fn figures(import: &Import) -> Vec<String> {
    let notes = import.notes.iter().filter(|note| note.affects == Affects::Figures);
    notes.map(ToString::to_string).collect()
}

#[test]
fn tables_links_and_options_carry_over_in_the_code_page_and_without_the_log_on() {
    let import = imported(8);
    let report = &import.report;
    assert_eq!(report.tables[1].source.describe(), "dbo.Towns on Shop");
    let names: Vec<_> = report.tables[0].fields.iter().map(|field| &*field.name).collect();
    assert_eq!(names, ["เมือง", "Amount", "Memo"]);
    let pair = |name: &str| LinkFields {
        from: name.into(),
        comparison: Comparison::Equal,
        to: name.into(),
    };
    assert_eq!(report.links[0].on, [pair("เมือง"), pair("Amount")]);
    assert_eq!(report.links[0].join, Join::Left);
    assert!(report.options.convert_database_nulls);
    // Both tables have a field of this name.
    let amount = Content::Field("{Orders.Amount}".parse().unwrap());
    assert_eq!(report.details.sections[0].objects[0].content, amount);
    assert_eq!(import.findings(), import.notes);
    assert!(!format!("{import:?}").contains(PASSWORD));
}

#[test]
fn the_last_copy_of_the_selection_is_the_one_in_force() {
    assert_eq!(imported(8).report.record_selection.unwrap().text, "{Orders.Amount} > 0");
}

#[test]
fn a_procedure_has_a_parameter_for_each_argument() {
    let report = imported(7).report;
    let inner = &report.subreports().next().unwrap().1.report;
    let expected = Source::Procedure {
        database: None,
        connection: "Shop".into(),
        schema: Some("dbo".into()),
        name: "Late".into(),
        arguments: vec!["{?@City}".into(), "{?@Year}".into()],
    };
    assert_eq!(inner.tables[0].source, expected);
    assert_eq!(inner.parameter("@Year").unwrap().value(), Ok(2012.0.into()));
}

#[test]
fn saved_rows_are_read_with_and_without_a_list_of_their_batches() {
    for version in [7, 8] {
        let Import { data, .. } = imported(version);
        assert_eq!(
            rows(data.table("{Orders}{Cities}").unwrap()),
            ["ตาก|19.5|ตาก", "Bath|2.0|ตาก", "Ely|3.0|ตาก", "Hull|4.0|ตาก"]
        );
        assert_eq!(data.read_at.unwrap().date.to_string(), "2012-10-07");
    }
}

#[test]
fn each_printing_of_a_subreport_keeps_its_latest_rows_and_a_missing_one_is_noted() {
    for version in [7, 8] {
        let import = imported(version);
        let table = import.data.table("{Orders_2}").unwrap();
        let of = |city: &str| {
            let rows = Printings::of(table)?.rows_of(&Printings::key(&[city.into()]))?;
            let name = |row| table.columns()[0].plain_text(row as usize).unwrap();
            Some(rows.map(name).collect::<Vec<_>>().join(" "))
        };
        let found = ["ตาก", "Bath", "Ely", "Hull"].map(of);
        assert_eq!(
            found.each_ref().map(Option::as_deref),
            [Some("one two three"), Some("one four"), Some(""), None]
        );
        let [note] = &figures(&import)[..] else { panic!("{:?}", import.notes) };
        assert!(note.starts_with("left out: Subreport Late, Saved data: It has rows only where"));
    }
}

#[test]
fn each_driver_gives_its_own_kind_of_source() {
    let cases = [
        ("PDBDAO.DLL", "Order.Lines", text(0x201f, "C:\\Data\\Shop.mdb"), "Order.Lines on Shop"),
        ("pdbxbse.dll", "C:\\Shop\\ORDERS.DBF", Vec::new(), "ORDERS on Shop"),
        ("pdbbtrv.dll", "orders.btr", Vec::new(), "orders on Database"),
        ("pdsmon.dll", "Orders_ttx", text(0x201a, "C:\\App\\Orders.ttx"), "Orders_ttx on Orders"),
        ("pdsora7.dll", "SCOTT.ORDERS", text(0x201a, "Sales"), "SCOTT.ORDERS on Sales"),
        (
            "pdsoledb.dll",
            "Orders",
            text(0x201a, format!("Server=a;PWD={PASSWORD}")),
            "Orders on Database",
        ),
    ];
    for (driver, location, more, expected) in cases {
        let stream = database(&[table(driver, location, "Orders", &ORDERS, more)], &[]);
        assert_eq!(with_database(stream).unwrap().report.tables[0].source.describe(), expected);
    }
}

#[test]
fn sql_that_an_author_wrote_becomes_a_command_or_else_a_note() {
    let orders = table("pdsmon.dll", "Orders", "Orders", &ORDERS, server());
    let cities = table("pdssql.dll", "Cities", "Cities", &CITIES, server());
    let alone = database(std::slice::from_ref(&orders), &[]);
    let edits = bytes![text(0x2024, "Orders o"), text(0x2024, "o.Amount > 5")];
    let recordset = bytes![text(0x2045, "Orders"), text(0x2047, "(C)SELECT * FROM Late")];
    for (stream, sql) in [
        (bytes![edits, alone], "SELECT *\nFROM Orders o\nWHERE o.Amount > 5"),
        (bytes![alone, recordset], "SELECT * FROM Late"),
    ] {
        let expected = Source::Command { connection: "Shop".into(), sql: sql.into() };
        assert_eq!(with_database(stream).unwrap().report.tables[0].source, expected);
    }
    let joined = with_database(bytes![edits, database(&[orders, cities], &[])]).unwrap();
    assert!(figures(&joined)[0].ends_with("It had: FROM Orders o WHERE o.Amount > 5"));
}

#[test]
fn a_link_that_is_guessed_or_lost_is_noted() {
    let linked = |driver: &str, index: u16, join: u16| {
        let tables = [("Orders", ORDERS), ("Cities", CITIES)]
            .map(|(name, fields)| table(driver, name, name, &fields, server()));
        let import =
            with_database(database(&tables, &[link(&[b"Amount"], &[index], join)])).unwrap();
        let kind = import.report.links.first().map(|link| (link.join, link.on[0].comparison));
        (kind, figures(&import).len())
    };
    assert_eq!(linked("pdssql.dll", 0, 3), (Some((Join::Inner, Comparison::Equal)), 0));
    assert_eq!(linked("pdbdao.dll", 0, 3), (Some((Join::Left, Comparison::Equal)), 1));
    assert_eq!(linked("pdssql.dll", 0, 12), (None, 1));
    assert_eq!(linked("pdssql.dll", 7, 3), (None, 1));
}

#[test]
fn a_file_tells_its_version_even_if_it_is_refused() {
    assert_eq!(version(&file(streams(7), false)).unwrap().to_string(), "7.0");
    assert_eq!(version(b"%PDF-1.7"), None);
    let older = compound([("Contents", vec![1, 5, 5, 0, 0, 0]), ("Database (TLV)", vec![0])]);
    assert_eq!(version(&older), Some(Version::Before7));
    assert!(import(&older).unwrap_err().to_string().contains("Crystal Reports 6 or older"));
}

#[test]
fn tables_that_are_cut_short_or_too_many_are_refused() {
    let whole = streams(8).swap_remove(1).1;
    let links_at = whole.windows(2).position(|tag| tag == [0x0d, 0x20]).unwrap();
    for length in (0..links_at).step_by(7) {
        assert!(matches!(with_database(whole[..length].to_vec()), Err(RptError::Damaged(_))));
    }
    let many = vec![table("", "", "", &[], Vec::new()); beryl_model::limits::TABLES + 1];
    for stream in [database(&many, &[]), vec![0; limits::OLD_TABLES_BYTES + 4]] {
        assert!(matches!(with_database(stream), Err(RptError::TooLarge(_))));
    }
}

#[test]
fn a_batch_that_claims_more_rows_than_it_has_is_left_out() {
    let mut streams = streams(7);
    let length = streams[4].1.len();
    streams[4].1 = deflate(&[2, 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff]);
    streams[4].1.resize(length, 0);
    let import = import(&file(streams, false)).unwrap();
    assert!(import.data.table("{Orders}{Cities}").is_none());
    assert!(figures(&import)[0].starts_with("left out: Saved data: It cannot be read"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_damage_gives_an_error_or_a_report_that_can_be_saved(
        version in 7..=8u16,
        changes in prop::collection::vec(any::<(Index, u8)>(), 1..6)
    ) {
        let mut streams = streams(version);
        let mut bytes: Vec<&mut u8> = streams.iter_mut().flat_map(|stream| &mut stream.1).collect();
        for (place, mask) in changes {
            **place.get_mut(&mut bytes) ^= mask;
        }
        if let Ok(Import { report, data, .. }) = import(&file(streams, false)) {
            prop_assert!(Report::from_json(report.to_json().as_bytes()).is_ok());
            prop_assert!(beryl_data::SavedData::decode(&data.encode()).is_ok());
        }
    }

    #[test]
    fn damage_to_the_container_does_no_harm(place: Index, byte: u8) {
        let mut bytes = file(streams(8), false);
        *place.get_mut(&mut bytes) = byte;
        prop_assert!(import(&bytes).map_or(true, |imported| imported.report.validate().is_ok()));
    }
}
