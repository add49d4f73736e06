//! A bad model is refused with its file, its line or key, and the mend.

use crate::edited;

#[test]
fn each_fault_is_named() {
    for (from, to, expected) in [
        ("shape = 2", "shape = 0", "is not a shape"),
        ("\"gamma\"", "\"weibull\"", "use one of: gamma, gig, lognormal, fixed"),
        ("\"23s\"", "23", "such as"),
        ("\"23s\"", "\"0s\"", "`detect` takes no time"),
        ("name = \"decide\"", "name = \"detect\"", "`detect` names two steps"),
        ("after = \"detect\"", "after = \"detct\"", "did you mean `detect`?"),
        ("events = 2", "factors = [\"stres\"]", "did you mean `stress`?"),
        ("events = 2", "event = 2", "unknown field `event`"),
        ("name = \"start\"", "name = \"start\"\nevents = 2", "remove `events`"),
        ("extreme = 25", "extreme = -1", "give a multiplier above 0"),
        ("extreme = 25", "severe = 25", "`stress` has other levels in the network"),
        ("gate = \"automatic\"", "works = 0.9", "either `works`, or `tree` and `gate`"),
        ("damage = 50", "damage = nan", "costs.damage"),
    ] {
        let error = edited(&[(from, to)]).unwrap_err().to_string();
        assert!(error.starts_with("model.toml:") && error.contains(expected), "{error}");
    }
}
