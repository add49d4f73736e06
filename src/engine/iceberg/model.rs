//! All that the iceberg watch needs from the settings and the model files.

use crate::base::FileError;
use crate::config::iceberg::IcebergSettings;
use crate::config::{Files, Settings};
use crate::decide::response::Model;
use crate::forecast::iceberg::Draws;

#[derive(Debug)]
pub struct IcebergModel {
    pub(super) settings: IcebergSettings,
    pub(super) draws: Draws,
    on_station: Model,
    under_way: Model,
}

impl IcebergModel {
    pub fn compile(settings: &Settings, files: &mut Files) -> Result<IcebergModel, FileError> {
        let settings = settings.iceberg.clone();
        Ok(IcebergModel {
            on_station: Model::load(&settings.response, files)?,
            under_way: Model::load(&settings.response_under_way, files)?,
            draws: Draws::default(),
            settings,
        })
    }

    pub(super) fn response(&self, under_way: bool) -> &Model {
        if under_way { &self.under_way } else { &self.on_station }
    }
}
