//! Factur-X invoices, as veraPDF and the `factur-x` package judge them.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::bursts::line;
use crate::render::tool;
use crate::validators::{assert_conforms, invoices_in};
use crate::{Run, beryl, languages};

/// The VAT is 19% of 110.00, which is 20.90, and 7% of 9.99, which is 0.70.
const ROWS: &str = "Number,Item,Quantity,Price,Rate,Country
7,Tents & <poles>,2,50,19,de
7,Map,3,3.33,7,de
";

fn formula(name: &str, text: &str) -> Value {
    json!({ "name": name, "formula": { "text": text } })
}

fn invoice() -> Value {
    let fields = [
        ("Number", "number"),
        ("Item", "string"),
        ("Quantity", "number"),
        ("Price", "currency"),
        ("Rate", "number"),
        ("Country", "string"),
    ];
    let fields = fields.map(|(name, kind)| json!({ "name": name, "type": kind }));
    let field = |name: &str| json!({ "field": name });
    let text = |text: &str| json!({ "text": text });
    json!({
        "format": 1,
        "options": { "locale": "en_IE" },
        "tables": [{ "name": "inv", "source": { "file": { "path": "inv.csv" } }, "fields": fields }],
        "formulas": [
            formula("Net", "{inv.Quantity} * {inv.Price}"),
            formula("Tax", "{@Net} * {inv.Rate} / 100"),
            formula("Gross", "Sum({@Net}) + 10 + Round(Sum({@Tax}) + 1.9, 2)"),
        ],
        "details": line(&["{inv.Item}", "{@Net}"]),
        "report_footer": line(&["{@Gross}"]),
        "e_invoice": {
            "number": field("{inv.Number}"),
            "issue_date": text("2026-03-31"),
            "delivery_date": text("2026-03-30"),
            "currency": text("EUR"),
            "seller_name": text("Larkspur"),
            "seller_country": text("DE"),
            "seller_vat_id": text("DE 123456789"),
            "buyer_name": text("Åse"),
            "buyer_country": field("{inv.Country}"),
            "item_name": field("{inv.Item}"),
            "quantity": field("{inv.Quantity}"),
            "price": field("{inv.Price}"),
            "line_net": field("{@Net}"),
            "vat_rate": field("{inv.Rate}"),
            "payment_terms": text("Within 30 days"),
            "charge": text("10"),
            "charge_reason": text("Freight"),
            "extras_vat_rate": text("19"),
            "gross_total": field("{@Gross}"),
        },
    })
}

/// Writes `NAME.pdf`, from the invoice with some changes. A term that is null is taken out.
fn render(folder: &TempDir, name: &str, rows: &str, change: impl FnOnce(&mut Value)) -> Run {
    let mut report = invoice();
    change(&mut report);
    report["e_invoice"].as_object_mut().unwrap().retain(|_, source| !source.is_null());
    fs::write(folder.path().join("r.beryl"), report.to_string()).unwrap();
    fs::write(folder.path().join("inv.csv"), rows).unwrap();
    beryl(folder.path(), &["render", "r.beryl", "-o", &format!("{name}.pdf")])
}

fn fix(report: &mut Value, terms: &[(&str, &str)]) {
    for (term, text) in terms {
        report["e_invoice"][term] = json!({ "text": text });
    }
}

fn set_gross(report: &mut Value, text: &str) {
    report["formulas"][2] = formula("Gross", text);
}

#[track_caller]
fn refusal(rows: &str, change: impl FnOnce(&mut Value)) -> String {
    let folder = TempDir::new().unwrap();
    let run = render(&folder, "out", rows, change);
    assert!(run.code == 1 && !folder.path().join("out.pdf").exists(), "{}", run.stderr);
    run.stderr
}

#[test]
fn each_invoice_of_the_sample_is_factur_x_in_pdf_a_3_and_pdf_ua() {
    let folder = languages::folder(|_| {});
    let folder = folder.path();
    let run =
        beryl(folder, &["render", "r.beryl", "--burst", "--tagged", "-o", "{orders.Order ID}.pdf"]);
    assert_eq!((run.code, &*run.stderr), (0, ""));
    let files: Vec<&str> = run.stdout.lines().collect();
    assert_conforms(folder, "3b", &files);
    assert_conforms(folder, "ua1", &files);
    let invoices = invoices_in(folder, &files);
    for (file, invoice) in files.iter().zip(&invoices) {
        let elements = &invoice["elements"];
        let rate = if elements["CountryID"][1] == "DE" { 19 } else { 20 };
        let [net, vat, gross] = languages::cents(file.trim_end_matches(".pdf"), rate)
            .map(|cents| json!([format!("{}.{:02}", cents / 100, cents % 100)]));
        let totals = ["TaxBasisTotalAmount", "TaxTotalAmount", "GrandTotalAmount"];
        assert_eq!(totals.map(|name| elements[name].clone()), [net, vat, gross], "{file}");
        // The schema demands an element for the delivery, of which an unshipped order has nothing.
        let is_unshipped = elements["ApplicableHeaderTradeDelivery"].is_array();
        let is_excused =
            |error: &Value| is_unshipped && error.to_string().contains("status warning");
        assert!(invoice["errors"].as_array().unwrap().iter().all(is_excused), "{invoice}");
        assert_eq!([&invoice["name"], &invoice["level"]], ["factur-x.xml", "en16931"]);
    }
    assert!(invoices.len() > 3);
    assert!(
        tool(folder, "pdfinfo", &["-meta", files[0]]).contains("<fx:ConformanceLevel>EN 16931<")
    );

    for (option, why) in [("--tagged", "holds several invoices"), ("--pages=1", "only some of")] {
        let run = beryl(folder, &["render", "r.beryl", "-o", "all.pdf", option]);
        assert!(run.code == 0 && run.stderr.contains(why), "{}", run.stderr);
        assert_eq!(tool(folder, "pdfdetach", &["-list", "all.pdf"]).trim(), "0 embedded files");
    }
}

#[test]
fn every_kind_of_invoice_keeps_the_standards_rules() {
    let folder = TempDir::new().unwrap();
    let untaxed = ROWS.replace(",19,", ",0,").replace(",7,", ",0,");
    let without_vat = |name: &str, terms: &[(&str, &str)]| {
        render(&folder, name, &untaxed, |report| {
            set_gross(report, "Sum({@Net}) + 10");
            report["e_invoice"]["extras_vat_rate"] = Value::Null;
            fix(report, &[("vat_category", name), ("exemption_reason", "By law")]);
            fix(report, terms);
        })
    };
    let runs = [
        render(&folder, "rates", ROWS, |_| {}),
        render(
            &folder,
            "all",
            "Number,Item,Quantity,Price,Rate,Country\n7,Rope,250,80,19,FR",
            |report| {
                report["formulas"][0] = formula("Net", "{inv.Quantity} * {inv.Price} / 100 - 20");
                set_gross(report, "-(Sum({@Net}) + 10 - 90) * 1.19");
                report["e_invoice"]["seller_vat_id"] = Value::Null;
                report["formulas"].as_array_mut().unwrap().push(formula("Due", "{@Gross} + 19"));
                report["report_footer"] = line(&["{@Gross}", "{@Due}"]);
                report["e_invoice"]["amount_due"] = json!({ "field": "{@Due}" });
                fix(
                    report,
                    &[
                        ("type_code", "381"),
                        ("buyer_reference", "04011000-12345-03"),
                        ("order_reference", "PO 9"),
                        ("preceding_invoice", "6"),
                        ("note", "Thanks"),
                        ("seller_tax_number", "201/113/40209"),
                        ("seller_email", "a@example.com"),
                        ("buyer_registration", "552100554"),
                        ("buyer_email", "b@example.com"),
                        ("line_id", "A"),
                        ("unit", "mtr"),
                        ("price_quantity", "100"),
                        ("line_discount", "20"),
                        ("iban", "DE89 3704 0044 0532 0130 00"),
                        ("bic", "COBADEFFXXX"),
                        ("paid", "19"),
                        ("discount", "90"),
                        ("discount_reason", "Loyalty"),
                        ("due_date", "2026-04-30"),
                    ],
                );
            },
        ),
        render(
            &folder,
            "credit",
            &ROWS.replace(",2,50", ",-2,50").replace(",3.33", ",-3.33"),
            |report| {
                set_gross(report, "Sum({@Net}) - 10 + Round(Sum({@Tax}) - 1.9, 2)");
                fix(report, &[("type_code", "381"), ("charge", "-10")]);
            },
        ),
        without_vat("Z", &[]),
        without_vat("E", &[]),
        without_vat("G", &[]),
        without_vat("AE", &[("buyer_vat_id", "FR00123456789")]),
        without_vat("K", &[("buyer_vat_id", "EL123456789"), ("delivery_country", "GR")]),
    ];
    runs.iter().for_each(|run| assert_eq!((run.code, &*run.stderr), (0, "")));
    let files =
        ["rates.pdf", "all.pdf", "credit.pdf", "Z.pdf", "E.pdf", "G.pdf", "AE.pdf", "K.pdf"];
    let invoices = invoices_in(folder.path(), &files);
    for (file, invoice) in files.iter().zip(&invoices) {
        assert_eq!(invoice["errors"], json!([]), "{file}");
    }
    let of_rates = &invoices[0]["elements"];
    assert_eq!(of_rates["CalculatedAmount"], json!(["20.90", "0.70"]));
    assert_eq!(of_rates["GrandTotalAmount"], json!(["141.59"]));
    assert_eq!(of_rates["Name"], json!(["Tents & <poles>", "Map", "Larkspur", "Åse"]));
    assert_eq!(of_rates["DateTimeString"], json!(["20260331", "20260330"]));
    assert_eq!(invoices[1]["elements"]["DuePayableAmount"], json!(["100.00"]));
    let of_credit = ["BilledQuantity", "ChargeAmount", "GrandTotalAmount"]
        .map(|name| invoices[2]["elements"][name].clone());
    assert_eq!(of_credit, [json!(["2", "3"]), json!(["50", "3.33"]), json!(["141.59"])]);
}

#[test]
fn a_total_that_differs_from_the_pages_stops_the_export() {
    let gross = "/report_footer/sections/0/objects/0";
    let said = refusal(ROWS, |report| set_gross(report, "Sum({@Net}) * 1.19"));
    assert!(
        said.contains("is 130.89 on the page, but 141.59 by the standard's sums (BR-CO-15)"),
        "{said}"
    );
    let changes = [
        ("format", json!({ "decimals": 0 }), "the page prints “€142”"),
        ("format", json!({ "suppress": true }), "The page does not print “Total with VAT”"),
        ("conditions", json!({ "display_string": { "text": "'14.159'" } }), "prints “14.159”"),
        ("format", json!({ "reverse_sign": true }), "is -141.59 on the page"),
        ("bounds", json!({ "left": 0, "top": 0, "width": 300, "height": 270 }), "may not be read"),
    ];
    for (part, value, cause) in changes {
        let said = refusal(ROWS, |report| report.pointer_mut(gross).unwrap()[part] = value);
        assert!(said.contains(cause), "{said}");
    }
    // A later printing does not excuse an earlier one.
    for (part, value, cause) in [
        ("conditions", json!({ "display_string": { "text": "'9.99'" } }), "prints “9.99”"),
        ("format", json!({ "reverse_sign": true }), "Print its own sign"),
    ] {
        let said = refusal(ROWS, |report| {
            report.pointer_mut(gross).unwrap()[part] = value;
            report["page_footer"] = line(&["{@Gross}"]);
        });
        assert!(said.contains(cause), "{said}");
    }

    let in_a_sentence = |report: &mut Value| {
        report["options"] = json!({ "locale": "fr_FR" });
        let runs = json!([{ "text": "Payez en 30 jours : " }, { "field": "{@Gross}" }]);
        report.pointer_mut(gross).unwrap()["content"] = json!({ "text": runs });
        report.pointer_mut(gross).unwrap()["bounds"]["width"] = json!(6000);
    };
    let large = ROWS.replace(",2,50,", ",200,50,");
    let run = render(&TempDir::new().unwrap(), "out", &large, in_a_sentence);
    assert_eq!((run.code, &*run.stderr), (0, ""));
    let said = refusal(&large, |report| {
        in_a_sentence(report);
        set_gross(report, "Sum({@Net})");
    });
    assert!(said.contains("is 11922.59 EUR, but the page prints"), "{said}");
}

#[test]
fn terms_that_break_the_standard_stop_the_export() {
    let terms = [
        ("currency", "Euro", "is “Euro”, and must be a currency's three letters"),
        ("unit", "pcs", "must be a unit's code"),
        ("currency", "USD", "is 141.59 USD, but the page prints “€141.59”"),
        ("paid", "5", "the page must print “Amount due”"),
        ("bic", "??", "must be a BIC"),
        ("iban", "DE89 3704 0044 0532 0130 01", "whose check digits fit"),
        ("seller_vat_id", "123456789", "begins with its country's letters"),
        ("issue_date", "soon", "must be a date"),
        ("buyer_name", " ", "“Buyer's name” (BT-44) is blank"),
        ("payment_terms", "", "needs “Due date” (BT-9) or “Payment terms” (BT-20)"),
        ("charge_reason", "", "needs “Reason for the charge”"),
        ("extras_vat_rate", "", "The lines do not say which VAT"),
        ("vat_rate", "0", "“VAT category” (BT-151) must say why"),
        ("vat_category", "AE", "the category AE has none"),
        ("quantity", "1", "Line 1 comes to 100.00, but its quantity and price make 50.00"),
        ("price", "1e20", "of up to 13 digits"),
        ("line_id", "1", "Two records have the line number 1"),
    ];
    for (term, text, cause) in terms {
        let said = refusal(ROWS, |report| fix(report, &[(term, text)]));
        assert!(said.contains(cause), "{said}");
    }
    let said = refusal(&ROWS.replace("7,de", "7,Germany"), |_| {});
    assert!(said.contains("is “Germany”") && said.contains("record 2"), "{said}");
    assert!(refusal(&ROWS.replace("7,de", "7,FR"), |_| {}).contains("differs between"));
    let said = refusal(ROWS, |report| report["e_invoice"]["price"] = Value::Null);
    assert!(said.contains("Nothing gives “Price without VAT”"), "{said}");
    for (field, cause) in [("PageNumber", "only known as the pages print"), ("{inv.Gone}", "Gone")]
    {
        let said = refusal(ROWS, |report| report["e_invoice"]["note"] = json!({ "field": field }));
        assert!(said.contains("“Note” (BT-22)") && said.contains(cause), "{said}");
    }
}
