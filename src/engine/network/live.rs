//! The live networks together.

use serde::{Deserialize, Serialize};

use super::model::NetworkModel;
use super::run::LiveNetwork;

/// One run for each of the setup's networks, in their order.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Networks(pub Vec<LiveNetwork>);

impl Networks {
    pub fn follow_models(&mut self, models: &[NetworkModel]) {
        let mut known = std::mem::take(&mut self.0);
        for model in models {
            let mut run = known
                .extract_if(.., |run| run.name == model.name)
                .next()
                .unwrap_or_else(|| LiveNetwork::new(model.name));
            run.adopt(model);
            self.0.push(run);
        }
    }

    pub fn announce_again(&mut self) {
        self.0.iter_mut().for_each(|run| run.announced = false);
    }
}
