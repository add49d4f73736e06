//! Own unit, as the iceberg watch takes it.

use leadtime_advice::watch::Context;
use leadtime_base::{Frame, Ne, Quality};
use leadtime_feed::Operation;

use crate::forecast::OwnCircle;
use crate::settings::IcebergSettings;
use crate::tuning::TUNING;

pub(super) struct OwnPlace {
    /// `None` while its position is not known.
    pub unit: Option<OwnCircle>,
    pub quality: Quality,
    /// Free to manoeuvre, with nothing to disconnect.
    pub under_way: bool,
}

impl OwnPlace {
    pub fn of(context: &Context<'_>, settings: &IcebergSettings) -> OwnPlace {
        let under_way = context.under_way() || context.operation == Operation::Disconnected;
        let at_rest = |frame: Frame| OwnCircle::at_rest(frame, settings);
        let (unit, quality) = match (context.site, context.own) {
            // A connected unit is at its site to within its own length, whatever its feeds say.
            (Some(site), _) if !under_way => (Some(at_rest(*site)), Quality::Good),
            (_, Some(own)) => {
                let velocity = if own.velocity.length() < TUNING.watch.own_makes_way_mps {
                    Ne::ZERO
                } else {
                    own.velocity
                };
                let frame = Frame::at(own.frame.point(velocity * context.now.since(own.time)));
                (
                    Some(OwnCircle { velocity, accuracy_m: own.accuracy_m, ..at_rest(frame) }),
                    own.quality,
                )
            }
            _ => (None, Quality::Unknown),
        };
        OwnPlace { unit, quality, under_way }
    }

    pub fn is_making_way(&self) -> bool {
        self.quality == Quality::Good && self.unit.is_some_and(|unit| unit.velocity != Ne::ZERO)
    }
}
