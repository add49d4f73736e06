//! `controls FILE TOP`: from a loaded model, through every option's benefit, to the best in order.

use anyhow::{Result, bail};
use leadtime_base::Files;
use leadtime_risk::controls::{ControlOptions, Controls, OptionLimits};
use serde_json::{Value, json};

pub fn measure(arguments: &[String]) -> Result<Value> {
    let [file, top] = arguments else { bail!("give a model and how many options to keep") };
    let (top, mut files) = (top.parse()?, Files::here());
    let source = files.read(file)?;
    let controls = Controls::load(&source, &mut files)?;
    let load_s = crate::median_seconds(|| Controls::load(&source, &mut files));
    let rank_s =
        crate::median_seconds(|| ControlOptions::new(&controls).best(top, OptionLimits::default()));
    let options = ControlOptions::new(&controls);
    let best = options.best(top, OptionLimits::default());
    let benefits: Vec<f64> = best.iter().map(|it| options.benefit(it)).collect();
    Ok(json!({"load_s": load_s, "rank_s": rank_s, "benefits": benefits}))
}
