//! Writes NetCDF in the classic format with 64-bit offsets, which every NetCDF library reads.
//!
//! The library builds a file in memory. For one of any length it writes only the header and what
//! does not depend on time, and [`Records`] appends the rest, which the format allows.

use std::io::{self, Seek, SeekFrom, Write};

use netcdf_writer::{DimensionId, NcAttrValue, NcFileBuilder, NcWriteOptions, VariableId};

use crate::error::{Error, Result};

/// Where a classic file says how many records it has.
const RECORD_COUNT_AT: u64 = 4;

/// A file's dimensions, attributes and variables.
#[derive(Debug, Default)]
pub struct Dataset {
    /// With no length for the one that grows.
    dimensions: Vec<(String, Option<usize>)>,
    attributes: Vec<(String, NcAttrValue)>,
    variables: Vec<Variable>,
}

/// Values in row-major order. NaN marks a missing one.
#[derive(Debug)]
pub struct Variable {
    name: String,
    dimensions: Vec<String>,
    attributes: Vec<(String, NcAttrValue)>,
    values: Values,
}

#[derive(Debug)]
enum Values {
    Doubles(Vec<f64>),
    Floats(Vec<f32>),
    Ints(Vec<i32>),
    Bytes(Vec<i8>),
    Texts(Vec<String>),
}

impl Variable {
    fn new(name: &str, dimensions: &[&str], values: Values) -> Self {
        let dimensions = dimensions.iter().map(|&dimension| dimension.into()).collect();
        Self { name: name.into(), dimensions, attributes: Vec::new(), values }
    }

    pub fn doubles(name: &str, dimensions: &[&str], values: Vec<f64>) -> Self {
        Self::new(name, dimensions, Values::Doubles(values))
    }

    pub fn floats(name: &str, dimensions: &[&str], values: Vec<f32>) -> Self {
        Self::new(name, dimensions, Values::Floats(values))
    }

    pub fn ints(name: &str, dimensions: &[&str], values: Vec<i32>) -> Self {
        Self::new(name, dimensions, Values::Ints(values))
    }

    /// Flags, with a word for each value from 0.
    pub fn flags(name: &str, dimensions: &[&str], meanings: &[&str], values: Vec<i8>) -> Self {
        let mut variable = Self::new(name, dimensions, Values::Bytes(values));
        let codes = NcAttrValue::Bytes((0..).take(meanings.len()).collect());
        variable.attributes.push(("flag_values".into(), codes));
        variable.with("flag_meanings", meanings.join(" "))
    }

    pub fn texts(name: &str, dimension: &str, texts: &[String]) -> Self {
        Self::new(name, &[dimension], Values::Texts(texts.to_vec())).with("_Encoding", "utf-8")
    }

    /// The coordinate `time`, from seconds since 1970.
    pub fn time(times_s: Vec<f64>) -> Self {
        Self::doubles("time", &["time"], times_s)
            .with("standard_name", "time")
            .with("units", "seconds since 1970-01-01T00:00:00Z")
            .with("calendar", "standard")
    }

    #[must_use]
    pub fn with(mut self, attribute: &str, text: impl Into<String>) -> Self {
        self.attributes.push((attribute.into(), NcAttrValue::Chars(text.into())));
        self
    }

    fn add_to(&self, file: &mut NcFileBuilder, ids: &[DimensionId]) -> netcdf_writer::Result<()> {
        let name = &self.name;
        let id = match &self.values {
            Values::Doubles(values) => add_numbers(file, name, ids, values)?,
            Values::Floats(values) => add_numbers(file, name, ids, values)?,
            Values::Ints(values) => add_numbers(file, name, ids, values)?,
            Values::Bytes(values) => add_numbers(file, name, ids, values)?,
            Values::Texts(texts) => {
                let longest = texts.iter().map(String::len).fold(1, usize::max);
                let letters = file.add_dimension(format!("{name}_length"), longest as u64)?;
                let id = file.add_char_variable(name, &[ids, &[letters]].concat())?;
                file.write_char_variable_strings(id, texts)?;
                id
            }
        };
        let fill = match self.values {
            // CF lets no coordinate have a missing value.
            _ if self.dimensions == [name.as_str()] => None,
            Values::Doubles(_) => Some(NcAttrValue::Doubles(vec![f64::NAN])),
            Values::Floats(_) => Some(NcAttrValue::Floats(vec![f32::NAN])),
            _ => None,
        };
        let fill = fill.map(|value| ("_FillValue".into(), value));
        let mut attributes = self.attributes.iter().cloned().chain(fill);
        attributes
            .try_for_each(|(attribute, value)| file.add_variable_attribute(id, attribute, value))
    }
}

fn add_numbers<T: netcdf_writer::NcWriteType>(
    file: &mut NcFileBuilder,
    name: &str,
    dimensions: &[DimensionId],
    values: &[T],
) -> netcdf_writer::Result<VariableId> {
    let id = file.add_variable::<T>(name, dimensions)?;
    file.write_variable(id, values)?;
    Ok(id)
}

impl Dataset {
    /// The format has no fixed dimension of length 0, so one such becomes the one that grows.
    pub fn dimension(&mut self, name: &str, length: usize) -> &mut Self {
        self.dimensions.push((name.into(), Some(length).filter(|&length| length > 0)));
        self
    }

    pub fn attribute(&mut self, name: &str, text: impl Into<String>) -> &mut Self {
        self.attributes.push((name.into(), NcAttrValue::Chars(text.into())));
        self
    }

    pub fn int_attribute(&mut self, name: &str, value: i32) -> &mut Self {
        self.attributes.push((name.into(), NcAttrValue::Ints(vec![value])));
        self
    }

    pub fn add(&mut self, variable: Variable) -> &mut Self {
        self.variables.push(variable);
        self
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let build = || {
            let (mut file, mut ids) = (NcFileBuilder::new(), Vec::new());
            for (name, length) in &self.dimensions {
                let id = match length {
                    Some(length) => file.add_dimension(name, *length as u64)?,
                    None => file.add_unlimited_dimension(name)?,
                };
                ids.push((name, id));
            }
            for (name, value) in &self.attributes {
                file.add_attribute(name, value.clone())?;
            }
            for variable in &self.variables {
                let id =
                    |own: &String| ids.iter().find(|(name, _)| *name == own).map(|(_, id)| *id);
                variable.add_to(
                    &mut file,
                    &variable.dimensions.iter().filter_map(id).collect::<Vec<_>>(),
                )?;
            }
            file.to_vec(NcWriteOptions::offset64())
        };
        build().map(|(_, bytes)| bytes).map_err(|cause: netcdf_writer::Error| {
            Error::new(
                format!("the NetCDF file cannot be made ({cause})"),
                "report this as a fault",
            )
        })
    }
}

/// Appends records to a file that has none yet. A record holds, in their order, one step of each
/// variable on the dimension of length 0; there must be at least two such variables.
pub struct Records<W> {
    out: W,
    record: Vec<u8>,
    count: u32,
}

impl<W: Write + Seek> Records<W> {
    /// `empty_file` is from [`Dataset::to_bytes`].
    pub fn after(empty_file: &[u8], mut out: W) -> io::Result<Self> {
        out.write_all(empty_file)?;
        Ok(Self { out, record: Vec::new(), count: 0 })
    }

    /// The next variable's values, each as its big-endian bytes.
    pub fn put<const N: usize>(&mut self, values: impl IntoIterator<Item = [u8; N]>) {
        values.into_iter().for_each(|value| self.record.extend(value));
        self.record.resize(self.record.len().next_multiple_of(4), 0);
    }

    pub fn end_record(&mut self) -> io::Result<()> {
        // The count is signed.
        if self.count == i32::MAX as u32 {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.count += 1;
        self.out.write_all(&self.record)?;
        self.record.clear();
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.seek(SeekFrom::Start(RECORD_COUNT_AT))?;
        self.out.write_all(&self.count.to_be_bytes())?;
        self.out.flush()
    }
}
