//! The kinds of threat. This is the one list of them: the rest of the engine goes through it.

use leadtime_advice::alert::{Priority, Subject};
use leadtime_advice::clock_step::{ClockStep, FollowsClock};
use leadtime_advice::threat::{Threat, ThreatDetail};
use leadtime_advice::watch::{ActionRefusal, Context, Findings, Watch};
use leadtime_base::{FileError, Files, Id, Quality, Time};
use leadtime_config::Settings;
use leadtime_feed::{ActionReport, Observation};
use leadtime_iceberg::{IcebergDetail, IcebergWatch};
use leadtime_position::{PositionDetail, PositionWatch};
use leadtime_ship::{ShipDetail, ShipWatch};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The assessment of a threat of any kind.
pub type AnyThreat = Threat<Detail>;

/// Takes one watch's findings as those of any.
struct AsAny<'a>(&'a mut dyn Findings<Detail>);

impl<D: Into<Detail>> Findings<D> for AsAny<'_> {
    fn assessed(&mut self, threat: Threat<D>) {
        self.0.assessed(threat.map_detail(D::into));
    }

    fn ended(&mut self, id: &Id) {
        self.0.ended(id);
    }
}

/// Each line gives the name of a section of the settings, the published `kind` and its fields, and the [`Watch`].
macro_rules! threats {
    ($($name:ident, $kind:ident($detail:ty): $watch:ty;)*) => {
        #[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
        #[serde(tag = "kind", rename_all = "lowercase")]
        pub enum Detail {
            $($kind($detail),)*
        }

        $(impl From<$detail> for Detail {
            fn from(detail: $detail) -> Detail {
                Detail::$kind(detail)
            }
        })*

        impl ThreatDetail for Detail {
            fn subject(&self) -> Subject {
                match self {
                    $(Detail::$kind(detail) => detail.subject(),)*
                }
            }

            fn title(&self, urgency: Priority, quality: Quality) -> &'static str {
                match self {
                    $(Detail::$kind(detail) => detail.title(urgency, quality),)*
                }
            }
        }

        pub struct Models {
            $(pub $name: <$watch as Watch>::Model,)*
        }

        impl Models {
            pub fn compile(settings: &Settings, files: &mut Files) -> Result<Models, FileError> {
                let profile = settings.site.profile;
                Ok(Models { $($name: <$watch>::compile(&settings.$name, profile, files)?,)* })
            }
        }

        /// Boxed, because each is large and the state is moved about.
        #[derive(Clone, Default, Serialize, Deserialize)]
        pub struct Watches {
            $(pub $name: Box<$watch>,)*
        }

        /// A kind that is missing was added after the state was stored.
        #[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default)]
        pub struct StoredWatches {
            $(pub $name: <$watch as Watch>::Stored,)*
        }

        impl FollowsClock for StoredWatches {
            fn follow_clock(&mut self, step: &ClockStep) {
                $(self.$name.follow_clock(step);)*
            }
        }

        impl Watches {
            pub fn handle_observation(
                &mut self,
                models: &Models,
                time: Time,
                observation: &Observation,
                context: &Context<'_>,
                findings: &mut dyn Findings<Detail>,
            ) {
                let findings = &mut AsAny(findings);
                $(self.$name.handle_observation(&models.$name, time, observation, context, findings);)*
            }

            pub fn handle_tick(
                &mut self,
                models: &Models,
                context: &Context<'_>,
                findings: &mut dyn Findings<Detail>,
            ) {
                $(self.$name.handle_tick(&models.$name, context, &mut AsAny(findings));)*
            }

            pub fn has_backlog(&self) -> bool {
                false $(|| self.$name.has_backlog())*
            }

            /// Each watch gets its turn, so that none can starve another.
            pub fn work_slice(
                &mut self,
                models: &Models,
                context: &Context<'_>,
                findings: &mut dyn Findings<Detail>,
            ) {
                $(if self.$name.has_backlog() {
                    self.$name.work_slice(&models.$name, context, &mut AsAny(findings));
                })*
            }

            pub fn handle_acknowledged(&mut self, id: &Id) {
                $(self.$name.handle_acknowledged(id);)*
            }

            /// The first watch that knows the threat answers.
            pub fn handle_action(
                &mut self,
                models: &Models,
                report: &ActionReport,
                context: &Context<'_>,
                findings: &mut dyn Findings<Detail>,
            ) -> Result<(), ActionRefusal> {
                $(match self.$name.handle_action(&models.$name, report, context, &mut AsAny(findings)) {
                    Err(ActionRefusal::UnknownThreat) => {}
                    answer => return answer,
                })*
                Err(ActionRefusal::UnknownThreat)
            }

            pub fn handle_restart(&mut self) {
                $(self.$name.handle_restart();)*
            }

            pub fn dropped(&self) -> u64 {
                0 $(+ self.$name.dropped())*
            }

            pub fn store(&self) -> StoredWatches {
                StoredWatches { $($name: self.$name.store(),)* }
            }

            pub fn restore(stored: StoredWatches) -> Watches {
                Watches { $($name: Box::new(<$watch>::restore(stored.$name)),)* }
            }
        }
    };
}

// In the order in which they are assessed: the quickest threat first.
threats! {
    position, Position(PositionDetail): PositionWatch;
    ship, Ship(ShipDetail): ShipWatch;
    iceberg, Iceberg(IcebergDetail): IcebergWatch;
}
