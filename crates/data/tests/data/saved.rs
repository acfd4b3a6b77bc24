//! Saved data and the `.berylz` file.

use beryl_data::{Column, SavedData, SavedError, Table, pack, unpack};
use beryl_model::{Picture, Report};
use beryl_value::{DateTime, Decimal, Kind, Value};

use crate::{assert_has, lines, read};

fn data() -> SavedData {
    let text = "n,c,f,s,b,d,t,m\n-1.5,$2,1e+300,é,true,2024-03-04,9:30,2024-03-04 \
         10:00\n,,,x,,,,\n7,$3,1,,false,1066-10-14,0:00,1800-01-01 0:00\n";
    let mut data = SavedData::default();
    data.read_at = DateTime::from_seconds(3_900_000_000);
    data.insert("Every kind", read("a.csv", text).table);
    let amounts = |amounts: [Decimal; 2]| {
        Column::from_values(
            Kind::Currency,
            amounts.map(Value::Currency).into_iter().chain([Value::Null]),
        )
    };
    let wide = amounts([Decimal::MAX, Decimal::new(-1, 28)]);
    let far = amounts([i64::MAX.into(), (-i64::MAX).into()]);
    data.insert("Extremes", Table::new([("wide".to_owned(), wide), ("far".to_owned(), far)]));
    data
}

fn contents(data: &SavedData) -> (Option<DateTime>, Vec<(&str, Vec<String>)>) {
    (data.read_at, data.tables().map(|(name, table)| (name, lines(table))).collect())
}

fn sealed(mut body: Vec<u8>) -> Vec<u8> {
    body.extend(crc32fast::hash(&body).to_le_bytes());
    body
}

#[test]
fn every_kind_of_column_comes_back() {
    let data = data();
    assert_eq!(contents(&data).1[1].1[1], "79228162514264337593543950335|9223372036854775807");
    assert_eq!(contents(&SavedData::decode(&data.encode()).unwrap()), contents(&data));
}

#[test]
fn any_damage_is_noticed() {
    let bytes = data().encode();
    for at in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[at] ^= 0x81;
        assert_eq!(SavedData::decode(&damaged).unwrap_err(), SavedError::Damaged);
        assert_eq!(SavedData::decode(&bytes[..at]).unwrap_err(), SavedError::Damaged);
        // Even with a checksum that fits, whatever is accepted can be read.
        damaged.truncate(bytes.len() - 4);
        if let Ok(data) = SavedData::decode(&sealed(damaged)) {
            assert_eq!(contents(&data).1.len(), 2);
        }
    }
}

#[test]
fn a_newer_version_says_so() {
    assert_eq!(
        SavedData::decode(&sealed(b"BERYLDAT\x02\0\0\0".to_vec())).unwrap_err(),
        SavedError::Newer(2)
    );
}

#[test]
fn a_package_holds_the_report_its_data_and_its_pictures() {
    let mut report = Report::default();
    report.assign_ids();
    report.pictures.insert("../logo".to_owned(), Picture(b"\x89PNG pixels"[..].into()));
    let bytes = pack(&report, &data()).unwrap();
    assert_eq!(bytes, pack(&report, &data()).unwrap());
    let zip = zip::ZipArchive::new(std::io::Cursor::new(&bytes)).unwrap();
    assert_eq!(
        zip.file_names().flatten().collect::<Vec<_>>(),
        ["report.beryl", "data.bin", "pictures/1.png"]
    );
    let (opened, saved) = unpack(&bytes).unwrap();
    assert_eq!((opened.to_json(), contents(&saved)), (report.to_json(), contents(&data())));
    assert!(unpack(report.to_json().as_bytes()).unwrap().1.is_empty());
    assert_has(&unpack(&bytes[..bytes.len() - 30]).unwrap_err().to_string(), "cut short");
    assert_has(
        &unpack(include_bytes!("files/orders.xlsx")).unwrap_err().to_string(),
        "not a Beryl report",
    );
}
