//! How the lines of a plain log get their times.

use leadtime_config::Settings;

use crate::check::{assert_refused, read, read_files, read_with, time};
use crate::compose::{MMSI, gga, hdt, rmc, sealed, ship, tag};

const START: &str = "2026-03-29T01:45:00Z";

/// A fix for each of these seconds after `START`.
fn fixes(seconds: impl IntoIterator<Item = i64>) -> String {
    let line = |second| {
        let utc = time(START).plus(second as f64).civil();
        rmc(&utc.strftime("%H%M%S").to_string(), &utc.strftime("%d%m%y").to_string()) + "\n"
    };
    seconds.into_iter().map(line).collect()
}

#[track_caller]
fn check(stamps: &[i64], expected: &[i64], note: &str) {
    let log = read(fixes(stamps.iter().copied()));
    assert_eq!(
        log.seconds(START),
        expected.iter().map(|second| *second as f64).collect::<Vec<_>>()
    );
    assert!(log.notes.contains(note) && log.notes.is_empty() == note.is_empty(), "{}", log.notes);
}

const DAY: i64 = 86_400;
const ROLLOVER: i64 = 1024 * 7 * DAY;

#[test]
fn every_style_of_stamp_is_read() {
    let vdm = ship(MMSI).vdm();
    for line in [
        rmc("014500", "290326"),
        sealed("$GPZDA,014500.00,29,03,2026,,"),
        tag("s:shore,c:1774748700") + &vdm,
        tag("c:1774748700000") + &vdm,
        sealed("$PGHP,1,2026,3,29,1,45,0,0,316,,1,1,00") + "\n" + &vdm,
        format!("{vdm},s27472,d-105,r003669987,1774748700"),
        format!("2026-03-29T01:45:00.000000Z {}", rmc("120000", "010120")),
        format!("2026-03-29 03:45:00+02:00,{vdm}"),
        format!("[29/03/2026 01:45:00] {vdm}"),
        format!("29 Mar 2026 1:45:00 am\t{vdm}"),
        format!("1774748700 {vdm}"),
        format!("1774748700000;N;{vdm}"),
    ] {
        let log = read(&line);
        assert_eq!(log.records.last().unwrap().time, time(START), "{line}");
        assert!(log.decoded()[0].is_object(), "{line}");
    }
}

#[test]
fn lines_before_the_first_stamp_are_kept() {
    let log = read(
        ["Logger 1.0".into(), hdt(), gga("014500"), rmc("014501", "290326"), hdt(), gga("014502")]
            .join("\n"),
    );
    assert_eq!(log.seconds(START), [0.0, 0.0, 1.0, 1.0, 2.0]);
    assert_eq!(log.rejects.to_string(), "1 not-nmea");
}

#[test]
fn midnight_passes_before_the_date_does() {
    let lines = [rmc("235959", "280326"), gga("000000"), rmc("000000", "290326"), gga("000001")];
    assert_eq!(read(lines.join("\n")).seconds("2026-03-29T00:00:00Z"), [-1.0, 0.0, 0.0, 1.0]);
}

#[test]
fn time_never_goes_backwards() {
    check(&[0, 2, 1, 3], &[0, 2, 2, 3], "");
    check(&[0, 1, -100, 2], &[0, 1, 1, 2], "not followed: 1");
}

#[test]
fn a_wild_date_is_not_followed_wherever_it_stands() {
    check(&[0, 1, 400 * DAY, 400 * DAY + 1, 4, 5], &[0, 1, 1, 1, 4, 5], "not followed: 2");
    check(&[400 * DAY, 0, 1, 2], &[0, 0, 1, 2], "not followed: 1");
    check(&[-9000 * DAY, 0, 1, 2], &[0, 0, 1, 2], "not followed: 1");
    check(&[0, 1, 2, DAY + 3], &[0, 1, 2, 2], "not followed: 1");
}

#[test]
fn a_pause_is_followed() {
    let stamps = [0, 1, 3 * DAY, 3 * DAY + 1, 4 * DAY, 6 * DAY];
    check(&stamps, &stamps, "");
}

#[test]
fn lines_that_go_on_while_the_receiver_is_silent_fill_the_outage() {
    let gyro = hdt() + "\n";
    let steady: String = (0..20).map(|second| fixes([second]) + &gyro).collect();
    let after = |lines, next| {
        read(format!("{steady}{}{}{}", fixes([20]), gyro.repeat(lines), fixes([next, next + 1])))
            .seconds(START)
    };
    assert_eq!(after(59, 80)[40..], (20..=81).map(f64::from).collect::<Vec<_>>());
    assert_eq!(after(12, 1000)[52..], [20.0, 1000.0, 1001.0]);
}

#[test]
fn a_clock_set_back_harms_no_age() {
    check(&[0, 1, 2, -3597, -3596, -3595], &[0, 1, 2, 2, 3, 4], "steps back of its clock");
    let stamps: Vec<i64> = (0..60)
        .map(|second| if (3..40).contains(&second) { second - 3600 } else { second })
        .collect();
    assert_eq!(read(fixes(stamps)).seconds(START)[39..42], [38.0, 40.0, 41.0]);
}

#[test]
fn a_date_1024_weeks_early_is_reported_and_harms_no_age() {
    check(&[0, 1, 2, 3 - ROLLOVER, 4 - ROLLOVER], &[0, 1, 2, 3, 4], "1024 weeks");
    let (early, right) = (fixes([1 - ROLLOVER, 3 - ROLLOVER]), fixes([0, 2]));
    let log = read_files(
        &[("old", early.as_bytes()), ("new", right.as_bytes())],
        "",
        &Settings::default(),
    )
    .unwrap();
    assert_eq!(log.seconds(START), [0.0, 1.0, 2.0, 3.0]);
    assert!(log.notes.contains("old: its dates are 1024 weeks early"));
    assert_eq!(read_with(&format!("--start {START}"), early).unwrap().seconds(START), [1.0, 3.0]);
}

#[test]
fn a_late_shore_station_sets_no_clock() {
    let lines = [0, 40, 41, 42]
        .into_iter()
        .chain([10; 20])
        .chain([43])
        .map(|second| format!("{},r1,{}\n", hdt(), 1_774_748_700 + second));
    assert_eq!(read(lines.collect::<String>()).seconds(START).last(), Some(&43.0));
}

#[test]
fn a_log_without_times_gets_the_mend_and_the_mend_works() {
    let (bare, dateless) =
        ([hdt(), hdt(), hdt()].join("\n"), [gga("235959"), gga("000001")].join("\n"));
    assert_refused(&bare, &["log.txt: has no times", "--start", "--rate"]);
    assert_eq!(
        read_with(&format!("--start {START} --rate 2"), &bare).unwrap().seconds(START),
        [0.0, 0.5, 1.0]
    );
    assert_refused(&dateless, &["no date", "--start"]);
    let log = read_with("--start 2026-03-28T00:00:00Z", &dateless).unwrap();
    assert_eq!(log.seconds("2026-03-29T00:00:00Z"), [-1.0, 1.0]);
}

#[test]
fn an_ambiguous_prefix_is_refused_with_its_flag() {
    let line = format!("01/02/2026 00:00:00 {}", hdt());
    assert_refused(&line, &["log.txt:1", "01/02/2026", "--date-order"]);
    assert_eq!(
        read_with("--date-order month-first", &line).unwrap().seconds("2026-01-02T00:00:00Z"),
        [0.0]
    );
}

#[test]
fn several_logs_merge_by_time_each_as_its_own_source() {
    let (fore, aft) = (fixes([0, 2, 4]), fixes([1, 3]));
    let files = [("fore.nmea", fore.as_bytes()), ("aft#2.log", aft.as_bytes())];
    let log = read_files(&files, "", &Settings::default()).unwrap();
    assert_eq!(log.seconds(START), [0.0, 1.0, 2.0, 3.0, 4.0]);
    assert_eq!(log.topics()[..2], ["in/nmea/fore", "in/nmea/aft_2"]);
    assert_eq!(
        read_files(&files, "--source gps", &Settings::default()).unwrap().topics(),
        ["in/nmea/gps"; 5]
    );
}
