//! Recognises the files of other risk tools that are not read, and says what to export instead.

use leadtime_base::{FileError, Source};

const NETWORK: &str = "save it as Hugin NET, GeNIe XDSL or BIF";
const NETICA: &str = "open it in GeNIe, which reads .dne files, and save it as XDSL or Hugin NET";
const TREE: &str =
    "export it as Open-PSA MEF XML, or write it in TOML as `leadtime models disconnection` shows";

pub fn refuse(source: &Source) -> Result<(), FileError> {
    let text = source.text.trim_start();
    let starts_a_line = |word: &str, end: char| {
        let mut lines = text.lines().map(str::trim).filter(|line| !line.starts_with('#'));
        lines.any(|line| line.starts_with(word) && line.ends_with(end) && !line.contains('='))
    };
    let name = source.name.to_lowercase();
    let (format, mend) = match text {
        _ if text.starts_with('<') => return Ok(()),
        _ if text.starts_with("// ~->[DNET") || starts_a_line("bnet ", '{') => {
            ("a Netica DNE network", NETICA)
        }
        _ if name.ends_with(".neta") => {
            ("a Netica NETA network", "save it as DNE, open that in GeNIe, and save it as XDSL")
        }
        _ if name.ends_with(".hkb") => ("a Hugin knowledge base", NETWORK),
        _ if name.ends_with(".dsl") => ("a network in GeNIe's old DSL format", NETWORK),
        _ if starts_a_line("toplevel ", ';') => ("a Galileo DFT fault tree", TREE),
        _ if text.starts_with("PK\u{3}\u{4}") => (
            "a spreadsheet or another zip archive",
            "write the model in TOML, as `leadtime models` shows",
        ),
        _ if text.starts_with('{') => {
            ("JSON", "export a network as NET, XDSL or BIF, and a fault tree as Open-PSA MEF XML")
        }
        _ => return Ok(()),
    };
    Err(source.error(format!("is {format}, which leadtime does not read; {mend}")))
}

/// What makes a file that loads doubtful all the same.
pub fn doubt(source: &Source) -> Option<FileError> {
    let text = &source.text;
    let writer = ["app=\"aGrUM", "created by pyAgrum", "created by aGrUM"]
        .iter()
        .find_map(|mark| text.find(mark))?;
    let has_several = |rest: &str| {
        rest.split('<').next().is_some_and(|names| names.split_whitespace().count() > 1)
    };
    let why = "was written by aGrUM, which orders a node's parents otherwise than GeNIe does. It is read in GeNIe's \
               order, so a node with several parents may be wrong; export it from aGrUM as BIF or NET instead";
    text.split("<parents>").skip(1).any(has_several).then(|| source.error_at(writer, why))
}
