//! Tells apart the devices that share a feed, and names them.
//!
//! The first device to give one kind of data bears the feed's own name, so a plain feed has a plain name.
//! Another is called `<feed>:<device>`, and so is any that has a section of that name in the settings.

use leadtime_base::{Frame, Id, LatLon, Name, Time};
use serde::{Deserialize, Serialize};

use crate::message::DecodeSettings;
use crate::observation::{Fix, Observation};
use crate::source_settings::{SEPARATOR, SourceSettings};

const MOST_DEVICES: usize = 256;
/// Of one kind on one feed. A shore network has hundreds of stations, and the rest share the feed's name.
const MOST_ALIKE: usize = 16;
/// A device that has been silent for this long gives up its name.
const FORGOTTEN_AFTER_S: f64 = 86_400.0;
/// Two sentences that state one fix differ by no more than their rounding.
const ONE_FIX_M: f64 = 0.3;

/// What the data says of who sent it. Either part may be empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Origin {
    /// A tag block's `s:`, gpsd's `device` or Signal K's `$source`.
    pub label: Name,
    pub talker: Option<[u8; 2]>,
}

/// How much of its origin a device's name shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Detail {
    Feed,
    Label,
    Talker,
}

impl Origin {
    pub fn labelled(label: &str) -> Origin {
        Origin { label: Name::new(label), talker: None }
    }

    pub fn settings(&self, feed: &str, settings: DecodeSettings<'_>) -> Option<SourceSettings> {
        if settings.sources.is_empty() {
            return None;
        }
        SourceSettings::of(settings.sources, &self.name(feed, Detail::Talker))
    }

    /// Without falling back on its feed's.
    pub fn own_section<'a>(
        &self,
        feed: &str,
        settings: DecodeSettings<'a>,
    ) -> Option<&'a SourceSettings> {
        settings.sources.get(self.name(feed, Detail::Talker).as_str())
    }

    fn name(&self, feed: &str, detail: Detail) -> Id {
        let mut name = Id::new(feed);
        if detail >= Detail::Label && !self.label.is_empty() {
            name.append(format_args!("{SEPARATOR}{}", self.label));
        }
        if let Some([first, second]) = self.talker.filter(|_| detail == Detail::Talker) {
            name.append(format_args!("{SEPARATOR}{}{}", char::from(first), char::from(second)));
        }
        name
    }

    /// The least detail that tells this from another.
    fn detail_beside(&self, other: &Origin) -> Detail {
        if self.label == other.label || self.label.is_empty() {
            Detail::Talker
        } else {
            Detail::Label
        }
    }

    /// The finest name of this origin that has a section in the settings.
    fn detail_in(&self, feed: &str, settings: DecodeSettings<'_>) -> Detail {
        let is_finer = |name: &String| name.len() > feed.len() && name.starts_with(feed);
        if !settings.sources.keys().any(is_finer) {
            return Detail::Feed;
        }
        let has_section = |detail: &Detail| {
            let name = self.name(feed, *detail);
            name != feed && settings.sources.contains_key(name.as_str())
        };
        [Detail::Talker, Detail::Label].into_iter().find(has_section).unwrap_or(Detail::Feed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum DeviceKind {
    Receiver,
    Compass,
    Anemometer,
    Ais,
    Radar,
}

impl DeviceKind {
    /// The device that gives this, and whether this alone shows that there is one.
    fn of(observation: &Observation) -> Option<(DeviceKind, bool)> {
        use Observation::*;
        Some(match observation {
            Fix(fix) if fix.from_transponder => (DeviceKind::Ais, true),
            Fix(_) => (DeviceKind::Receiver, true),
            FixAccuracy { .. } | Motion { .. } | Clock(_) | Acoustic { .. } => {
                (DeviceKind::Receiver, false)
            }
            Heading { .. } => (DeviceKind::Compass, true),
            Turn { .. } => (DeviceKind::Compass, false),
            Wind(_) => (DeviceKind::Anemometer, true),
            Ship(_) | Station(_) => (DeviceKind::Ais, true),
            // Often only the first part of a long message has the tag block.
            ShipDetails(_) => (DeviceKind::Ais, false),
            Radar(_) => (DeviceKind::Radar, true),
            _ => return None,
        })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Device {
    role: DeviceKind,
    feed: Name,
    origin: Origin,
    detail: Detail,
    heard: Time,
    /// A receiver's latest time of day and position.
    fix: Option<(f64, LatLon)>,
    /// One receiver may use two talkers, such as GPGGA and GNRMC. This is the second, which bears the
    /// name of the first for as long as they state the same fixes.
    same_as: Option<Origin>,
}

impl Device {
    /// Whether it stated the same position for the same instant. `None` if the instants differ.
    fn agrees_with(&self, fix: &Fix) -> Option<bool> {
        let (_, position) = self.fix.filter(|(time_s, _)| Some(*time_s) == fix.time_of_day_s)?;
        Some(Frame::at(position).offset(fix.position).length() <= ONE_FIX_M)
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Sources(Vec<Device>);

impl Sources {
    /// The name of the device that made an observation, unless it is the feed's own.
    pub fn name(
        &mut self,
        feed: &str,
        origin: &Origin,
        observation: &Observation,
        now: Time,
        settings: DecodeSettings<'_>,
    ) -> Option<Id> {
        let (role, shows_device) = DeviceKind::of(observation)?;
        let short = Name::new(feed);
        let fix = match observation {
            Observation::Fix(fix) if role == DeviceKind::Receiver => Some(fix),
            _ => None,
        };
        let index = match self.find(role, &short, origin) {
            None if shows_device => self.add(role, short, origin, fix, now),
            known => known,
        };
        let device = index.map(|index| self.follow(index, fix, now));
        let (origin, detail) = match (origin.detail_in(feed, settings), device) {
            (Detail::Feed, Some(device)) if device.origin != *origin => {
                (&device.origin, device.detail.max(device.origin.detail_in(feed, settings)))
            }
            (set, Some(device)) if device.origin == *origin => (origin, set.max(device.detail)),
            (set, _) => (origin, set),
        };
        (detail != Detail::Feed).then(|| origin.name(feed, detail))
    }

    fn find(&self, role: DeviceKind, feed: &Name, origin: &Origin) -> Option<usize> {
        self.0.iter().position(|it| it.role == role && it.origin == *origin && it.feed == *feed)
    }

    /// Returns the device whose name this one bears.
    fn follow(&mut self, index: usize, fix: Option<&Fix>, now: Time) -> &Device {
        let device = &self.0[index];
        let first = device.same_as.and_then(|first| self.find(device.role, &device.feed, &first));
        let first = first
            .filter(|first| fix.and_then(|fix| self.0[*first].agrees_with(fix)) != Some(false));
        let device = &mut self.0[index];
        device.heard = now;
        device.same_as = device.same_as.filter(|_| first.is_some());
        if let Some(fix) = fix {
            device.fix = fix.time_of_day_s.map(|time_s| (time_s, fix.position));
        }
        &self.0[first.unwrap_or(index)]
    }

    fn add(
        &mut self,
        role: DeviceKind,
        feed: Name,
        origin: &Origin,
        fix: Option<&Fix>,
        now: Time,
    ) -> Option<usize> {
        self.0.retain(|device| now.since(device.heard) < FORGOTTEN_AFTER_S);
        let alike = || self.0.iter().filter(|device| device.role == role && device.feed == feed);
        if alike().count() >= MOST_ALIKE {
            return None;
        }
        let detail = alike().map(|other| origin.detail_beside(&other.origin)).max();
        let states_this_fix = |other: &&Device| {
            other.origin.label == origin.label
                && other.same_as.is_none()
                && fix.and_then(|fix| other.agrees_with(fix)) == Some(true)
        };
        let same_as = alike().find(states_this_fix).map(|other| other.origin);
        if self.0.len() == MOST_DEVICES {
            let quietest = (0..MOST_DEVICES).min_by_key(|index| self.0[*index].heard)?;
            self.0.remove(quietest);
        }
        let detail = detail.unwrap_or(Detail::Feed);
        self.0.push(Device { role, feed, origin: *origin, detail, heard: now, fix: None, same_as });
        Some(self.0.len() - 1)
    }
}
