//! An XML element that knows its file and the fault tree or component that it stands in.

use std::fmt::Display;

use leadtime_base::{FileError, Source};
use roxmltree::Node;

use crate::tree::model::SourcePlace;

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    node: Node<'a, 'a>,
    source: &'a Source,
    file: usize,
}

impl<'a> Element<'a> {
    pub fn new(node: Node<'a, 'a>, source: &'a Source, file: usize) -> Element<'a> {
        Element { node, source, file }
    }

    pub fn tag(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn place(self) -> SourcePlace {
        SourcePlace { file: self.file, offset: self.node.range().start }
    }

    /// The elements within, but for labels and attributes, which change no number.
    pub fn children(self) -> impl Iterator<Item = Element<'a>> {
        let elements = self.node.children().filter(Node::is_element);
        let elements = elements.map(move |node| Element { node, ..self });
        elements.filter(|child| !matches!(child.tag(), "label" | "attributes"))
    }

    pub fn at_most_one_child(self) -> Result<Option<Element<'a>>, FileError> {
        let mut children = self.children();
        match (children.next(), children.next()) {
            (first, None) => Ok(first),
            (_, Some(second)) => Err(second.error(format_args!(
                "<{}> holds one element, and <{}> is a second; join or remove them",
                self.tag(),
                second.tag()
            ))),
        }
    }

    pub fn only_child(self) -> Result<Element<'a>, FileError> {
        let empty = || self.error(format_args!("<{}> is empty; it needs one element", self.tag()));
        self.at_most_one_child()?.ok_or_else(empty)
    }

    pub fn optional(self, attribute: &str) -> Option<&'a str> {
        self.node.attribute(attribute).map(str::trim)
    }

    pub fn required(self, attribute: &str) -> Result<&'a str, FileError> {
        let missing = || self.error(format_args!("<{}> needs {attribute}=\"...\"", self.tag()));
        self.optional(attribute).filter(|value| !value.is_empty()).ok_or_else(missing)
    }

    pub fn name(self) -> Result<&'a str, FileError> {
        self.required("name")
    }

    pub fn parsed<T: std::str::FromStr>(self, attribute: &str, kind: &str) -> Result<T, FileError> {
        let text = self.required(attribute)?;
        text.parse().map_err(|_| self.error(format_args!("{attribute}=\"{text}\" is not {kind}")))
    }

    pub fn truth(self) -> Result<bool, FileError> {
        match self.required("value")? {
            "1" => Ok(true),
            "0" => Ok(false),
            _ => self.parsed("value", "true or false"),
        }
    }

    /// `<constant value="true"/>`.
    pub fn constant(self) -> Result<bool, FileError> {
        if self.tag() == "constant" { self.truth() } else { Err(self.unsupported("<constant>")) }
    }

    /// The name of the nearest definition around this element, or its own.
    pub fn owner(self) -> Option<&'a str> {
        let mut definitions =
            self.node.ancestors().filter(|node| node.tag_name().name().starts_with("define-"));
        definitions.next()?.attribute("name")
    }

    pub fn error(self, message: impl Display) -> FileError {
        let owner = self.owner().map(|name| format!("in `{name}`: ")).unwrap_or_default();
        self.source.error_at(self.place().offset, format_args!("{owner}{message}"))
    }

    pub fn unsupported(self, expected: &str) -> FileError {
        self.error(format_args!("<{}> is not supported here; use {expected}", self.tag()))
    }

    /// `tree.component.name`, or just `name` outside any fault tree.
    pub fn in_scope(self, name: &str) -> String {
        let scopes = self.scopes().filter_map(|node| node.attribute("name"));
        scopes.fold(name.into(), |path, scope| format!("{}.{path}", scope.trim()))
    }

    /// The name under which a definition is known everywhere, and its path if that is another.
    pub fn names(self) -> Result<(String, Option<String>), FileError> {
        let (name, path) = (self.name()?, self.in_scope(self.name()?));
        let mut roles =
            [self.node].into_iter().chain(self.scopes()).map(|node| node.attribute("role"));
        match roles.find_map(|role| role) {
            Some("private") => Ok((path, None)),
            Some("public") | None => Ok((name.into(), Some(path).filter(|path| path != name))),
            Some(role) => Err(self.error(format_args!("role=\"{role}\" is not public or private"))),
        }
    }

    /// What this element's name refers to: first in its own scope, then anywhere, then in a scope around it.
    pub fn resolve<T>(self, find: impl Fn(&str) -> Option<T>) -> Result<Option<T>, FileError> {
        let name = self.name()?;
        let mut around = self.scopes().map(|node| Element { node, ..self }.in_scope(name));
        let found = find(&self.in_scope(name)).or_else(|| find(name));
        Ok(found.or_else(|| around.find_map(|path| find(&path))))
    }

    /// From the nearest outwards.
    fn scopes(self) -> impl Iterator<Item = Node<'a, 'a>> {
        let is_scope = |node: &Node| {
            matches!(node.tag_name().name(), "define-fault-tree" | "define-component")
        };
        self.node.ancestors().skip(1).filter(is_scope)
    }
}
