//! The polygons of a GeoJSON file.

use geojson::{Feature, GeoJson, Geometry, GeometryValue, PolygonType, Position};
use leadtime_base::limits::json_values;
use leadtime_base::{FileError, LatLon, Name, Source};

use super::Polygon;

/// Every recording holds the chart, and the page loads it whole.
const LARGEST_BYTES: usize = 8 << 20;
const MOST_POINTS: usize = 200_000;
/// A point is three values. The rest is room for properties.
const MOST_VALUES: usize = 5 * MOST_POINTS;
/// A feature is three. Among its properties, each takes most of a kilobyte.
const MOST_OBJECTS: usize = MOST_POINTS;
const MAKE_SMALLER: &str = "clip it to your waters or simplify it, as with ogr2ogr";

pub(super) fn parse(source: &Source) -> Result<Vec<Polygon>, FileError> {
    if source.text.len() > LARGEST_BYTES {
        let limit = LARGEST_BYTES >> 20;
        return Err(source.error(format!("a chart may have at most {limit} MiB: {MAKE_SMALLER}")));
    }
    let objects = source.text.matches('{').count();
    if objects > MOST_OBJECTS || json_values(source.text.as_bytes()) > MOST_VALUES {
        let most =
            format!("{MOST_POINTS} points, {MOST_OBJECTS} objects and {MOST_VALUES} JSON values");
        return Err(source.error(format!("a chart may have at most {most}: {MAKE_SMALLER}")));
    }
    let file: GeoJson = serde_json::from_str(&source.text)
        .map_err(|error| source.error(format!("this is not GeoJSON: {error}")))?;
    let features = match file {
        GeoJson::FeatureCollection(collection) => collection.features,
        GeoJson::Feature(feature) => vec![feature],
        GeoJson::Geometry(geometry) => vec![geometry.into()],
    };
    let mut polygons = Vec::new();
    for (number, feature) in (1..).zip(&features) {
        if let Some(geometry) = &feature.geometry {
            gather(geometry, name_of(feature), &mut polygons)
                .map_err(|fault| source.error(format!("feature {number}: {fault}")))?;
        }
    }
    match polygons.iter().flat_map(|polygon| &polygon.rings).map(Vec::len).sum() {
        0 => Err(source.error("it has no polygon, and points and lines are not read")),
        1..=MOST_POINTS => Ok(polygons),
        points => Err(source.error(format!(
            "it has {points} points, and a chart may have at most {MOST_POINTS}: {MAKE_SMALLER}"
        ))),
    }
}

fn name_of(feature: &Feature) -> Option<Name> {
    let name = ["name", "NAME", "Name"].into_iter().find_map(|key| feature.property(key)?.as_str());
    name.map(str::trim).filter(|name| !name.is_empty()).map(Name::new)
}

fn gather(geometry: &Geometry, name: Option<Name>, found: &mut Vec<Polygon>) -> Result<(), String> {
    let polygons = match &geometry.value {
        GeometryValue::Polygon { coordinates } => std::slice::from_ref(coordinates),
        GeometryValue::MultiPolygon { coordinates } => coordinates,
        GeometryValue::GeometryCollection { geometries } => {
            return geometries.iter().try_for_each(|part| gather(part, name, found));
        }
        _ => &[],
    };
    for rings in polygons.iter().filter(|rings: &&PolygonType| !rings.is_empty()) {
        let rings = rings.iter().map(|points| ring(points)).collect::<Result<_, _>>()?;
        found.push(Polygon { name, rings });
    }
    Ok(())
}

fn ring(points: &[Position]) -> Result<Vec<[f64; 2]>, String> {
    if points.len() < 3 {
        return Err("a polygon needs at least three corners".into());
    }
    let ring: Vec<[f64; 2]> = points.iter().map(point).collect::<Result<_, _>>()?;
    // Only the edge of a polar cap runs right round the world.
    let wraps = |[from, to]: &[[f64; 2]; 2]| (180.0..360.0).contains(&(from[0] - to[0]).abs());
    if ring.array_windows().any(wraps) {
        return Err("a polygon crosses the date line: cut it in two there".into());
    }
    Ok(ring)
}

fn point(position: &Position) -> Result<[f64; 2], String> {
    match *position.as_slice() {
        [lon, lat, ..] if LatLon::checked(lat, lon).is_some() => Ok([lon, lat]),
        ref other => {
            Err(format!("{other:?} is not a longitude and a latitude, in degrees of WGS 84"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<Polygon>, String> {
        parse(&Source::new("coast.geojson", text)).map_err(|error| error.message)
    }

    fn polygon(ring: &str) -> String {
        format!(r#"{{"type": "Polygon", "coordinates": [[{ring}]]}}"#)
    }

    #[test]
    fn polygons_are_found_wherever_they_stand() {
        let triangle = polygon("[5, 60, 0], [5.1, 60, 0], [5, 60.1, 0]");
        let feature = format!(
            r#"{{"type": "Feature", "properties": {{"name": "Holm"}}, "geometry":
               {{"type": "GeometryCollection", "geometries": [{triangle}, {{"type": "Point", "coordinates": [1, 2]}}]}}}}"#
        );
        let empty = r#"{"type": "Feature", "properties": null, "geometry": null}"#;
        let collection =
            format!(r#"{{"type": "FeatureCollection", "features": [{feature}, {empty}]}}"#);
        for (text, name) in [(triangle, None), (feature, Some("Holm")), (collection, Some("Holm"))]
        {
            let rings = vec![vec![[5.0, 60.0], [5.1, 60.0], [5.0, 60.1]]];
            assert_eq!(read(&text), Ok(vec![Polygon { name: name.map(Name::new), rings }]));
        }
    }

    #[test]
    fn each_fault_is_named() {
        for (text, told) in [
            ("<kml/>".into(), "not GeoJSON"),
            ("[".repeat(100_000), "not GeoJSON"),
            (r#"{"type": "LineString", "coordinates": [[1, 2], [3, 4]]}"#.into(), "no polygon"),
            (polygon("[5, 60], [6, 60]"), "three corners"),
            (polygon("[500000, 6600000], [5, 60], [6, 60]"), "degrees of WGS 84"),
            (polygon("[179, 1], [-179, 1], [179, 2]"), "date line"),
            (polygon(&vec!["[5,60]"; MOST_POINTS + 1].join(",")), "at most 200000"),
            (format!("[{}0]", "0,".repeat(MOST_VALUES)), "1000000 JSON values"),
            ("{}".repeat(MOST_OBJECTS + 1), "200000 objects"),
            (" ".repeat(LARGEST_BYTES + 1), "at most 8 MiB"),
        ] {
            let message = read(&text).unwrap_err();
            assert!(message.contains(told), "{message}");
        }
    }
}
