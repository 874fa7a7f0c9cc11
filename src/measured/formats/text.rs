//! Lines and fields of a log, without copying them.

use std::borrow::Cow;

use fast_float2::FastFloat;

/// A line that is not blank, trimmed.
#[derive(Debug, Clone, Copy, Default)]
pub struct Line<'a> {
    /// Its first byte in the text.
    pub at: u64,
    pub text: &'a [u8],
    /// Whether a line end follows it. If not, the writing may have stopped within it.
    pub is_ended: bool,
}

/// A power failure leaves NUL bytes in place of what was not yet written, so they break a line too.
pub fn lines(text: &[u8]) -> impl Iterator<Item = Line<'_>> + Clone {
    let mut next = if text.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
    std::iter::from_fn(move || {
        while next < text.len() {
            let (at, rest) = (next, &text[next..]);
            let length = memchr::memchr3(b'\n', b'\r', 0, rest).unwrap_or(rest.len());
            next += length + 1;
            let line = rest[..length].trim_ascii();
            if !line.is_empty() {
                let is_ended = rest.get(length).is_some_and(|&end| end != 0);
                return Some(Line { at: at as u64, text: line, is_ended });
            }
        }
        None
    })
}

impl Line<'_> {
    /// Whether it is ended, or else has the fields and the last decimals of a line that is whole.
    pub fn looks_whole(&self, model: &[u8]) -> bool {
        let shape = |line: &[u8]| {
            let fields = line.split(|&byte| is_separator(byte)).filter(|field| !field.is_empty());
            let last = fields.clone().next_back().unwrap_or_default();
            let decimals = last.iter().skip_while(|&&byte| !matches!(byte, b'.' | b',')).skip(1);
            let is_nan = last.eq_ignore_ascii_case(b"nan");
            let decimals = if is_nan {
                None
            } else {
                Some(decimals.take_while(|b| b.is_ascii_digit()).count())
            };
            (fields.count(), decimals)
        };
        self.is_ended || {
            let ((fields, decimals), (model_fields, model_decimals)) =
                (shape(self.text), shape(model));
            fields == model_fields
                && decimals.is_none_or(|own| own >= model_decimals.unwrap_or(2).max(1))
        }
    }

    /// Instruments write UTF-8 or Latin-1.
    pub fn to_text(self) -> String {
        let latin = |_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(self.text).0;
        str::from_utf8(self.text).map_or_else(latin, Cow::from).into_owned()
    }
}

fn is_separator(byte: u8) -> bool {
    matches!(byte, b';' | b' ' | b'\t')
}

/// Takes the fields off a line, one by one.
pub struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// With a decimal point or a decimal comma.
    #[inline]
    pub fn number<T: FastFloat>(&mut self) -> Option<T> {
        let (value, length) = fast_float2::parse_partial(self.0).ok()?;
        if self.0.get(length).is_some_and(|&next| !is_separator(next)) {
            return number(self.word());
        }
        self.pass(length);
        Some(value)
    }

    pub fn word(&mut self) -> &'a [u8] {
        let length = self.0.iter().position(|&byte| is_separator(byte)).unwrap_or(self.0.len());
        let word = &self.0[..length];
        self.pass(length);
        word
    }

    /// A field of that length, its separator, and any blanks after it.
    #[inline]
    fn pass(&mut self, length: usize) {
        self.0 = self.0.get(length + 1..).unwrap_or_default().trim_ascii_start();
    }
}

/// A whole field, with a decimal point or a decimal comma.
pub fn number<T: FastFloat>(field: &[u8]) -> Option<T> {
    fast_float2::parse(field).ok().or_else(|| {
        let with_point = field.iter().map(|&byte| if byte == b',' { b'.' } else { byte });
        fast_float2::parse(with_point.collect::<Vec<_>>()).ok()
    })
}

/// The lines above the rays.
pub struct Header(pub Vec<String>);

impl Header {
    /// Up to and including the line that `is_last`, and the bytes that they take.
    pub fn of(head: &[u8], is_last: impl Fn(&[u8]) -> bool) -> Option<(Self, u64)> {
        let last = lines(head).find(|line| line.is_ended && is_last(line.text))?;
        let rest = &head[last.at as usize..];
        let bytes = last.at + memchr::memchr2(b'\n', b'\r', rest)? as u64 + 1;
        Some((Self(lines(&head[..bytes as usize]).map(Line::to_text).collect()), bytes))
    }

    /// What follows the colon or the equals sign in the first line that starts with `key`.
    pub fn value(&self, key: &str) -> Option<&str> {
        let rest = self.0.iter().find_map(|line| line.strip_prefix(key))?;
        Some(rest.split_once([':', '='])?.1.trim())
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        number(self.value(key)?.as_bytes()).filter(|value: &f64| value.is_finite())
    }
}

/// From SNR + 1, which noise can put below 1, where there is no value in dB.
pub fn snr_db(intensity: f64) -> f32 {
    if intensity > 1.0 { 10.0 * ((intensity - 1.0) as f32).log10() } else { f32::NAN }
}
