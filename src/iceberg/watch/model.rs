//! All that the iceberg watch needs from the settings and the model files.

use leadtime_advice::response::ResponseModel;
use leadtime_base::{FileError, Files};

use crate::forecast::IcebergDraws;
use crate::settings::IcebergSettings;

#[derive(Debug)]
pub struct IcebergModel {
    pub(super) settings: IcebergSettings,
    pub(super) draws: IcebergDraws,
    on_station: ResponseModel,
    under_way: ResponseModel,
}

impl IcebergModel {
    pub fn compile(
        settings: &IcebergSettings,
        files: &mut Files,
    ) -> Result<IcebergModel, FileError> {
        let settings = settings.clone();
        Ok(IcebergModel {
            on_station: ResponseModel::load(&settings.response, files)?,
            under_way: ResponseModel::load(&settings.response_under_way, files)?,
            draws: IcebergDraws::default(),
            settings,
        })
    }

    pub(super) fn response(&self, under_way: bool) -> &ResponseModel {
        if under_way { &self.under_way } else { &self.on_station }
    }
}
