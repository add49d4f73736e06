//! Standard output and standard error. Commands write through here: `println!` panics when a pipe closes.

use std::io::{self, BufWriter, StdoutLock, Write};

use leadtime_advice::alert::Description;
use serde_json::Value;

/// Buffered standard output. Flush it, so that a full disk is reported.
pub fn stdout() -> BufWriter<StdoutLock<'static>> {
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

pub fn print(text: impl std::fmt::Display) -> anyhow::Result<()> {
    let mut out = stdout();
    write!(out, "{text}")?;
    Ok(out.flush()?)
}

pub fn print_json(value: &impl serde::Serialize) -> anyhow::Result<()> {
    print(serde_json::to_string_pretty(value)? + "\n")
}

/// Anybody's text as one line that cannot act on a terminal.
pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A field of a payload as text that cannot act on a terminal; `-` if it is missing.
pub fn shown(field: &Value) -> String {
    match field {
        Value::String(text) => Description::new(text).to_string(),
        Value::Number(number) => number.to_string(),
        _ => "-".into(),
    }
}

/// Four decimals, or three digits of what those would hide.
pub fn four_decimals(number: f64) -> String {
    if number != 0.0 && number.abs() < 1e-3 {
        format!("{number:.2e}")
    } else {
        format!("{number:.4}")
    }
}

/// A column's or an axis's title.
pub fn with_unit(title: &str, unit: Option<&str>) -> String {
    unit.filter(|unit| !unit.is_empty()).map_or(title.into(), |unit| format!("{title} ({unit})"))
}

/// Rows as aligned columns under a header.
pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let header = header.iter().map(|title| title.to_string()).collect();
    let rows: Vec<Vec<String>> = std::iter::once(header).chain(rows).collect();
    let width = |column: usize| {
        rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells =
            row.iter().zip(&widths).map(|(cell, width)| format!("{:width$}  ", one_line(cell)));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// Whether standard output was closed early, as `| head` does. That is no failure.
pub fn reader_has_left(error: &anyhow::Error) -> bool {
    let kind = match (error.downcast_ref::<io::Error>(), error.downcast_ref::<serde_json::Error>())
    {
        (Some(error), _) => Some(error.kind()),
        (_, Some(error)) => error.io_error_kind(),
        _ => None,
    };
    kind == Some(io::ErrorKind::BrokenPipe) && error.chain().count() == 1
}

/// A line for the person at the terminal, kept out of what a pipe reads.
pub fn remark(text: impl std::fmt::Display) {
    let lines: Vec<String> = text.to_string().split('\n').map(one_line).collect();
    // There is nowhere left to report a failure to.
    let _ = writeln!(io::stderr(), "{}", lines.join("\n"));
}

/// A remark for each note, on one line whatever it quotes from a log.
pub fn remark_on_each(notes: &[String]) {
    notes.iter().for_each(|note| remark(one_line(note)));
}

pub fn print_error(error: &anyhow::Error) {
    remark(format_args!("leadtime: {error:#}"));
}
