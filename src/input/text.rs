//! Bytes to text, whichever program saved them.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use icu_normalizer::ComposingNormalizerBorrowed;

use crate::error::{Error, Result};

/// How much of a file is looked at to tell its encoding.
const SAMPLE_BYTES: usize = 100_000;

/// A file's text, with `\n` for every kind of line end.
#[derive(Debug, Clone, PartialEq)]
pub struct Text {
    pub text: String,
    /// The code page, where the file did not mark it and it had to be guessed.
    pub guessed_encoding: Option<&'static str>,
}

impl Text {
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let (text, guessed) = match Encoding::for_bom(bytes).or_else(|| unmarked_utf_16(bytes)) {
            Some((encoding, mark)) if encoding != encoding_rs::UTF_8 => {
                (encoding.decode_without_bom_handling(&bytes[mark..]).0, None)
            }
            marked => decode_single_bytes(&bytes[marked.map_or(0, |(_, mark)| mark)..]),
        };
        let is_binary = |c: &char| matches!(c, '\u{1}'..='\u{8}' | '\u{e}'..='\u{19}');
        if text.chars().take(1000).filter(is_binary).count() > 5 {
            return Err(Error::new(
                "this is neither text nor a format that can be read here",
                "save it as CSV or xlsx",
            ));
        }
        Ok(Self { guessed_encoding: guessed.map(Encoding::name), ..Self::from(&*text) })
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self { text: text.replace("\r\n", "\n").replace('\r', "\n"), guessed_encoding: None }
    }
}

/// Digits and separators in UTF-16 have a zero in every other byte.
fn unmarked_utf_16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let pairs = bytes[..bytes.len().min(SAMPLE_BYTES)].as_chunks::<2>().0;
    let mostly_zero = |side: usize| {
        let padded = pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0);
        2 * padded.count() > pairs.len()
    };
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find_map(|(encoding, side)| mostly_zero(side).then_some((encoding, 0)))
}

fn decode_single_bytes(bytes: &[u8]) -> (Cow<'_, str>, Option<&'static Encoding>) {
    let fault = match str::from_utf8(bytes) {
        Ok(text) => return (text.into(), None),
        Err(error) => error.valid_up_to(),
    };
    let sample = &bytes[fault.saturating_sub(SAMPLE_BYTES)..bytes.len().min(fault + SAMPLE_BYTES)];
    let (mut sound, mut stray) = (0, 0);
    for chunk in sample.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    // A UTF-8 file that somebody edited in an older program.
    if sound >= stray {
        let mend = |chunk: std::str::Utf8Chunk| {
            [chunk.valid(), &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0].concat()
        };
        return (bytes.utf8_chunks().map(mend).collect(), Some(WINDOWS_1252));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    // A few accents or degree signs among Latin letters say too little: any code page would fit.
    let is_western = !sample.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    let encoding = detector.guess(is_western.then_some(b"de"), Utf8Detection::Deny);
    (encoding.decode_without_bom_handling(bytes).0, Some(encoding))
}

/// A cell on one line, without invisible characters, and with its accents composed: names that
/// look alike then are alike.
pub fn tidy(cell: &str) -> Cow<'_, str> {
    if cell.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return cell.trim().into();
    }
    let visible: String = cell
        .chars()
        .filter(|c| !matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{ad}'))
        .map(|c| if c.is_control() || c.is_whitespace() { ' ' } else { c })
        .collect();
    ComposingNormalizerBorrowed::new_nfc().normalize(visible.trim()).into_owned().into()
}

/// A user's text for a message: in quotes, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("\"{}…\"", &text[..cut]),
        None => format!("\"{text}\""),
    }
}
