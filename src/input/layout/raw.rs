//! A layout as rows of text, with a guess at its columns that the user can correct.

use std::path::{Path, PathBuf};

use super::columns::{self, Columns, Evidence, Role};
use super::crs_names::{self, NamedCrs};
use super::errors::too_many;
use super::features::Features;
use super::{geojson, studies, vector, windio};
use crate::error::Result;
use crate::files::read_limited;
use crate::geometry::{Crs, Xy};
use crate::input::contents::Contents;
use crate::input::file_names::extension;
use crate::input::number::roughly;
use crate::input::table::{Expected, MAX_PREAMBLE_ROWS, Row, Table, Title};
use crate::input::text::{Text, quoted};
use crate::input::yaml::{Yaml, is_yaml};
use crate::project::MAX_TURBINES;

const EXPECTED: Expected =
    Expected { is_header: columns::is_header, max_rows: MAX_TURBINES + MAX_PREAMBLE_ROWS };

/// A layout file that has been read but not yet understood.
#[derive(Debug, Clone, PartialEq)]
pub struct RawLayout {
    /// One title per column: "Column 2" where there is none.
    pub header: Vec<String>,
    /// Each as long as the header.
    pub rows: Vec<Vec<String>>,
    pub columns: Columns,
    /// The coordinate system, where the file says.
    pub crs: Option<Crs>,
    /// Where each row is in the file.
    pub(super) places: Vec<String>,
    /// What each title says.
    pub(super) roles: Vec<Option<Role>>,
    /// `columns` before anybody corrected it.
    pub(super) guess: Columns,
    /// Whether the guessed hub heights count for more than the project's.
    pub hub_height_is_sure: bool,
    /// A system that the file names in words. One that the user gives counts for more.
    pub named_crs: Option<NamedCrs>,
    pub(super) guessed_encoding: Option<&'static str>,
    pub(super) warnings: Vec<String>,
    pub(super) file: Option<PathBuf>,
}

impl RawLayout {
    /// Reads a layout in any format. It opens even if its columns cannot be guessed.
    pub fn open(path: &Path) -> Result<Self> {
        let raw = Self::read(path).map_err(|error| error.in_file(path))?;
        Ok(Self { file: Some(path.to_owned()), ..raw })
    }

    /// Reads rows copied from a spreadsheet or an editor.
    pub fn from_pasted(text: &str) -> Result<Self> {
        Self::from_table(Table::from_text(&Text::from(text), EXPECTED)?)
    }

    /// Weighs the guess against a project's settings, where there is no user to ask, and gives the
    /// system to read it in.
    pub(super) fn settle(&mut self, given: Option<Crs>, has_hub_height: bool) -> Option<Crs> {
        let role = |column: Option<usize>| self.roles[column?];
        if has_hub_height && !self.hub_height_is_sure {
            self.columns.hub_height = None;
        }
        match (&self.crs, given) {
            (Some(own), Some(given)) if *own != given => {
                self.warnings
                    .push(format!("the file says that it is in {own}, so {given} was not used"));
                None
            }
            (None, Some(given))
                if !given.is_geographic() && role(self.columns.x) == Some(Role::Longitude) =>
            {
                // With both kinds of position to choose from, the user has named the other one.
                let is_filled =
                    |&(x, _): &(usize, usize)| self.rows.iter().any(|row| !row[x].is_empty());
                let pairs = columns::position_pairs(&self.roles);
                if let Some((x, y)) = pairs.into_iter().skip(1).find(is_filled) {
                    (self.columns.x, self.columns.y) = (Some(x), Some(y));
                }
                Some(given)
            }
            (_, given) => given,
        }
    }

    fn read(path: &Path) -> Result<Self> {
        let bytes = read_limited(path)?;
        let features = match extension(path).as_str() {
            "kmz" | "zip" if vector::is_in_archive(&bytes)? => vector::read_archive(&bytes)?,
            "dbf" | "shx" | "prj" | "cpg" => vector::read(&path.with_extension("shp"))?,
            _ if vector::is_vector(path) => vector::read(path)?,
            _ => {
                let contents = Contents::open(path)?;
                return Self::from_contents(&contents)
                    .map_err(|error| error.in_file(&contents.path));
            }
        };
        Self::from_features(features)
    }

    fn from_contents(contents: &Contents) -> Result<Self> {
        match contents.extension.as_str() {
            kind if is_yaml(kind) => Self::from_features(read_yaml(contents)?),
            // FLORIS 2 wrote JSON, which is YAML too.
            "json" if memchr::memmem::find(&contents.bytes, b"\"layout_x\"").is_some() => {
                Self::from_features(read_yaml(contents)?)
            }
            "geojson" | "json" => Self::from_features(geojson::read(&contents.bytes)?),
            _ => Self::from_table(Table::from_bytes(&contents.bytes, EXPECTED)?),
        }
    }

    fn from_table(table: Table) -> Result<Self> {
        if table.is_cut_short() || table.rows().count() > MAX_TURBINES {
            return Err(too_many("turbines.file"));
        }
        let cells = |row: Row| (0..table.header.len()).map(|i| row.cell(i).to_owned()).collect();
        let (places, rows) = table.rows().map(|row| (row.place(), cells(row))).unzip();
        let raw = Self::new(&table.header, places, rows, None, table.warnings);
        let lines = || table.header.iter().chain(&table.preamble);
        let position = raw.guess.x.zip(raw.guess.y).and_then(|(x, y)| {
            raw.rows.iter().find_map(|row| Some(Xy::new(roughly(&row[x])?, roughly(&row[y])?)))
        });
        let position = position.filter(|at| at.x.abs() > 360.0);
        let own_titles = [raw.guess.x, raw.guess.y].into_iter().flatten().map(|i| &table.header[i]);
        Ok(Self {
            crs: crs_names::by_code(lines()),
            named_crs: position.and_then(|at| {
                NamedCrs::in_lines(own_titles, at).or_else(|| NamedCrs::in_lines(lines(), at))
            }),
            guessed_encoding: table.guessed_encoding,
            ..raw
        })
    }

    fn from_features(features: Features) -> Result<Self> {
        let Features { header, places, rows, crs, guessed_encoding, assumes_hub_heights, warnings } =
            features.finish()?;
        let raw = Self::new(&header, places, rows, Some(Features::POSITION), warnings);
        let hub_height_is_sure = raw.hub_height_is_sure && !assumes_hub_heights;
        Ok(Self { crs, guessed_encoding, hub_height_is_sure, ..raw })
    }

    fn new(
        titles: &[String],
        places: Vec<String>,
        rows: Vec<Vec<String>>,
        position: Option<(usize, usize)>,
        mut warnings: Vec<String>,
    ) -> Self {
        let roles: Vec<_> = titles.iter().map(|title| Role::of(&Title::new(title))).collect();
        let evidence = Evidence { roles: &roles, titles, rows: &rows };
        let guess = evidence.guess(position);
        let is_sure =
            |column| roles[column] == Some(Role::HubHeight) || evidence.is_titled_h(column);
        let hub_height_is_sure = guess.hub_height.is_some_and(is_sure);
        if let Some(chosen) = guess.x.filter(|&x| position.is_none() && roles[x].is_some())
            && let Some(rival) = (chosen + 1..roles.len()).find(|&i| roles[i] == roles[chosen])
        {
            let (chosen, rival) = (quoted(&titles[chosen]), quoted(&titles[rival]));
            warnings.push(format!(
                "the column {chosen} was read and the later {rival} was not; remove the wrong one"
            ));
        }
        let title = |(number, title): (usize, &String)| {
            if title.is_empty() { format!("Column {number}") } else { title.clone() }
        };
        let header = (1..).zip(titles).map(title).collect();
        Self {
            header,
            rows,
            columns: guess,
            crs: None,
            places,
            roles,
            guess,
            hub_height_is_sure,
            named_crs: None,
            guessed_encoding: None,
            warnings,
            file: None,
        }
    }
}

fn read_yaml(contents: &Contents) -> Result<Features> {
    let guessed_encoding = Text::decode(&contents.bytes)?.guessed_encoding;
    let mut features = Features { guessed_encoding, ..Features::new() };
    let (mut yaml, root) = Yaml::open(contents)?;
    match () {
        () if root.value.get("farm").is_some() => {
            studies::read_floris(&mut yaml, &root, &mut features)?
        }
        () if root.value.get("definitions").is_some() => {
            studies::read_iea37(&mut yaml, &root, &mut features)?
        }
        () => windio::read(&mut yaml, root, &mut features)?,
    }
    Ok(features)
}
