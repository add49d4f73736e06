pub fn measure(_: &[String]) -> anyhow::Result<serde_json::Value> {
    crate::median_seconds(|| ());
    anyhow::bail!("not built yet")
}
