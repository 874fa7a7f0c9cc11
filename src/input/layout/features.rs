//! Points with attributes, from the formats that are not tables, gathered into rows.

use super::errors::too_many;
use crate::error::{Error, Result};
use crate::geometry::Crs;
use crate::input::number::{decimal, unambiguous};
use crate::input::text::{quoted, tidy};
use crate::project::MAX_TURBINES;

/// Further attributes are dropped.
const MAX_COLUMNS: usize = 500;

pub struct Features {
    pub header: Vec<String>,
    pub places: Vec<String>,
    pub rows: Vec<Vec<String>>,
    pub crs: Option<Crs>,
    pub guessed_encoding: Option<&'static str>,
    /// Whether the hub heights are those usual for a model, and not in the file.
    pub assumes_hub_heights: bool,
    pub warnings: Vec<String>,
}

impl Features {
    /// The columns of x and y.
    pub const POSITION: (usize, usize) = (0, 1);

    pub fn new() -> Self {
        let header = vec!["Point x".into(), "Point y".into()];
        Self {
            header,
            places: Vec::new(),
            rows: Vec::new(),
            crs: None,
            guessed_encoding: None,
            assumes_hub_heights: false,
            warnings: Vec::new(),
        }
    }

    /// Takes no Z: in these formats it is most often 0 or the ground.
    pub fn push(
        &mut self,
        place: String,
        position: [f64; 2],
        attributes: &[(String, String)],
    ) -> Result<()> {
        if self.rows.len() == MAX_TURBINES {
            return Err(too_many("turbines.file"));
        }
        let mut row = Vec::from(position.map(unambiguous));
        for (title, value) in
            attributes.iter().filter(|(_, value)| !value.is_empty()).take(MAX_COLUMNS)
        {
            let title = tidy(title);
            let column = self.header.iter().skip(2).position(|known| *known == title);
            let column = column.map_or(self.header.len(), |column| column + 2);
            if column < MAX_COLUMNS {
                if column == self.header.len() {
                    self.header.push(title.into_owned());
                }
                row.resize(row.len().max(column + 1), String::new());
                row[column] = tidy(value).chars().take(200).collect();
            }
        }
        self.places.push(place);
        self.rows.push(row);
        Ok(())
    }

    /// Adds a turbine of a YAML file, whose values are text. An empty one is not given.
    pub fn push_turbine(&mut self, [x, y]: [&str; 2], name: &str, hub_height: &str) -> Result<()> {
        let place = format!("turbine {}", self.rows.len() + 1);
        let (Some(x), Some(y)) = (decimal(x), decimal(y)) else {
            let problem = format!("{}, {} is not a position", quoted(x), quoted(y));
            return Err(Error::new(problem, "give x and y as numbers").at(place));
        };
        let attributes = [("Name", name), ("Hub height", hub_height)];
        self.push(place, [x, y], &attributes.map(|(title, value)| (title.into(), value.into())))
    }

    /// Notes that `count` features were lines or areas, or had no position.
    pub fn left_out(&mut self, count: usize) {
        if count > 0 {
            self.warnings.push(format!("features that are not points were left out: {count}"));
        }
    }

    /// Makes every row as long as the header.
    pub fn finish(mut self) -> Result<Self> {
        if self.rows.is_empty() {
            return Err(Error::new(
                "there are no points in it",
                "save the turbines as points, not as lines or areas",
            ));
        }
        for row in &mut self.rows {
            row.resize(self.header.len(), String::new());
        }
        Ok(self)
    }
}
