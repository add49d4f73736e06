//! Iceberg tracks from CSV.

use serde_json::{Value, json};

use crate::check::{assert_refused, holds, read, read_with};

#[track_caller]
fn check(table: &str, expected: Value) {
    let found = read(table).decoded();
    assert!(holds(&found, &expected), "{table}\ngave {found}");
}

fn sighting() -> Value {
    json!([{"id": "A17", "t": "2026-03-29T13:05:00Z", "lat": 46.5, "lon": -48.25}])
}

#[test]
fn columns_are_found_by_their_usual_names() {
    for table in [
        "id,time,lat,lon\nA17,2026-03-29T13:05:00Z,46.5,-48.25",
        "Ice report 3/2026, final\n\nLONGITUDE (deg);Latitude [N];Date;Time (UTC);Iceberg\n;;;;\n-48,25;46,5;29.03.2026;13:05;A17",
        "sep=\t\nname\tDate/Time\tlat\tLong W\n\"A17\"\t2026-03-29 13:05\t46.5\t48.25",
        "ICEBERG_NUMBER,SIGHTING_DATE,SIGHTING_TIME,SIGHTING_LATITUDE,SIGHTING_LONGITUDE\nA17,03/29/26,1305.0,46.5,311.75",
        ",beacon_id,datetime_transmit,datetime_data,latitude,longitude\n0,A17,2026-03-30,2026-03-29 13:05:00+00:00,46.5,-48.25",
    ] {
        check(table, sighting());
    }
}

#[test]
fn dates_and_angles_in_other_spellings() {
    for time in [
        "2026/03/29 13:05",
        "3/29/2026 1:05 PM",
        "29-Mar-26 13:05:00",
        "\"Sunday, March 29th, 2026 13:05 UTC\"",
        "2026-03-29 10:35:00 -02:30",
        "20260329T130500Z",
        "202603291305",
        "1774789500",
        "1774789500000",
        "46110.5451389",
    ] {
        check(&format!("id,time,lat,lon\nA17,{time},46.5,-48.25"), sighting());
    }
    for position in [
        "46.5N,48.25W",
        "N46 30.0,W048 15.0",
        "46°30′00″N,\u{2212}48°15′",
        "46-30N,048-15W",
        "\"46,5\",\"-48,25\"",
    ] {
        check(&format!("id,time,lat,lon\nA17,2026-03-29 13:05,{position}"), sighting());
    }
}

#[test]
fn sizes_accuracies_seasons_and_order() {
    check(
        "iceberg_year,id,date,time,lat,lon,length_km,size,loc_accuracy\n2026,7,2026-03-29,5,1,2,1.5,VLG,3\n2025,7,2025-03-29,930,1,2,-999,GEN,",
        json!([
            {"id": "2025-7", "t": "2025-03-29T09:30:00Z", "length_m": null, "size": null, "accuracy_m": null},
            {"id": "2026-7", "t": "2026-03-29T00:05:00Z", "length_m": 1500, "size": "very-large", "accuracy_m": 250},
        ]),
    );
}

#[test]
fn the_order_of_day_and_month_is_settled_or_refused() {
    let table = |dates: &[&str]| {
        dates
            .iter()
            .fold("id,date,lat,lon\n".to_owned(), |text, date| text + &format!("A,{date},1,2\n"))
    };
    let first =
        |flags, dates: &[&str]| read_with(flags, table(dates)).unwrap().records[0].time.to_string();
    assert_eq!(first("", &["01/02/2026", "13/02/2026"]), "2026-02-01T00:00:00Z");
    assert_eq!(first("", &["01/02/2026", "01/13/2026"]), "2026-01-02T00:00:00Z");
    assert_eq!(first("--date-order day-first", &["01/02/2026"]), "2026-02-01T00:00:00Z");
    assert_eq!(first("--date-order year-first", &["26/03/28", "26/03/29"]), "2026-03-28T00:00:00Z");
    assert_refused(
        table(&["02/02/2026", "01/02/2026"]),
        &["log.txt:3", "01/02/2026", "--date-order"],
    );
    assert_refused(table(&["13/02/2026", "02/14/2026"]), &["log.txt:3", "line 2"]);
    assert_refused(table(&["26/03/28", "26/03/29"]), &["--date-order year-first"]);
}

#[test]
fn nothing_is_misread_in_silence() {
    let table = |row: &str| format!("id,time,lat,lon,length_m,remark\n{row}\n");
    assert_refused(table("A,2026-03-29,46.5,48.25-,,"), &["log.txt:2", "lon \"48.25-\""]);
    assert_refused(table("A,2026-03-29,46,5,-48,25,80,"), &["more cells than the header"]);
    assert_refused(
        table("A,2026-03-29 13:05 NST,46.5,-48.25,,"),
        &["time \"2026-03-29 13:05 NST\""],
    );
    assert_refused(table("A,2026-03-29,46.5,-48.25,\"1,200\","), &["length_m", "thousands"]);
    assert_refused(table("A,2026-03-29,1,2,,\"big\nA,2026-03-30,1,2,,"), &["log.txt:2", "quote"]);
    assert_refused("id,when,lat,lon\nA,2026-03-29,1,2", &["lacks a column", "`time`"]);
    let notes = read(b"berg no.,date,local hour,lat,lon\n\xc5,2026-03-29,13,1,2").notes;
    assert!(
        ["no `id` column", "00:00 UTC", "Windows-1252"].iter().all(|note| notes.contains(note)),
        "{notes}"
    );
}

#[test]
fn a_bad_row_costs_only_itself() {
    let log = read(
        "id,time,lat,lon\nA,2026-03-29 01:00,1,2\n\nA,2026-03-29 02:00,91,2\nid,time,lat,lon\nA,2026-03-29 03:00,1,2",
    );
    assert_eq!((log.records.len(), log.rejects.to_string()), (2, "1 out-of-range".into()));
    assert!(log.notes.contains("log.txt:4: lat \"91\""), "{}", log.notes);
}

#[test]
fn a_number_with_an_exponent_is_no_spreadsheet_date() {
    assert_refused("id,time,lat,lon\nA17,1e308,46.5,-48.25", &["1e308", "cannot be used"]);
}
