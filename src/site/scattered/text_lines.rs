//! The lines of a text file of any size, with their numbers.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use crate::error::{Error, Result};
use crate::files::read_limited;
use crate::site::datasets::local_path;

/// A longer line means that the file is not text. A map may have a whole contour on one.
const LONGEST_LINE_BYTES: usize = 16 << 20;

pub struct TextLines<'a> {
    file: &'a Path,
    reader: Box<dyn BufRead>,
    number: usize,
    bytes: Vec<u8>,
}

impl<'a> TextLines<'a> {
    pub fn open(file: &'a Path) -> Result<Self> {
        let failed = |source| Error::io("read", file, &source);
        let mut reader = BufReader::new(File::open(local_path(file)?).map_err(failed)?);
        let reader: Box<dyn BufRead> = match Encoding::for_bom(reader.fill_buf().map_err(failed)?) {
            Some((utf_16, _)) if utf_16 != UTF_8 => {
                Box::new(Cursor::new(utf_16.decode(&read_limited(file)?).0.into_owned()))
            }
            _ => Box::new(reader),
        };
        Ok(Self { file, reader, number: 0, bytes: Vec::new() })
    }

    /// Reads up to LF, CR or both into `bytes`. Returns whether there was a line.
    fn read_bytes(&mut self) -> io::Result<bool> {
        self.bytes.clear();
        while self.bytes.len() < LONGEST_LINE_BYTES {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                break;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let count = end.map_or(buffer.len(), |end| end + 1);
            self.bytes.extend(&buffer[..count]);
            self.reader.consume(count);
            if self.bytes.ends_with(b"\r") && self.reader.fill_buf()?.starts_with(b"\n") {
                self.reader.consume(1);
            }
            if end.is_some() {
                break;
            }
        }
        Ok(!self.bytes.is_empty())
    }

    /// The next line, trimmed; `None` at the end of the file.
    pub fn line(&mut self) -> Result<Option<String>> {
        if !self.read_bytes().map_err(|source| Error::io("read", self.file, &source))? {
            return Ok(None);
        }
        self.number += 1;
        if self.bytes.len() >= LONGEST_LINE_BYTES || self.bytes.contains(&0) {
            return Err(
                self.error("this is not plain text", "save the file as ASCII or UTF-8 text")
            );
        }
        // Old programs end a file with Ctrl+Z.
        let is_padding =
            |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\x1a');
        Ok(Some(String::from_utf8_lossy(&self.bytes).trim_matches(is_padding).into()))
    }

    /// As [`TextLines::line`], but it passes over empty lines.
    pub fn filled_line(&mut self) -> Result<Option<String>> {
        loop {
            match self.line()? {
                Some(line) if line.is_empty() => {}
                other => return Ok(other),
            }
        }
    }

    /// An error at the line that was read last.
    pub fn error(&self, problem: impl Into<String>, cure: impl Into<String>) -> Error {
        self.locate(Error::new(problem, cure))
    }

    pub fn locate(&self, error: Error) -> Error {
        error.in_file(self.file).at(format!("line {}", self.number.max(1)))
    }
}
