//! The life cycle of IMO MSC.302(87), on the book itself.

use leadtime_advice::alert::AlertState::*;
use leadtime_advice::alert::Priority::{self, *};
use leadtime_advice::alert::settings::AlertSettings;
use leadtime_advice::alert::{AlertList, Change, ChangeKind, Condition, Subject};
use leadtime_base::{Id, Span, Time};
use leadtime_feed::{AlertVerb, Label};

#[derive(Clone, Copy)]
enum Step {
    Hold(Priority),
    Advise(&'static str),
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
    now: Time,
    changes: Vec<Change>,
}

impl Bridge {
    fn take(&mut self, id: &str, step: Step) {
        let (settings, now) = (AlertSettings::default(), self.now);
        let changes = &mut |change: &Change| self.changes.push(*change);
        let condition =
            |priority| Condition::new(Id::new(id), Subject::Ship, priority, "Title", "Text.");
        match step {
            Hold(priority) => self.list.hold(now, &condition(priority), changes),
            Advise(action) => self.list.hold(
                now,
                &Condition { action: Some(Label::new(action)), ..condition(Warning) },
                changes,
            ),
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
fn an_unanswered_warning_becomes_an_alarm_after_two_minutes() {
    check(&[Hold(Warning), Wait(119)], Some((Warning, Unacknowledged)));
    check(&[Hold(Warning), Wait(120), Hold(Warning)], Some((Alarm, Unacknowledged)));
    check(
        &[Hold(Warning), Wait(100), Say(AlertVerb::Silence), Wait(20)],
        Some((Alarm, Unacknowledged)),
    );
    check(&[Hold(Warning), Say(AlertVerb::Ack), Wait(600)], Some((Warning, Acknowledged)));
}

#[test]
fn an_acknowledged_warning_that_becomes_an_alarm_needs_a_new_acknowledgement() {
    check(&[Hold(Warning), Say(AlertVerb::Ack), Hold(Alarm)], Some((Alarm, Unacknowledged)));
    check(
        &[Hold(Warning), Wait(120), Say(AlertVerb::Ack), Hold(Alarm)],
        Some((Alarm, Unacknowledged)),
    );
    check(&[Hold(Alarm), Say(AlertVerb::Ack), Hold(Warning)], Some((Warning, Acknowledged)));
}

#[test]
fn a_new_action_needs_a_new_acknowledgement() {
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
fn a_countdown_in_the_text_is_republished_seldom_and_a_moved_deadline_soon() {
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
            format_args!("{} s left", deadline_s - second),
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

#[test]
fn a_deadline_that_comes_forward_is_corrected_within_three_seconds() {
    let (mut list, at) = (AlertList::default(), |second: f64| Time::default().plus(second));
    let mut published = Vec::new();
    for (second, deadline_s) in [(0.0, 84.0), (1.0, 69.0), (2.0, 69.0), (3.0, 69.0), (4.0, 68.0)] {
        let text = format_args!("by {deadline_s}");
        let condition = Condition::new(Id::new("a"), Subject::Position, Warning, "", text);
        let condition = Condition { deadline: Some(at(deadline_s)), ..condition };
        list.hold(at(second), &condition, &mut |change| published.push(change.time));
    }
    assert_eq!(published, [at(0.0), at(3.0)]);
}
