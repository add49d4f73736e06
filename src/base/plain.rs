//! A deserialiser's complaints in the words of the person who wrote the file.

use crate::did_you_mean;

/// Any other message comes back as it is.
pub fn plain_words(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    if message.starts_with("missing field")
        && let Some(key) = quoted.next()
    {
        return format!("`{key}` is missing; add it");
    }
    if message.starts_with("unknown field")
        && let Some(key) = quoted.next()
    {
        return format!("unknown field `{key}`; {}", did_you_mean(key, quoted));
    }
    if message.starts_with("unknown variant")
        && let Some(word) = quoted.next()
    {
        return format!("`{word}` is not one of the choices; {}", did_you_mean(word, quoted));
    }
    if let Some((_, word)) = message.split_once(" does not have variant constructor ") {
        return format!(
            "`{word}` is not one of the choices; `leadtime schema settings` lists them"
        );
    }
    if ["wanted ", "value of enum ", "data did not match"]
        .iter()
        .any(|start| message.starts_with(start))
    {
        return "give exactly one of its forms; `leadtime schema` shows them".into();
    }
    let mismatch = ["invalid type: ", "invalid value: ", "invalid length "]
        .iter()
        .find_map(|start| message.strip_prefix(start)?.rsplit_once(", expected "));
    match mismatch {
        Some((length, wanted)) if message.starts_with("invalid length") => {
            format!("expected {}, found a list of {length}", expected(wanted))
        }
        Some((found, wanted)) => format!("expected {}, found {}", expected(wanted), given(found)),
        None => message.into(),
    }
}

fn expected(wanted: &str) -> String {
    let length =
        wanted.strip_prefix("a tuple of size ").or(wanted.strip_prefix("an array of length "));
    if let Some(length) = length {
        return format!("a list of {length}");
    }
    let is_named_type =
        ["struct ", "internally tagged enum "].iter().any(|kind| wanted.starts_with(kind));
    match wanted {
        "f32" | "f64" | "a floating point" => "a number",
        "u8" | "u16" | "u32" | "u64" | "usize" => "a whole number that is not negative",
        "i8" | "i16" | "i32" | "i64" | "an integer" => "a whole number",
        "a boolean" => "true or false",
        "a string" | "path string" | "variant identifier" => "text in quotes",
        "a sequence" | "an array" => "a list in [ ]",
        "a map" => "a table",
        _ if is_named_type => "a table",
        _ if wanted.starts_with("enum ") => "one of its choices, in quotes",
        _ => wanted,
    }
    .into()
}

fn given(found: &str) -> String {
    match (found, found.split('`').nth(1), found.strip_prefix("string ")) {
        (_, _, Some(text)) => format!("the text {text}"),
        (_, Some(value), _) => value.into(),
        ("sequence", ..) => "a list".into(),
        ("map", ..) => "a table".into(),
        ("unit value", ..) => "nothing".into(),
        _ => found.into(),
    }
}

/// Names the first character of a line that looks like another, or like none. Text that is pasted from a
/// document or a web page brings them.
pub fn lookalike(line: &str) -> Option<String> {
    line.chars().enumerate().find_map(|(column, letter)| {
        let (what, mend) = match letter {
            '\u{a0}' | '\u{2007}' | '\u{2009}' | '\u{202f}' => {
                ("a no-break space", "type a plain space")
            }
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => {
                ("an invisible character", "delete it")
            }
            '\u{2018}' | '\u{201c}' | '\u{201d}' | '\u{201e}' => {
                ("a curly quote", "type a straight one")
            }
            '\u{2212}' => ("a typographic minus", "type -"),
            _ => return None,
        };
        Some(format!("column {} holds {what}; {mend}", column + 1))
    })
}
