//! A schedule whose report or server has changed, its times, and a mail server that does not take
//! everything.

use serde_json::{Value, json};

use crate::harness::*;
use crate::office::*;

fn by_parameter(name: &str) -> Value {
    let selection = json!({ "text": format!("{{orders.country}} = {{?{name}}}") });
    orders(json!({
        "parameters": [{ "name": name, "type": "string", "default": ["Chile"] }],
        "record_selection": selection,
    }))
}

#[test]
fn a_schedule_can_be_paused_whatever_has_changed_and_never_sends_more_unasked() {
    let office = Office::new(Store::sqlite());
    let ada = &office.ada;
    let report = by_parameter("Country");
    let item = office.add(&report);
    let settings =
        with(&burst_to("{orders.mail}"), json!({ "parameters": { "Country": ["Peru"] } }));
    let paused = with(&settings, json!({ "is_paused": true }));
    let schedule = add_schedule(ada, &item, settings.clone());

    for (changed, cause) in [
        (by_parameter("Land"), "The report has no parameter Country; it has Land."),
        (with(&report, json!({ "groups": [] })), "The report has no group to make a file for."),
    ] {
        assert!(text(&save(ada, &item, &changed)["warnings"][0]).ends_with(cause));
        assert_eq!(office.run_now(ada, &schedule).note, cause);
        assert_eq!(ada.call("PUT", &schedule, settings.clone()).refusal(422), cause);
        let info = ada.call("PUT", &schedule, paused.clone()).json();
        assert_eq!((&info["next"], &info["obstacle"]), (&Value::Null, &json!(cause)));
        save(ada, &item, &report);
        assert_eq!(ada.call("PUT", &schedule, settings.clone()).json()["obstacle"], "");
    }

    save(ada, &item, &with(&report, json!({ "record_selection": null })));
    let run = office.run_now(ada, &schedule);
    assert!(
        run.mail.is_empty() && run.note.starts_with("{?Country} no longer selects"),
        "{}",
        run.note
    );
    ada.call("PUT", &schedule, settings.clone()).json();
    assert_eq!(office.run_now(ada, &schedule).mail.len(), 5);

    let without_mail = office.store.serve(&[]);
    let ada = ada.at(&without_mail);
    assert!(ada.call("PUT", &schedule, settings).refusal(422).contains("cannot send mail"));
    assert!(
        text(&ada.call("PUT", &schedule, paused).json()["obstacle"]).contains("cannot send mail")
    );
}

#[test]
fn a_schedule_prints_in_the_servers_fonts() {
    let fonts = concat!(env!("CARGO_MANIFEST_DIR"), "/../../public/vendor/fonts");
    let office = Office::served_with(Store::sqlite(), &["--fonts", fonts]);
    let mut details = line(&["{orders.item}"]);
    details["sections"][0]["objects"][0]["format"] = json!({ "font": "Noto Sans Thai" });
    let item = office.add(&orders(json!({ "details": details })));
    let run = office.run(&item, json!({ "export": { "format": "svg" } }));
    assert!(run.files[0].concat().contains("font-family=\"Own"), "{}", run.note);
}

#[test]
fn a_time_comes_once_whatever_the_clocks_do() {
    let store = Store::sqlite();
    let server = store.serve(&[]);
    let ada = server.administrator();
    let times = |cron: &str, after: i64| {
        each(
            &ada.post(
                &format!("times?after={after}"),
                json!({ "cron": cron, "time_zone": "America/New_York" }),
            ),
            "local",
        )
    };
    // 7 November 2027 at 00:00 EDT. The clocks go back at 2:00, and forward at 2:00 on 14 March.
    let autumn = 1_825_560_000;
    let spring = 1_805_000_400;
    let expected =
        ["Sun 2027-11-07 01:30 EDT", "Sun 2027-11-07 13:30 EST", "Tue 2028-11-07 01:30 EST"];
    assert_eq!(times("30 1,13 7 11 *", autumn), expected);
    assert_eq!(times("30 1,13 7 11 *", autumn + 2 * 3600 + 600)[0], expected[1]);
    assert_eq!(times("0,30 1-2 * * *", autumn)[2], "Sun 2027-11-07 02:00 EST");
    assert_eq!(
        times("30 * * * *", autumn)[1..],
        ["Sun 2027-11-07 01:30 EDT", "Sun 2027-11-07 01:30 EST"]
    );
    assert_eq!(
        times("15,45 2,14 * * *", spring)[..2],
        ["Sun 2027-03-14 03:00 EDT", "Sun 2027-03-14 14:15 EDT"]
    );
}

#[test]
fn times_that_are_chosen_in_words_come_when_a_calendar_says() {
    use beryl_editor::recurrence::{MonthDay, Recurrence, Repeat};

    let store = Store::sqlite();
    let server = store.serve(&[]);
    let ada = server.administrator();
    // 1 May 2027, a Saturday, at 00:00 UTC.
    let after = 1_809_129_600;
    let usual = Recurrence { hour: 18, minute: 5, ..Recurrence::default() };
    let monthly = |day| Recurrence { repeat: Repeat::Monthly, day, ..usual };
    let weekend = [false, false, false, false, false, true, true];
    for (recurrence, days) in [
        (usual, ["05-03", "05-04", "05-05"]),
        (Recurrence { weekdays: weekend, ..usual }, ["05-01", "05-02", "05-08"]),
        (monthly(MonthDay::FirstWorkingDay), ["05-03", "06-01", "07-01"]),
        (monthly(MonthDay::LastWorkingDay), ["05-31", "06-30", "07-30"]),
        (monthly(MonthDay::Last), ["05-31", "06-30", "07-31"]),
        (monthly(MonthDay::Nth { week: 1, weekday: 1 }), ["05-11", "06-08", "07-13"]),
        (monthly(MonthDay::LastOf { weekday: 4 }), ["05-28", "06-25", "07-30"]),
        (monthly(MonthDay::LastOf { weekday: 6 }), ["05-30", "06-27", "07-25"]),
        (
            Recurrence { repeat: Repeat::Quarterly, month: 3, ..monthly(MonthDay::Last) },
            ["06-30", "09-30", "12-31"],
        ),
        (
            Recurrence { repeat: Repeat::Yearly, month: 2, ..monthly(MonthDay::Last) },
            ["02-29", "02-28", "02-28"],
        ),
    ] {
        let cron = recurrence.cron();
        let times =
            ada.post(&format!("times?after={after}"), json!({ "cron": cron, "time_zone": "UTC" }));
        let times: Vec<String> =
            each(&times, "local").iter().map(|it| it[9..20].to_owned()).collect();
        assert_eq!(times, days.map(|day| format!("{day} 18:05")), "{cron}");
        assert_eq!(Recurrence::of(&cron), Some(recurrence));
    }
    assert_eq!(
        ["*/5 * * * *", "0 7 1,15 * *", "0 7 1 * MON", "0 7 31 * *"].map(Recurrence::of),
        [None; 4]
    );
}

#[test]
fn one_address_that_is_refused_or_put_off_costs_the_others_nothing() {
    let office = Office::new(Store::sqlite());
    let item = office.add(&orders(json!({})));
    let addresses = ["ann", "nobody", "later", "bo"].map(|name| format!("{name}@example.com"));
    let run = office.run(&item, json!({ "mail_to": addresses }));
    let reached: Vec<String> = run.mail.iter().flat_map(|message| message.to.clone()).collect();
    assert_eq!(reached, ["ann@example.com", "bo@example.com", "later@example.com"]);
    assert_eq!(run.state, "failed");
    assert!(
        run.note
            .starts_with("Sent 1 message.\nnobody@example.com: The mail server did not take it"),
        "{}",
        run.note
    );
    assert_eq!(run.note.lines().count(), 2);

    office.sql(
        "UPDATE orders SET mail = 'not one, alder@example.com' WHERE customer = 'Alder';
        UPDATE orders SET mail = 'hung@example.com' WHERE customer = 'Birch'",
    );
    let run = office.run(&item, burst_to("{orders.mail}"));
    assert_eq!(run.mail.len(), 5);
    let troubles = "Alder has a value that is no e-mail address.\nBirch: The mail server did not answer \
         within 5 s. It may have gone, so it was not sent again.";
    assert_eq!(run.note, format!("Sent 4 of 5 messages.\n{troubles}"));
}

#[test]
fn a_schedule_shifts_times_by_the_rules_of_its_zone() {
    let office = Office::new(Store::sqlite());
    let hour = |month: &str| format!("Hour(ShiftDateTime(#2024-{month}-01 12:00#, 'UTC,0', ''))");
    let text = format!("{{orders.country}} = 'Peru' And {} = 8 And {} = 7", hour("07"), hour("12"));
    let item = office.add(&orders(json!({ "record_selection": { "text": text } })));
    let lines = |zone: &str| {
        let timing = json!({ "cron": "0 0 29 2 *", "time_zone": zone });
        let run = office.run(&item, json!({ "timing": timing, "mail_to": ["ann@example.com"] }));
        run.mail.iter().flat_map(|message| message.files.concat()).collect::<Vec<_>>().join(" ")
    };
    assert!(!customers_in(&lines("America/New_York")).is_empty());
    assert!(customers_in(&lines("America/Panama")).is_empty());
}
