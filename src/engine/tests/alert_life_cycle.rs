//! The life cycle of IMO MSC.302(87), on the alert list itself.

use leadtime_advice::alert::AlertState::*;
use leadtime_advice::alert::Priority::{self, *};
use leadtime_advice::alert::Reminder;
use leadtime_advice::alert::settings::AlertSettings;
use leadtime_advice::alert::{AlertList, Change, ChangeKind, Condition, Subject};
use leadtime_base::{Id, Span, Time};
use leadtime_feed::{AlertVerb, Label};

#[derive(Clone, Copy)]
enum Step {
    Hold(Priority),
    Advise(&'static str),
    Consider(&'static str),

    /// A warning with its deadline at this second, and whether its time is short.
    Due(f64, bool),
    Imminent,
    EscalateAfter(f64),
    End,
    Wait(u32),
    Say(AlertVerb),
    Refused(AlertVerb),
}
use Step::*;

const SHELVE: AlertVerb = AlertVerb::Shelve(Span::from_seconds(300.0));

#[derive(Default)]
struct Bridge {
    list: AlertList,
    settings: AlertSettings,
    now: Time,
    changes: Vec<Change>,
}

impl Bridge {
    fn take(&mut self, id: &str, step: Step) {
        let (settings, now) = (self.settings.clone(), self.now);
        let changes = &mut |change: &Change| self.changes.push(*change);
        let condition =
            |priority| Condition::new(Id::new(id), Subject::Ship, priority, "Title", "Text.");
        match step {
            Hold(priority) => self.list.hold(now, &condition(priority), changes),
            Advise(action) | Consider(action) => {
                let (action, is_order) = (Some(Label::new(action)), matches!(step, Advise(_)));
                self.list.hold(now, &Condition { action, is_order, ..condition(Warning) }, changes)
            }
            Due(second, time_is_short) => {
                let deadline = Some(Time::default().plus(second));
                self.list.hold(
                    now,
                    &Condition { deadline, time_is_short, ..condition(Warning) },
                    changes,
                )
            }
            Imminent => {
                self.list.hold(now, &Condition { imminent: true, ..condition(Alarm) }, changes)
            }
            EscalateAfter(seconds) => {
                self.settings.escalate_after = Some(Span::from_seconds(seconds))
            }
            End => self.list.end(now, id, changes),
            Say(verb) => self.list.obey(now, (id, verb, None), None, &settings, changes).unwrap(),
            Refused(verb) => {
                assert!(self.list.obey(now, (id, verb, None), None, &settings, changes).is_err())
            }
            Wait(seconds) => (0..seconds).for_each(|_| {
                self.now = self.now.plus(1.0);
                self.list.handle_tick(self.now, &settings, changes);
            }),
        }
    }
}

#[track_caller]
fn check(steps: &[Step], expected: Option<(Priority, leadtime_advice::alert::AlertState)>) {
    let mut bridge = Bridge::default();
    steps.iter().for_each(|step| bridge.take("a", *step));
    assert_eq!(bridge.list.get("a").map(|alert| (alert.priority, alert.state)), expected);
    assert!(bridge.changes.windows(2).all(|pair| pair[0].alert.revision < pair[1].alert.revision));
}

#[test]
fn an_unanswered_warning_becomes_an_alarm_after_the_time_that_the_site_sets() {
    let set = EscalateAfter(120.0);
    check(&[set, Hold(Warning), Wait(119)], Some((Warning, Unacknowledged)));
    check(&[set, Hold(Warning), Wait(120), Hold(Warning)], Some((Alarm, Unacknowledged)));
    check(
        &[set, Hold(Warning), Wait(100), Say(AlertVerb::Silence), Wait(20)],
        Some((Alarm, Unacknowledged)),
    );
    check(&[set, Hold(Warning), Say(AlertVerb::Ack), Wait(600)], Some((Warning, Acknowledged)));
}

#[test]
fn by_default_an_unanswered_warning_sounds_again_and_is_an_alarm_only_when_its_time_is_short() {
    let mut bridge = Bridge::default();
    [Due(9000.0, false), Wait(370)].into_iter().for_each(|step| bridge.take("a", step));
    let reminders =
        bridge.changes.iter().filter(|change| change.cause == Some(Reminder::Unanswered));
    let seconds: Vec<f64> = reminders.map(|change| change.time.since(Time::default())).collect();
    assert_eq!(
        (seconds, bridge.list.get("a").unwrap().priority),
        (vec![120.0, 240.0, 360.0], Warning)
    );
    check(
        &[Due(900.0, false), Wait(610), Due(900.0, true), Wait(1)],
        Some((Alarm, Unacknowledged)),
    );
    check(&[Due(200.0, true), Wait(119)], Some((Warning, Unacknowledged)));
}

#[test]
fn an_acknowledged_alert_sounds_again_once_at_its_deadline_and_once_when_imminent() {
    let ack = Say(AlertVerb::Ack);
    check(&[Due(50.0, true), ack, Wait(49)], Some((Warning, Acknowledged)));
    check(&[Due(50.0, true), ack, Wait(50)], Some((Warning, Unacknowledged)));
    check(
        &[Due(50.0, true), ack, Wait(50), ack, Due(50.0, true), Wait(60)],
        Some((Warning, Acknowledged)),
    );
    check(
        &[Due(50.0, true), ack, Wait(20), Due(20.0, true), Wait(1)],
        Some((Warning, Unacknowledged)),
    );
    check(
        &[Due(50.0, true), ack, Wait(20), Hold(Warning), Wait(60)],
        Some((Warning, Acknowledged)),
    );
    check(&[Hold(Alarm), ack, Imminent], Some((Alarm, Unacknowledged)));
    check(&[Hold(Alarm), ack, Imminent, ack, Imminent], Some((Alarm, Acknowledged)));
}

#[test]
fn the_most_urgent_situation_comes_first_whatever_nobody_answered() {
    let mut bridge = Bridge::default();
    let steps = [
        ("a", EscalateAfter(10.0)),
        ("a", Due(40_000.0, false)),
        ("a", Wait(20)),
        ("b", Hold(Caution)),
        ("c", Hold(Alarm)),
        ("d", Due(200.0, true)),
        ("e", Due(80.0, true)),
    ];
    steps.into_iter().for_each(|(id, step)| bridge.take(id, step));
    assert_eq!(bridge.list.get("a").unwrap().priority, Alarm);
    assert_eq!(bridge.list.ids_most_urgent_first(), ["e", "d", "c", "a", "b"]);
    assert!(
        bridge
            .list
            .most_urgent_first()
            .map(|alert| alert.id)
            .eq(bridge.list.ids_most_urgent_first())
    );
}

#[test]
fn an_acknowledged_warning_that_becomes_an_alarm_needs_a_new_acknowledgement() {
    check(&[Hold(Warning), Say(AlertVerb::Ack), Hold(Alarm)], Some((Alarm, Unacknowledged)));
    check(
        &[EscalateAfter(120.0), Hold(Warning), Wait(120), Say(AlertVerb::Ack), Hold(Alarm)],
        Some((Alarm, Unacknowledged)),
    );
    check(&[Hold(Alarm), Say(AlertVerb::Ack), Hold(Warning)], Some((Warning, Acknowledged)));
}

#[test]
fn a_new_order_needs_a_new_acknowledgement() {
    let waiting = [Advise("tow"), Say(AlertVerb::Ack), Consider("disconnect")];
    check(&waiting, Some((Warning, Acknowledged)));
    check(&[&waiting[..], &[Advise("disconnect")]].concat(), Some((Warning, Unacknowledged)));

    check(&[Advise("tow"), Say(AlertVerb::Ack), Advise("tow")], Some((Warning, Acknowledged)));
    check(
        &[Advise("tow"), Say(AlertVerb::Ack), Advise("disconnect")],
        Some((Warning, Unacknowledged)),
    );
}

#[test]
fn silence_lasts_thirty_seconds() {
    check(&[Hold(Alarm), Say(AlertVerb::Silence), Wait(29)], Some((Alarm, Silenced)));
    check(&[Hold(Alarm), Say(AlertVerb::Silence), Wait(30)], Some((Alarm, Unacknowledged)));
}

#[test]
fn an_alert_goes_only_when_both_rectified_and_acknowledged() {
    check(&[Hold(Warning), End, Wait(600)], Some((Warning, Rectified)));
    check(&[Hold(Warning), End, Say(AlertVerb::Ack)], None);
    check(&[Hold(Warning), Say(AlertVerb::Ack), End], None);
    check(&[Hold(Warning), End, Hold(Warning)], Some((Warning, Unacknowledged)));
}

#[test]
fn a_caution_is_not_acknowledged_and_goes_by_itself() {
    check(&[Hold(Caution), Refused(AlertVerb::Ack), Wait(600)], Some((Caution, Acknowledged)));
    check(&[Hold(Caution), End], None);
}

#[test]
fn shelving_expires_outlasts_chatter_and_never_hides_an_alarm() {
    check(&[Hold(Warning), Say(SHELVE), Wait(299)], Some((Warning, Shelved)));
    check(&[Hold(Warning), Say(SHELVE), Wait(300)], Some((Warning, Unacknowledged)));
    check(&[Hold(Warning), Say(SHELVE), End, Wait(10), Hold(Warning)], Some((Warning, Shelved)));
    check(&[Hold(Warning), Say(SHELVE), Say(AlertVerb::Unshelve)], Some((Warning, Unacknowledged)));
    check(&[Hold(Alarm), Refused(SHELVE)], Some((Alarm, Unacknowledged)));
    check(&[Hold(Warning), Say(SHELVE), Hold(Alarm)], Some((Alarm, Unacknowledged)));
    check(&[Hold(Warning), Say(SHELVE), End, Hold(Alarm)], Some((Alarm, Unacknowledged)));
}

#[test]
fn a_flood_is_grouped_and_its_alarms_stand_alone() {
    let mut bridge = Bridge::default();
    (0..12).for_each(|ship| bridge.take(&format!("ship-{ship}"), Hold(Warning)));
    bridge.take("late-alarm", Hold(Alarm));
    bridge.take("ship-11", Hold(Alarm));
    bridge.take("", Wait(1));
    let grouped: Vec<_> =
        bridge.list.alerts().filter(|alert| alert.group.is_some()).map(|alert| alert.id).collect();
    assert_eq!(grouped, ["ship-10"]);
    assert_eq!(bridge.list.get("flood").unwrap().priority, Caution);
    bridge.take("", Wait(600));
    assert!(bridge.list.get("flood").is_some(), "a member of the group still stands");
    bridge.take("ship-10", Hold(Alarm));
    bridge.take("", Wait(1));
    assert!(bridge.list.get("flood").is_none());
}

#[test]
fn rectified_alerts_do_not_pile_up_without_bound() {
    let mut bridge = Bridge::default();
    for ship in 0..150 {
        [Hold(Alarm), End, Wait(100)]
            .into_iter()
            .for_each(|step| bridge.take(&format!("ship-{ship:03}"), step));
    }
    assert_eq!(
        (bridge.list.alerts().count(), bridge.list.alerts().next().unwrap().id.as_str()),
        (100, "ship-050")
    );
}

#[test]
fn a_changing_text_is_republished_seldom_and_a_moved_deadline_at_once() {
    let mut list = AlertList::default();
    let mut updates = Vec::new();
    for second in 0..200 {
        let (now, deadline_s) =
            (Time::default().plus(second.into()), if second < 150 { 400 } else { 250 });
        let condition = Condition::new(
            Id::new("a"),
            Subject::Ship,
            Alarm,
            "",
            format_args!("{} m off", deadline_s - second),
        );
        let condition =
            Condition { deadline: Some(Time::default().plus(deadline_s.into())), ..condition };
        list.hold(now, &condition, &mut |change| {
            updates.extend((change.kind == ChangeKind::Updated).then_some(second))
        });
    }
    // First when the text is half as old as the time left (134 s against 266 s), then on the new deadline.
    assert_eq!(updates, [134, 150]);
}
