//! The decoder is on the hot path.

use leadtime_feed::{Decoded, Message, split_by_lane};

use crate::check::Feed;
use crate::compose::{MMSI, gga, hdt, rmc, sealed, ship, tag, voyage};

#[test]
fn decoding_allocates_nothing_in_steady_state() {
    let radar = sealed("$RATTM,107,2.0,10.0,T,6.0,20.0,T,,,N,TUG,T,");
    let lines = [
        rmc("014500", "290326"),
        gga("014500"),
        hdt(),
        ship(7).vdm(),
        voyage(7, "TERN").vdm(),
        ship(MMSI).vdo(),
        radar,
        tag("s:RA0002,c:1774748700") + &sealed("!RATTD,01,01,,0700Ep<8wwP3800,0"),
        sealed("$GPDTM,999,,0.1,N,0.1,E,0,W84"),
        sealed("$GPGSV,1,1,00"),
    ];
    let inputs = [
        ("in/nmea/bridge", &*(lines.join("\r\n") + "\r\n$HEHDT,1,T*00")),
        (
            "in/dp",
            r#"{"time":"2026-03-29T01:45:00Z","north_m":0.41234567890123456,"east_m":1,"state":"normal","x":1}"#,
        ),
        (
            "in/iceberg",
            r#"{"id":"A17","time":"2026-03-29T01:45:00Z","lat":46.5,"lon":-48.2,"size":"large"}"#,
        ),
        ("in/weather", r#"{"wind_mps":12.5,"wind_from_deg":270}"#),
    ];
    let (mut feed, mut observed) = (Feed::new(), 0);
    let mut round = || {
        for (topic, payload) in inputs {
            for (_, payload) in split_by_lane(topic, payload.as_bytes(), None) {
                let message = Message { time: feed.now, topic, payload, retained: false };
                feed.decoder.decode(&message, feed.settings.for_decoding(), &mut |decoded| {
                    observed += usize::from(matches!(decoded, Decoded::Observed { .. }));
                });
            }
        }
    };
    round();
    assert_eq!(allocation_counter::measure(&mut round).count_total, 0);
    assert_eq!(observed, 2 * 13);
}
