use crate::tally::Tally;

pub fn study(_: u64) -> anyhow::Result<Tally> {
    anyhow::bail!("not built yet")
}
