//! The lines of a text file of any size, with their numbers.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use crate::error::{Error, Result};
use crate::site::datasets::local_path;

/// A longer line means that the file is not text. A map may have a whole contour on one.
const LONGEST_LINE_BYTES: u64 = 16 << 20;

pub struct TextLines<'a> {
    file: &'a Path,
    reader: BufReader<File>,
    number: usize,
    bytes: Vec<u8>,
}

impl<'a> TextLines<'a> {
    pub fn open(file: &'a Path) -> Result<Self> {
        let opened =
            File::open(local_path(file)?).map_err(|source| Error::io("read", file, &source));
        Ok(Self { file, reader: BufReader::new(opened?), number: 0, bytes: Vec::new() })
    }

    /// The next line, trimmed; `None` at the end of the file.
    pub fn line(&mut self) -> Result<Option<String>> {
        self.bytes.clear();
        let read = (&mut self.reader).take(LONGEST_LINE_BYTES).read_until(b'\n', &mut self.bytes);
        let count = read.map_err(|source| Error::io("read", self.file, &source))?;
        if count == 0 {
            return Ok(None);
        }
        self.number += 1;
        if count as u64 == LONGEST_LINE_BYTES || self.bytes.contains(&0) {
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
        error.in_file(self.file).at(format!("line {}", self.number))
    }
}
