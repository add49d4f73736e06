//! The closed-loop study: `cargo bench --bench study -- [STUDY] [ENCOUNTERS]`.
//!
//! Each seeded encounter is played out under five policies. Actions take effect and can fail.

mod iceberg;
mod position;
mod ship;
mod tally;

fn main() -> anyhow::Result<()> {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let encounters = words.iter().find_map(|word| word.parse().ok()).unwrap_or(2000);
    let chosen = words.iter().find(|word| word.parse::<u64>().is_err());
    let studies = [
        ("iceberg", iceberg::study as fn(_) -> _),
        ("ship", ship::merchant_ships),
        ("mixed-traffic", ship::mixed_traffic),
        ("position", position::at_sea),
        ("position-failures", position::failures),
    ];
    anyhow::ensure!(
        chosen.is_none_or(|chosen| studies.iter().any(|(name, _)| name == chosen)),
        "the studies are iceberg, ship, mixed-traffic, position and position-failures"
    );
    for (name, study) in studies {
        if chosen.is_none_or(|chosen| chosen == name) {
            println!("{name}\n\n{}", study(encounters)?);
        }
    }
    Ok(())
}
