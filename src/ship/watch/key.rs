//! What a target is called.

use leadtime_base::Id;
use serde::{Deserialize, Serialize};

/// The most tracks under one MMSI or radar number.
pub(super) const MOST_NAMESAKES: u8 = 8;

/// Who a report claims to be of. Several ships may make one claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Claim {
    Mmsi(u32),
    Radar(u32),
}

impl Claim {
    /// What kind of distress beacon has this MMSI, if any (ITU-R M.585).
    pub fn beacon(self) -> Option<&'static str> {
        let Claim::Mmsi(mmsi) = self else { return None };
        match mmsi / 1_000_000 {
            970 => Some("AIS-SART"),
            972 => Some("man-overboard beacon"),
            974 => Some("EPIRB"),
            _ => None,
        }
    }

    pub fn first(self) -> TargetKey {
        TargetKey { claim: self, nth: 1 }
    }

    pub fn keys(self) -> impl Iterator<Item = TargetKey> {
        (1..=MOST_NAMESAKES).map(move |nth| TargetKey { claim: self, nth })
    }
}

/// Names one track.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct TargetKey {
    pub claim: Claim,
    /// From 1. Any but the first is a suffix of the id.
    pub nth: u8,
}

impl TargetKey {
    pub fn id(self) -> Id {
        let mut id = match self.claim {
            Claim::Mmsi(mmsi) if self.claim.beacon().is_some() => {
                Id::of(format_args!("distress-{mmsi}"))
            }
            Claim::Mmsi(mmsi) => Id::of(format_args!("ship-{mmsi:09}")),
            Claim::Radar(number) => Id::of(format_args!("radar-{number}")),
        };
        if self.nth > 1 {
            id.append(format_args!("-{}", self.nth));
        }
        id
    }

    pub fn from_id(id: &str) -> Option<TargetKey> {
        let (kind, rest) = id.split_once('-')?;
        let (number, nth) = rest.split_once('-').unwrap_or((rest, "1"));
        let claim = match kind {
            "ship" | "distress" => Claim::Mmsi(number.parse().ok()?),
            "radar" => Claim::Radar(number.parse().ok()?),
            _ => return None,
        };
        let nth = nth.parse().ok().filter(|nth| (1..=MOST_NAMESAKES).contains(nth))?;
        Some(TargetKey { claim, nth })
    }

    pub fn is_echo(self) -> bool {
        matches!(self.claim, Claim::Radar(_))
    }

    /// Tells ships apart among the routes. An MMSI has 30 bits.
    pub fn number(self) -> u32 {
        let number = match self.claim {
            Claim::Mmsi(mmsi) => mmsi,
            Claim::Radar(number) => number | 1 << 31,
        };
        number ^ (u32::from(self.nth - 1) << 28)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_names_its_key() {
        for id in
            ["ship-002190047", "ship-219000001-2", "radar-7", "radar-107-8", "distress-972000001"]
        {
            assert_eq!(TargetKey::from_id(id).unwrap().id(), id);
        }
        for id in ["ship-1-0", "radar-7-9", "radar-7-x", "iceberg-7", "ship"] {
            assert_eq!(TargetKey::from_id(id), None, "{id}");
        }
    }
}
