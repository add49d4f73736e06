//! Seeded randomness.

use rand::SeedableRng;

/// The one generator. It is named, unlike `StdRng`, so a seed means the same in every release.
pub type Rng = rand::rngs::Xoshiro256PlusPlus;

pub fn seeded(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}
