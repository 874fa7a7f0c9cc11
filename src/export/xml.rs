//! A small tree of XML elements, so that each format reads like the document that it writes.

use std::fmt::Display;
use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::text::printable;
use crate::error::Result;

#[derive(Debug, Clone)]
pub struct Element {
    name: String,
    attributes: Vec<(&'static str, String)>,
    text: Option<String>,
    children: Vec<Element>,
}

/// An element with nothing in it yet.
pub fn element(name: &str) -> Element {
    Element { name: name.to_owned(), attributes: Vec::new(), text: None, children: Vec::new() }
}

/// An element that holds only text.
pub fn leaf(name: &str, text: impl Display) -> Element {
    Element { text: Some(printable(&text.to_string())), ..element(name) }
}

impl Element {
    #[must_use]
    pub fn attr(mut self, name: &'static str, value: impl Display) -> Self {
        self.attributes.push((name, printable(&value.to_string())));
        self
    }

    #[must_use]
    pub fn child(self, child: Self) -> Self {
        self.children([child])
    }

    #[must_use]
    pub fn children(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    /// The UTF-8 document with this root. A `comment` must not hold users' text.
    pub fn document(&self, comment: Option<&str>) -> Result<Vec<u8>> {
        let write = || -> io::Result<Vec<u8>> {
            let mut writer = Writer::new_with_indent(Vec::new(), b'\t', 1);
            writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
            if let Some(comment) = comment {
                writer
                    .write_event(Event::Comment(BytesText::from_escaped(format!(" {comment} "))))?;
            }
            self.write(&mut writer)?;
            let mut document = writer.into_inner();
            document.push(b'\n');
            Ok(document)
        };
        write().map_err(super::cannot_encode)
    }

    fn write(&self, writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
        let attributes = self.attributes.iter().map(|(name, value)| (*name, value.as_str()));
        let start = writer.create_element(self.name.as_str()).with_attributes(attributes);
        match &self.text {
            Some(text) => start.write_text_content(BytesText::new(text)),
            None if self.children.is_empty() => start.write_empty(),
            None => start.write_inner_content(|writer| {
                self.children.iter().try_for_each(|child| child.write(writer))
            }),
        }
        .map(drop)
    }
}
