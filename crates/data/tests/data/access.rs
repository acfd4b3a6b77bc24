//! Access files. Jackcess wrote them, and mdbtools reads them too.

use std::process::Command;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{assert_has, assert_noted, attempt, lines, read, table};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/files");
const FILES: [&str; 2] = ["shop.mdb", "shop.accdb"];

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(format!("{FOLDER}/{name}")).unwrap()
}

#[test]
fn each_column_has_the_type_that_it_is_stored_in() {
    for name in FILES {
        let orders = attempt(name, bytes(name), &table("orders")).unwrap();
        assert_eq!(orders.def.name, "Orders");
        assert_eq!(
            lines(&orders.table),
            [
                "Order:Number|Buyer:Number|Amount:Currency|Placed:DateTime|Paid:Boolean|\
                 Weight:Number|Rate:Number|Share:Number|Boxes:Number|Change:Number",
                "1|1|1200.50|2024-02-29T13:05:09|true|0.1|0.075|-123456789012.12346|200|-7",
                "3|2|-0.25|1899-12-25T06:00:00|false|∅|∅|∅|∅|∅",
                "4|1|30.00|∅|false|2.5|0.001|1.0|0|0",
            ]
        );
        let [link] = &orders.found.links[..] else { panic!("{:?}", orders.found.links) };
        assert_eq!(*link, beryl_model::Link::new(("Orders", "Buyer"), ("Customer", "Number")));
    }
}

#[test]
fn text_equals_what_mdbtools_reads() {
    for name in FILES {
        let customers = read(name, bytes(name));
        for column in ["Name", "Postal Code", "Reply", "Notes", "Grade"] {
            let mut export = Command::new("mdb-export");
            export.args(["-Q", "-d", "|", "-R", "¶", "-b", "strip", name, "Customer"]);
            let output = String::from_utf8(export.current_dir(FOLDER).output().unwrap().stdout);
            let output = output.unwrap();
            let mut rows =
                output.split_terminator('¶').map(|row| row.split('|').collect::<Vec<_>>());
            let index = rows.next().unwrap().iter().position(|it| *it == column).unwrap();
            let theirs: Vec<_> = rows.map(|row| row[index].trim_end()).collect();
            let own = customers.table.column(column).unwrap();
            let ours: Vec<_> =
                (0..3).map(|row| own.text(row).map_or("", |it| it.trim_end())).collect();
            assert_eq!(ours, theirs, "{name}: {column}");
        }
    }
}

#[test]
fn pictures_come_out_of_their_ole_objects() {
    let customers = read("shop.mdb", bytes("shop.mdb"));
    let logos = customers.table.column("Logo").unwrap();
    assert!(logos.text(0).unwrap().starts_with("data:image/png;base64,iVBOR"));
    assert!(logos.text(1).unwrap().starts_with("data:image/bmp;base64,Qk0"));
    assert_eq!(logos.text(2), None);
    assert_noted(&customers, "“Logo”: values that are not pictures were left out");
}

#[test]
fn what_cannot_be_read_is_named() {
    let whole = bytes("shop.mdb");
    let refusal =
        |bytes: &[u8], name| attempt("a.mdb", bytes, &table(name)).unwrap_err().to_string();
    assert_has(&refusal(&whole, "Archive"), "“Archive” is a link to a table in another database");
    assert_has(&refusal(&whole[..9000], "Orders"), "cut short");
    assert_has(&refusal(&whole[..whole.len() - 8 * 4096], "Orders"), "Use Compact and Repair");

    // The pages of the long note.
    let mut damaged = whole.clone();
    let is_note = |page: &[u8]| page.windows(9).any(|it| it == b"L\0o\0n\0g\0.");
    damaged.chunks_mut(4096).filter(|page| is_note(page)).for_each(|page| page.fill(0));
    assert_has(&refusal(&damaged, "Customer"), "of “Customer” are damaged");
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(25), ..Config::default() })]

    #[test]
    fn a_damaged_file_is_read_or_refused(
        changes in prop::collection::vec((0..38usize, 0..160usize, any::<u8>()), 1..12),
    ) {
        let mut damaged = bytes("shop.mdb");
        // Most of a page's structure is at its start.
        for (page, at, byte) in changes {
            damaged[page * 4096 + at] = byte;
        }
        if let Ok(orders) = attempt("a.mdb", &damaged, &table("Orders")) {
            prop_assert!(orders.table.rows() >= 3);
        }
    }
}
