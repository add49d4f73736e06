//! `[site]`: what and where the installation is.

use leadtime_base::number::{Latitude, Longitude, Mmsi};
use leadtime_base::topic::{TOPIC_LEVEL_MEND, is_topic_level};
use leadtime_base::{Conflict, LatLon, require};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase", try_from = "String")]
#[schemars(!try_from)]
pub enum Profile {
    /// A unit holding position over a well: loss of position, ships and icebergs.
    Drilling,
    /// An installation fixed at the site: ships and icebergs.
    Production,
    /// A DP vessel that holds at the site, beside a charted structure: loss of position, ships and icebergs.
    Alongside,
    /// A ship under way: ships and icebergs.
    #[default]
    Vessel,
}

impl Profile {
    pub fn name(self) -> &'static str {
        match self {
            Profile::Drilling => "drilling",
            Profile::Production => "production",
            Profile::Alongside => "alongside",
            Profile::Vessel => "vessel",
        }
    }

    /// Whether own unit holds position by thrust, so that its position is watched.
    pub fn holds_position(self) -> bool {
        matches!(self, Profile::Drilling | Profile::Alongside)
    }
}

impl TryFrom<String> for Profile {
    type Error = String;
    fn try_from(name: String) -> Result<Profile, String> {
        let named = |profile: &Profile| profile.name().eq_ignore_ascii_case(name.trim());
        [Profile::Drilling, Profile::Production, Profile::Alongside, Profile::Vessel]
            .into_iter()
            .find(named)
            .ok_or_else(|| {
                format!("{name:?} is not a profile; use \"drilling\", \"production\", \"alongside\" or \"vessel\"")
            })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SiteSettings {
    /// Topics lie under `leadtime/<name>/`.
    pub name: String,
    #[serde(default)]
    pub profile: Profile,
    /// Degrees north of the well or the installation. A vessel needs none.
    pub latitude: Option<Latitude>,
    /// Degrees east.
    pub longitude: Option<Longitude>,
    /// Own MMSI, so that own transponder is never taken for a target.
    pub mmsi: Option<Mmsi>,
    /// Lets `simulate` and `replay --publish` feed this site while it is live.
    #[serde(default)]
    pub training: bool,
}

impl Default for SiteSettings {
    fn default() -> Self {
        SiteSettings {
            name: "vessel".into(),
            profile: Profile::Vessel,
            latitude: None,
            longitude: None,
            mmsi: None,
            training: false,
        }
    }
}

impl SiteSettings {
    pub fn own_mmsi(&self) -> Option<u32> {
        self.mmsi.map(|mmsi| mmsi.0)
    }

    pub fn position(&self) -> Option<LatLon> {
        Some(LatLon { lat: self.latitude?.0, lon: self.longitude?.0 })
    }

    pub fn check(&self) -> Result<(), Conflict> {
        require(is_topic_level(&self.name), "site.name", TOPIC_LEVEL_MEND)?;
        let needed =
            self.profile != Profile::Vessel || self.latitude.is_some() || self.longitude.is_some();
        let mend = "is missing; give the site's latitude and longitude in decimal degrees";
        require(!needed || self.latitude.is_some(), "site.latitude", mend)?;
        require(!needed || self.longitude.is_some(), "site.longitude", mend)
    }
}
