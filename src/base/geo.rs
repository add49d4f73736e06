//! Positions on the WGS 84 ellipsoid, and flat frames around them.
//!
//! A [`Frame`] is the plane that touches the ellipsoid at its origin. Points reach it through
//! Earth-centred coordinates, so the date line and the poles are places like any other. Within 100 km
//! of the origin a distance in the plane is short by less than 5 m.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use libm::{atan2, sincos};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const EQUATOR_RADIUS_M: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
const MEAN_RADIUS_M: f64 = 6_371_008.8;

/// Degrees north and east.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct LatLon {
    pub lat: f64,
    pub lon: f64,
}

impl LatLon {
    /// `None` unless both are numbers within their ranges.
    pub fn checked(lat: f64, lon: f64) -> Option<LatLon> {
        (lat.abs() <= 90.0 && lon.abs() <= 180.0).then_some(LatLon { lat, lon })
    }
}

/// A vector to the north and east: metres, metres per second or newtons.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Ne {
    pub north: f64,
    pub east: f64,
}

impl Ne {
    pub const ZERO: Ne = Ne::new(0.0, 0.0);

    #[inline]
    pub const fn new(north: f64, east: f64) -> Ne {
        Ne { north, east }
    }

    pub fn toward(bearing_deg: f64, length: f64) -> Ne {
        let (sin, cos) = sincos(bearing_deg.to_radians());
        Ne::new(length * cos, length * sin)
    }

    #[inline]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// Degrees true, from 0 up to 360.
    pub fn bearing_deg(self) -> f64 {
        wrap_360(atan2(self.east, self.north).to_degrees())
    }

    #[inline]
    pub fn dot(self, other: Ne) -> f64 {
        self.north * other.north + self.east * other.east
    }

    /// Positive when `other` points to starboard of this vector.
    #[inline]
    pub fn cross(self, other: Ne) -> f64 {
        self.north * other.east - self.east * other.north
    }

    /// Turned clockwise. Turning (forward, starboard) by the heading gives (north, east).
    #[must_use]
    pub fn turned(self, angle_deg: f64) -> Ne {
        let (sin, cos) = sincos(angle_deg.to_radians());
        Ne::new(self.north * cos - self.east * sin, self.north * sin + self.east * cos)
    }
}

impl Add for Ne {
    type Output = Ne;
    #[inline]
    fn add(self, other: Ne) -> Ne {
        Ne::new(self.north + other.north, self.east + other.east)
    }
}

impl AddAssign for Ne {
    #[inline]
    fn add_assign(&mut self, other: Ne) {
        *self = *self + other;
    }
}

impl Sub for Ne {
    type Output = Ne;
    #[inline]
    fn sub(self, other: Ne) -> Ne {
        Ne::new(self.north - other.north, self.east - other.east)
    }
}

impl Neg for Ne {
    type Output = Ne;
    #[inline]
    fn neg(self) -> Ne {
        Ne::new(-self.north, -self.east)
    }
}

impl Mul<f64> for Ne {
    type Output = Ne;
    #[inline]
    fn mul(self, factor: f64) -> Ne {
        Ne::new(self.north * factor, self.east * factor)
    }
}

impl Div<f64> for Ne {
    type Output = Ne;
    #[inline]
    fn div(self, divisor: f64) -> Ne {
        Ne::new(self.north / divisor, self.east / divisor)
    }
}

/// An angle from 0 up to 360 degrees.
pub fn wrap_360(angle_deg: f64) -> f64 {
    let wrapped = angle_deg.rem_euclid(360.0);
    if wrapped < 360.0 { wrapped } else { 0.0 }
}

/// An angle from -180 up to 180 degrees.
pub fn wrap_180(angle_deg: f64) -> f64 {
    wrap_360(angle_deg + 180.0) - 180.0
}

type Cartesian = [f64; 3];

fn dot(a: Cartesian, b: Cartesian) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// North and east around one origin. Making one costs two sines and cosines: keep it when you can.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "LatLon", into = "LatLon")]
pub struct Frame {
    origin: LatLon,
    centre: Cartesian,
    north: Cartesian,
    east: Cartesian,
    up: Cartesian,
}

impl Frame {
    pub fn at(origin: LatLon) -> Frame {
        let (sin_lat, cos_lat) = sincos(origin.lat.to_radians());
        let (sin_lon, cos_lon) = sincos(origin.lon.to_radians());
        let radius = EQUATOR_RADIUS_M / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
        let up = [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat];
        Frame {
            origin,
            centre: [radius * up[0], radius * up[1], radius * (1.0 - ECCENTRICITY_SQUARED) * up[2]],
            north: [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
            east: [-sin_lon, cos_lon, 0.0],
            up,
        }
    }

    pub fn origin(&self) -> LatLon {
        self.origin
    }

    /// The lengths at the origin of a degree of latitude and of a degree of longitude.
    pub fn metres_per_degree(&self) -> Ne {
        let (sin_lat, cos_lat) = (self.up[2], self.north[2]);
        let flattened = 1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat;
        let degree_m = (EQUATOR_RADIUS_M / flattened.sqrt()).to_radians();
        Ne::new(degree_m * (1.0 - ECCENTRICITY_SQUARED) / flattened, degree_m * cos_lat)
    }

    /// Metres from the origin to `point`.
    pub fn offset(&self, point: LatLon) -> Ne {
        self.offset_of(&Frame::at(point))
    }

    /// Metres from the origin to another frame's origin.
    pub fn offset_of(&self, other: &Frame) -> Ne {
        let chord = std::array::from_fn(|axis| other.centre[axis] - self.centre[axis]);
        let flat = self.project(chord);
        if dot(self.up, other.up) > 0.9 {
            return flat;
        }
        // The far side of the Earth would fold back onto the plane and look near.
        Ne::toward(flat.bearing_deg(), dot(chord, chord).sqrt())
    }

    /// A velocity given by the compass at `other`, as this frame sees it. Meridians converge.
    pub fn vector_from(&self, other: &Frame, vector: Ne) -> Ne {
        self.project(std::array::from_fn(|axis| {
            other.north[axis] * vector.north + other.east[axis] * vector.east
        }))
    }

    /// The point that lies `offset` metres from the origin: the inverse of [`Frame::offset`].
    pub fn point(&self, offset: Ne) -> LatLon {
        let drop =
            (MEAN_RADIUS_M * MEAN_RADIUS_M - offset.dot(offset)).max(0.0).sqrt() - MEAN_RADIUS_M;
        let [x, y, z] = std::array::from_fn(|axis| {
            self.centre[axis]
                + self.north[axis] * offset.north
                + self.east[axis] * offset.east
                + self.up[axis] * drop
        });
        let lat = atan2(z, (1.0 - ECCENTRICITY_SQUARED) * (x * x + y * y).sqrt());
        LatLon { lat: lat.to_degrees(), lon: atan2(y, x).to_degrees() }
    }

    fn project(&self, vector: Cartesian) -> Ne {
        Ne::new(dot(vector, self.north), dot(vector, self.east))
    }
}

impl From<LatLon> for Frame {
    fn from(origin: LatLon) -> Frame {
        Frame::at(origin)
    }
}

impl From<Frame> for LatLon {
    fn from(frame: Frame) -> LatLon {
        frame.origin
    }
}

#[cfg(test)]
mod tests {
    use geographiclib_rs::{DirectGeodesic, Geodesic};

    use super::*;

    #[test]
    fn offsets_agree_with_geographiclib_everywhere() {
        for (lat, lon) in [(46.8, -48.0), (0.0, 179.99), (-60.0, -179.9), (89.95, 10.0)] {
            let frame = Frame::at(LatLon { lat, lon });
            for (bearing, range, tolerance) in
                [(10.0, 50.0, 1e-6), (95.0, 20e3, 0.05), (230.0, 100e3, 5.0)]
            {
                let (lat, lon, course_there): (f64, f64, f64) =
                    Geodesic::wgs84().direct(lat, lon, bearing, range);
                let offset = frame.offset(LatLon { lat, lon });
                assert!((offset - Ne::toward(bearing, range)).length() < tolerance);
                assert!((frame.offset(frame.point(offset)) - offset).length() < 0.1);
                let onward = frame
                    .vector_from(&Frame::at(LatLon { lat, lon }), Ne::toward(course_there, 1.0));
                assert!(wrap_180(onward.bearing_deg() - bearing).abs() < 0.01);
            }
        }
    }

    #[test]
    fn the_far_side_of_the_earth_is_far() {
        let frame = Frame::at(LatLon { lat: 0.0, lon: 10.0 });
        assert!(frame.offset(LatLon { lat: 0.0, lon: -170.0 }).length() > 1e7);
    }
}
