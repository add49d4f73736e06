//! What a ship says that she is doing. It is set by hand, and so is often stale.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    #[default]
    Unknown,
    UnderWay,
    Anchored,
    NotUnderCommand,
    /// In her ability to manoeuvre, or by her draught.
    Restricted,
    /// Or aground.
    Moored,
    Fishing,
    Sailing,
    /// A beacon that has been set off, and is not being tested.
    Distress,
}

impl Status {
    /// From the navigational status of ITU-R M.1371.
    pub fn of(code: Option<u8>) -> Status {
        match code {
            None => Status::Unknown,
            Some(1) => Status::Anchored,
            Some(2) => Status::NotUnderCommand,
            Some(3 | 4) => Status::Restricted,
            Some(5 | 6) => Status::Moored,
            Some(7) => Status::Fishing,
            Some(8) => Status::Sailing,
            Some(14) => Status::Distress,
            Some(_) => Status::UnderWay,
        }
    }

    /// The inverse of [`Status::of`].
    pub fn code(self) -> Option<u8> {
        (0..15).find(|code| Status::of(Some(*code)) == self)
    }

    pub fn is_made_fast(self) -> bool {
        matches!(self, Status::Anchored | Status::Moored)
    }
}
