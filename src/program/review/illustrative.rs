//! Which numbers of a model describe no real site.

use leadtime_base::files::{shipped, shipped_names};

/// What a model's own heading says is illustrative, as in `# Illustrative: the costs.`
pub fn as_marked(text: &str) -> Option<String> {
    let mut comments = text.lines().map_while(|line| line.strip_prefix('#')).map(str::trim);
    let start = comments.find_map(|line| line.strip_prefix("Illustrative:"))?;
    let marked = first_sentence([start].into_iter().chain(comments));
    (marked != "none").then_some(marked)
}

/// The same, or else what the shipped model says of which this is an unchanged copy.
pub fn in_model(text: &str) -> Option<String> {
    as_marked(text).or_else(|| {
        let values = leadtime_base::toml_table(text)?;
        let mut originals = shipped_names().filter_map(|name| shipped(name).ok());
        as_marked(
            &originals.find(|original| original.text.parse().ok().as_ref() == Some(&values))?.text,
        )
    })
}

/// Of the comment that a model begins with.
pub fn title(text: &str) -> String {
    let sentence = first_sentence(text.lines().map_while(|line| line.strip_prefix('#')));
    let ends =
        [": ", ", after ", " (", ", for "].into_iter().filter_map(|mark| sentence.find(mark));
    sentence[..ends.min().unwrap_or(sentence.len())].into()
}

fn first_sentence<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let paragraph: Vec<&str> = lines.map(str::trim).take_while(|line| !line.is_empty()).collect();
    paragraph.join(" ").split(". ").next().unwrap_or("").trim_end_matches('.').into()
}
