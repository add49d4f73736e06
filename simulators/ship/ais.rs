//! A transponder's reports as AIS sentences.

use aivdm::message::{
    PositionReportClassA, PositionReportClassB, StaticDataReport, StaticDataReportPartA,
    StaticDataReportPartB, StaticVoyageData,
};
use aivdm::string::FixedStr;
use aivdm::{
    AisMessage, Cog, EpfdType, Heading, Latitude, Longitude, ManeuverIndicator, Mmsi,
    NavigationStatus, RateOfTurn, Sog, Timestamp,
};
use leadtime_base::units::KNOT_MPS;
use leadtime_feed::{AisClass, ShipReport};

use super::plan::{Reporting, ShipPlan};
use crate::sentence;

const AIS_UNITS_PER_DEGREE: f64 = 600_000.0;
const FRAGMENT_CHARACTERS: usize = 60;
/// The antenna stands this share of her length from the bow.
const ANTENNA_AFT: f64 = 0.5;

pub fn position_report(report: &ShipReport) -> String {
    let position = report.position.unwrap_or_default();
    let mmsi = Mmsi::from_raw(report.mmsi);
    let latitude = Latitude::from_raw((position.lat * AIS_UNITS_PER_DEGREE).round() as i32);
    let longitude = Longitude::from_raw((position.lon * AIS_UNITS_PER_DEGREE).round() as i32);
    let tenths = |value: f64| (value * 10.0).round() as u16;
    let sog =
        Sog::from_raw(report.speed_mps.map_or(Sog::NOT_AVAILABLE_RAW, |speed| {
            tenths(speed / KNOT_MPS).min(Sog::HIGH_SPEED_RAW)
        }));
    let cog = Cog::from_raw(report.course_deg.map_or(Cog::NOT_AVAILABLE_RAW, tenths));
    let heading =
        Heading::from_raw(report.heading_deg.map_or(Heading::NOT_AVAILABLE_RAW, |deg| deg as u16));
    let timestamp = Timestamp::from_raw(report.second.unwrap_or(60));
    let message = if report.class == AisClass::A {
        // The format carries 4.733 times the root of the rate in degrees a minute.
        let per_minute = report.turn_deg_per_s.unwrap_or(0.0) * 60.0;
        let turn = (4.733 * per_minute.abs().sqrt()).min(126.0).copysign(per_minute).round();
        AisMessage::PositionReportClassA(PositionReportClassA {
            message_type: 1,
            repeat_indicator: 0,
            mmsi,
            navigation_status: NavigationStatus::from_raw(report.status.unwrap_or(15)),
            rate_of_turn: RateOfTurn::from_raw(turn as i8),
            sog,
            position_accuracy: report.precise,
            longitude,
            latitude,
            cog,
            heading,
            timestamp,
            maneuver_indicator: ManeuverIndicator::from_raw(0),
            raim: false,
            radio_status: 0,
        })
    } else {
        AisMessage::PositionReportClassB(PositionReportClassB {
            repeat_indicator: 0,
            mmsi,
            reserved: 0,
            sog,
            position_accuracy: report.precise,
            longitude,
            latitude,
            cog,
            heading,
            timestamp,
            regional_reserved: 0,
            cs_unit: true,
            display_flag: false,
            dsc_flag: false,
            band_flag: true,
            message22_flag: false,
            assigned: false,
            raim: false,
            radio_status: 0,
        })
    };
    lines(&message).concat()
}

pub fn static_report(plan: &ShipPlan) -> Vec<String> {
    let (mmsi, name, ship_type) = (Mmsi::from_raw(plan.mmsi.0), text(&plan.name), plan.ship_type);
    let call_sign = text(&format!("SIM{:04}", plan.mmsi.0 % 10_000));
    let [dimension_to_bow, dimension_to_stern] =
        [ANTENNA_AFT, 1.0 - ANTENNA_AFT].map(|share| ((plan.length_m.0 * share) as u16).min(511));
    let half_beam = ((plan.beam_m() / 2.0).round() as u8).min(63);
    if plan.reporting == Reporting::ClassB {
        let part_b = StaticDataReportPartB {
            mmsi,
            ship_type,
            vendor_id: text(""),
            call_sign,
            dimension_to_bow,
            dimension_to_stern,
            dimension_to_port: half_beam,
            dimension_to_starboard: half_beam,
        };
        return [
            StaticDataReport::A(StaticDataReportPartA { mmsi, name }),
            StaticDataReport::B(part_b),
        ]
        .into_iter()
        .flat_map(|part| lines(&AisMessage::StaticDataReport(part)))
        .collect();
    }
    lines(&AisMessage::StaticVoyageData(StaticVoyageData {
        repeat_indicator: 0,
        mmsi,
        ais_version: 1,
        imo_number: 0,
        call_sign,
        name,
        ship_type,
        dimension_to_bow,
        dimension_to_stern,
        dimension_to_port: half_beam,
        dimension_to_starboard: half_beam,
        epfd_type: EpfdType::from_raw(1),
        eta_month: 0,
        eta_day: 0,
        eta_hour: 24,
        eta_minute: 60,
        draught_decimeters: 0,
        destination: text(""),
        dte_not_ready: false,
    }))
}

/// As much of `words` as fits, in the capitals and signs that AIS has.
fn text<const N: usize>(words: &str) -> FixedStr<N> {
    let mut padded = [b'@'; N];
    for (slot, byte) in padded.iter_mut().zip(words.to_uppercase().bytes()) {
        *slot = if (b' '..=b'_').contains(&byte) { byte } else { b'?' };
    }
    FixedStr::from_raw(padded, N)
}

fn lines(message: &AisMessage) -> Vec<String> {
    let mut buffer = [0; 2 * FRAGMENT_CHARACTERS];
    let (payload, fill_bits) = aivdm::encode_payload(message, &mut buffer)
        .expect("every field is in range, and the longest message takes two fragments");
    let count = payload.len().div_ceil(FRAGMENT_CHARACTERS);
    let sequence = if count > 1 { (message.mmsi().raw() % 10).to_string() } else { String::new() };
    (1..)
        .zip(payload.chunks(FRAGMENT_CHARACTERS))
        .map(|(number, part)| {
            let (part, fill) =
                (String::from_utf8_lossy(part), if number == count { fill_bits } else { 0 });
            sentence('!', format_args!("AIVDM,{count},{number},{sequence},A,{part},{fill}"))
        })
        .collect()
}
