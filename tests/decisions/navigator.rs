//! The HCR and Rasch models of Guze and Smolarek.

use leadtime_risk::navigator::Navigator;
use leadtime_test_support::assert_near;

fn navigator(table: &str) -> Navigator {
    toml::from_str(table).unwrap()
}

#[test]
fn half_have_responded_at_the_median_and_most_at_twice_that() {
    for (processing, delay, at_twice) in
        [("skill", 0.7, 0.0178), ("rule", 0.6, 0.118), ("knowledge", 0.5, 0.189)]
    {
        let navigator =
            navigator(&format!("median_time = \"100s\"\nprocessing = \"{processing}\""));
        assert_eq!(
            [navigator.non_response(0.0), navigator.non_response(100.0 * delay - 1e-9)],
            [1.0; 2]
        );
        assert_near(navigator.non_response(100.0), 0.5, 5e-4);
        assert_near(navigator.non_response(200.0), at_twice, 5e-4);
        assert_near(navigator.response_time_s(navigator.non_response(170.0)), 170.0, 1e-9);
    }
}

#[test]
fn each_factor_of_table_1_scales_the_median() {
    for (factors, scale) in [
        ("experience = 'expert'", 0.78),
        ("experience = 'beginner'", 1.44),
        ("stress = 'extreme'", 1.44),
        ("stress = 'high'", 1.28),
        ("stress = 'low-vigilance'", 1.28),
        ("ergonomics = 'excellent'", 0.78),
        ("ergonomics = 'fair'", 1.44),
        ("ergonomics = 'poor'", 1.78),
        ("ergonomics = 'very-poor'", 1.92),
        ("experience = 'expert'\nstress = 'high'\nergonomics = 'poor'", 0.78 * 1.28 * 1.78),
    ] {
        assert_near(
            navigator(&format!("median_time = '100s'\n{factors}")).median_s(),
            100.0 * scale,
            1e-9,
        );
    }
}

#[test]
fn latent_classes_mix_their_rasch_chances() {
    let mixed = navigator(
        "ability = 1\nclasses = [{ share = 0.75, difficulty = -1 }, { share = 0.25, difficulty = 1 }]",
    );
    assert_near(mixed.correct(), 0.75 * 0.880_797_078 + 0.25 * 0.5, 1e-9);
    assert!(mixed.check().is_ok());
    assert!(navigator("classes = [{ share = 0.5, difficulty = 0 }]").check().is_err());
}

#[test]
fn a_ship_that_has_held_on_is_less_likely_to_respond() {
    let even = navigator("median_time = '100s'\nclasses = [{ share = 1, difficulty = 0 }]");
    assert_near(even.still_responds(0.0, 1e6), 0.5, 1e-12);
    // Of 100 ships, 50 never respond and 25 have yet to; 5.9 of those take over twice the median.
    assert_near(even.still_responds(100.0, 100.0), (25.0 - 5.9) / 75.0, 1e-3);
    assert_eq!([even.still_responds(1e6, 100.0), even.still_responds(100.0, -5.0)], [0.0; 2]);
}
