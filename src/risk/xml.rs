//! Opens XML from outside within fixed bounds, for every reader of an XML format.

use std::fmt::Display;

use leadtime_base::limits::Limit;
use leadtime_base::{FileError, Source};
use roxmltree::{Document, Node, ParsingOptions};

/// The parser, and readers after it, recurse once for each level.
const DEEPEST_NESTING: usize = 200;
/// In all files of one model.
const MOST_PARTS: Limit = Limit::count(1_000_000);

/// `parts` counts the tags and attributes of the model's files so far.
pub fn open<'a>(source: &'a Source, parts: &mut usize) -> Result<Document<'a>, FileError> {
    *parts += source.text.bytes().filter(|byte| matches!(byte, b'<' | b'=')).count();
    MOST_PARTS
        .check(*parts, "a model may have {} XML tags and attributes; split it")
        .map_err(|why| source.error(why))?;
    check_markup(source)?;
    let options = ParsingOptions { allow_dtd: true, ..Default::default() };
    Document::parse_with_options(&source.text, options).map_err(|error| match error {
        roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => source
            .error_at(source.text.trim_end().len(), "the XML ends early; is the file cut short?"),
        _ => source.error_on_line(error.pos().row as usize, format!("mend the XML: {error}")),
    })
}

pub fn error(source: &Source, node: Node<'_, '_>, message: impl Display) -> FileError {
    source.error_at(node.range().start, message)
}

/// Refuses deep nesting, and entities, which can expand without bound. Other faults are the parser's.
fn check_markup(source: &Source) -> Result<(), FileError> {
    let text = source.text.as_str();
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(start) = text[at..].find('<').map(|ahead| at + ahead) {
        let rest = &text[start..];
        let past = |end: &str| rest.find(end).map(|ahead| ahead + end.len());
        let length = if let Some(comment) = rest.strip_prefix("<!--") {
            comment.find("-->").map(|ahead| ahead + "<!---->".len())
        } else if rest.starts_with("<![CDATA[") {
            past("]]>")
        } else if rest.starts_with("<?") {
            past("?>")
        } else if rest.starts_with("<!") && !rest.starts_with("<!DOCTYPE") {
            return Err(source.error_at(
                start,
                "XML entities are not supported, nor other declarations; write the text out",
            ));
        } else {
            let length = tag_length(rest);
            if rest.starts_with("</") {
                depth = depth.saturating_sub(1);
            } else if !rest.starts_with("<!") && !rest[..length].ends_with("/>") {
                depth += 1;
            }
            Some(length)
        };
        if depth > DEEPEST_NESTING {
            let message = format!("XML is nested more than {DEEPEST_NESTING} deep; flatten it");
            return Err(source.error_at(start, message));
        }
        at = start + length.unwrap_or(rest.len());
    }
    Ok(())
}

/// Up to the `>` outside quotes, or to the next tag, as in a document type with declarations inside.
fn tag_length(tag: &str) -> usize {
    let mut quote = None;
    for (at, byte) in tag.bytes().enumerate().skip(1) {
        match (quote, byte) {
            (None, b'>') => return at + 1,
            (None, b'<') => return at,
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
    }
    tag.len()
}
