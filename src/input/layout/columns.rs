//! Which column of a layout holds what: by its title, or failing that by its values.

use std::collections::HashSet;
use std::ops::Range;

use crate::geometry::LonLat;
use crate::input::degrees::{Axis, Degrees};
use crate::input::land::is_land;
use crate::input::number;
use crate::input::reading::distinct;
use crate::input::table::Title;

// English, German, French, Spanish, Portuguese and Danish, without their accents.
const LONGITUDE: &str = "lon long lng longitud* xlong laenge* lange langengrad laengde* londd";
const LATITUDE: &str = "lat latitud* ylat breite* bredde* latdd";
const EASTING: &str =
    "easting* rechtswert* ostwert* abscis* utmx utme xcoord* coordx xpos posx xutm";
const NORTHING: &str =
    "northing* hochwert* nordwert* ordonnee* ordenada* utmy utmn ycoord* coordy ypos posy yutm";
const EAST: &str = "e east ost oest ostlig rechts rw est este leste";
const NORTH: &str = "n north nord nordlig hoch hw norte";
/// Words that say no more about a coordinate than that it is one.
const COORDINATE: &str = "utm wgs etrs epsg sirgas osgb gk zone coord* koord* pos position m meter* metre* \
    in deg degree* decimal dd dms ddm gps geo geogr* turbine wtg wea";
/// Words that make a column something other than the turbine's own coordinate or height.
const DERIVED: &str =
    "rotor* blade* blatt* pale offset delta diff* error shift tip total gesamt* speed ws dir*";
/// Words that make a column a quantity at the hub's height, and not that height.
const AT_THE_HUB: &str = "dens* dichte luftdichte rho temp* press* druck turbulen* ti shear weibull veloc* \
    vitesse geschw* windgeschw* mws yield energy aep inflow angle exponent kg at";
const HUB: &str = "hub nabe naben moyeu buje cubo nav nacelle gondola";
const HUB_HEIGHT: &str = "hh nh hubheight* hubh hubht hubhgt zhub nabenh* navh*";
const ABOVE_SEA: &str = "asl amsl masl msl nn nhn aod ngf snm msnm sea absolute elevation altitude";
const GROUND: &str = "ground terrain base gelande* boden* sol terreno terraen dem dtm geometry";
const HEIGHT: &str = "heig* ht hgt h hohe hoehe hauteur altura hojde hoejde";
const NAME: &str = "name nom nombre nome navn bezeichnung label title titel etiqueta designation";
const IDENTIFIER: &str =
    "id ident* no nr ndeg num number nummer numero code codigo kennung ref tag";
const TURBINE: &str = "turbine turbines turbina wtg wt wea wka wec anlage* windenergieanlage eolienne \
    aerogenerador aerogerador molle* vindmolle* moelle* point punkt";
const ARTICLES: &str = "wind of the de del da do du l la der";

/// Not even a house's turbine is lower.
pub const LOWEST_HUB_M: f64 = 5.0;

/// Names and positions further to the right are found by their titles only. A table that wide is
/// more often a record of measurements opened by mistake, and should be refused quickly.
const GUESSED_COLUMNS: usize = 50;

/// The columns of a raw layout that matter, counted from 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Columns {
    pub name: Option<usize>,
    /// Easting or longitude.
    pub x: Option<usize>,
    /// Northing or latitude.
    pub y: Option<usize>,
    pub hub_height: Option<usize>,
    /// The height of the measurement above sea level; not the ground.
    pub z: Option<usize>,
}

/// What a title says that its column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Longitude,
    Latitude,
    Easting,
    Northing,
    X,
    Y,
    East,
    North,
    HubHeight,
    /// Of the hub above sea level, in so many words.
    HubAboveSea,
    /// Of the hub above sea level, or of the ground.
    Z,
    /// Such as the air's density there.
    AtTheHub,
    /// Of the hub, the tip or the ground: it does not say.
    Height,
    Name,
    Turbine,
    Identifier,
}

/// The pairs of roles that give a position, the most telling first.
const PAIRS: [(Role, Role); 4] = [
    (Role::Longitude, Role::Latitude),
    (Role::Easting, Role::Northing),
    (Role::X, Role::Y),
    (Role::East, Role::North),
];

impl Role {
    pub fn of(title: &Title) -> Option<Self> {
        let is_turbines = |words| title.is(words, &format!("{TURBINE} {ARTICLES}"));
        let is_hub_height = title.has(HUB_HEIGHT)
            || title.has(HUB)
                && (title.has(HEIGHT) || title.has(ABOVE_SEA) || title.is(HUB, "z m agl"));
        let role = match () {
            () if is_turbines(NAME) || title.is_compound(TURBINE, "name nname navn") => Self::Name,
            () if title.is(TURBINE, ARTICLES) => Self::Turbine,
            () if is_turbines(IDENTIFIER) || title.is_compound(TURBINE, "id no nr nummer") => {
                Self::Identifier
            }
            () if title.has(DERIVED) => return None,
            () if title.has(EASTING) => Self::Easting,
            () if title.has(NORTHING) => Self::Northing,
            () if title.has(LONGITUDE) && !title.has("name") => Self::Longitude,
            () if title.has(LATITUDE) => Self::Latitude,
            () if title.is(EAST, COORDINATE) => Self::East,
            () if title.is(NORTH, COORDINATE) => Self::North,
            // Surveyors call the northing x.
            () if title.has("x y") && title.has("east ost rechts") => Self::Easting,
            () if title.has("x y") && title.has("north nord hoch") => Self::Northing,
            () if title.has("x") => Self::X,
            () if title.has("y") => Self::Y,
            () if is_hub_height && title.has(AT_THE_HUB) && !title.is("heightat", HUB) => {
                Self::AtTheHub
            }
            () if is_hub_height && title.has(ABOVE_SEA) && !title.has("agl ground") => {
                Self::HubAboveSea
            }
            () if is_hub_height => Self::HubHeight,
            () if title.has("z") && title.has("agl") => Self::HubHeight,
            () if title.has(GROUND) => return None,
            () if title.is("z", &format!("{COORDINATE} asl amsl masl msl")) => Self::Z,
            () if title.is(HEIGHT, "m in agl turbine") && !title.has(ABOVE_SEA) => Self::Height,
            () => return None,
        };
        Some(role)
    }

    pub fn is_coordinate(self) -> bool {
        self.is_x() || self.is_y()
    }

    fn is_x(self) -> bool {
        PAIRS.iter().any(|&(x, _)| x == self)
    }

    fn is_y(self) -> bool {
        PAIRS.iter().any(|&(_, y)| y == self)
    }
}

pub fn is_header(titles: &[Title]) -> bool {
    !position_pairs(&titles.iter().map(Role::of).collect::<Vec<_>>()).is_empty()
}

/// The columns of x and y for each way in which the titles give a position, the most telling first.
pub fn position_pairs(roles: &[Option<Role>]) -> Vec<(usize, usize)> {
    let find = |is_wanted: &dyn Fn(Role) -> bool| {
        roles.iter().position(|role| role.is_some_and(is_wanted))
    };
    let matched =
        PAIRS.iter().filter_map(|&(x, y)| find(&|role| role == x).zip(find(&|role| role == y)));
    let matched: Vec<_> = matched.collect();
    if matched.is_empty() {
        Vec::from_iter(find(&Role::is_x).zip(find(&Role::is_y)))
    } else {
        matched
    }
}

/// The titles and cells of a raw layout, to guess from.
pub struct Evidence<'a> {
    pub roles: &'a [Option<Role>],
    /// Empty where a column has none.
    pub titles: &'a [String],
    pub rows: &'a [Vec<String>],
}

impl Evidence<'_> {
    /// `position` gives the columns of x and y where the format fixes them.
    pub fn guess(&self, position: Option<(usize, usize)>) -> Columns {
        let pairs = position_pairs(self.roles);
        let is_filled = |&(x, _): &(usize, usize)| 2 * self.cells(x).count() > self.rows.len();
        let titled = pairs.iter().copied().find(is_filled).or(pairs.first().copied());
        let (x, y) = position.or(titled).or_else(|| self.position_by_values()).unzip();
        let above_sea = self.titled(Role::HubAboveSea).next();
        let z = self.titled(Role::Z).next();
        let hub_height = self.titled(Role::HubHeight).find(|&column| !self.holds_no_hubs(column));
        let hub_height = hub_height.or_else(|| {
            let column = self.hub_height_by_values(x.max(y)?)?;
            (above_sea.or(z).is_none() || self.is_titled_h(column)).then_some(column)
        });
        let z = above_sea.or(z.filter(|&z| hub_height.is_none_or(|hub| self.is_above_sea(z, hub))));
        Columns { name: self.name(&[x, y, hub_height, z]), x, y, hub_height, z }
    }

    /// foxes writes the hub height so. Surveyors write the ground so, but that differs everywhere.
    pub fn is_titled_h(&self, column: usize) -> bool {
        Title::new(&self.titles[column]).is("h", "m")
    }

    /// Whether the column is empty, or has only numbers too small for a hub: zeros, or another
    /// quantity under a misleading title.
    fn holds_no_hubs(&self, column: usize) -> bool {
        let is_tiny =
            |cell: &str| number::decimal(cell).is_some_and(|m| (0.0..LOWEST_HUB_M).contains(&m));
        self.cells(column).all(is_tiny) && !Title::new(&self.titles[column]).has("km")
    }

    /// Beside hub heights, Z is most often the ground. It is the hub if some turbines have no Z, so
    /// that it overrides; or if a column of the ground shows it to be.
    fn is_above_sea(&self, z: usize, hub: usize) -> bool {
        let value = |row: &Vec<String>, column: usize| number::decimal(&row[column]);
        let with_hub = || self.rows.iter().filter(|row| !row[hub].is_empty());
        let makes_up = |ground: usize| {
            with_hub().all(|row| match [z, hub, ground].map(|column| value(row, column)) {
                [Some(z), Some(hub_m), Some(ground_z)] => (z - hub_m - ground_z).abs() < 1.0,
                _ => false,
            })
        };
        let is_ground = |column: &usize| {
            Title::new(&self.titles[*column]).has(&format!("{GROUND} {ABOVE_SEA}"))
        };
        with_hub().any(|row| row[z].is_empty())
            || (0..self.titles.len()).filter(is_ground).any(makes_up)
    }

    fn has_titles(&self) -> bool {
        self.titles.iter().any(|title| !title.is_empty())
    }

    fn titled(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.roles.len()).filter(move |&column| self.roles[column] == Some(role))
    }

    fn guessable(&self) -> Range<usize> {
        0..self.roles.len().min(GUESSED_COLUMNS)
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows
            .iter()
            .filter_map(move |row| row.get(column).map(String::as_str))
            .filter(|cell| !cell.is_empty())
    }

    fn distinct(&self, column: usize) -> usize {
        self.cells(column).collect::<HashSet<_>>().len()
    }

    /// Whether more than half the rows pass, so that one slip is reported and does not mislead.
    fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        2 * self.cells(column).filter(|cell| test(cell)).count() > self.rows.len()
    }

    /// A column that is the same in most rows names the farm or the model, whatever its title.
    fn name(&self, taken: &[Option<usize>]) -> Option<usize> {
        let titled = || {
            [Role::Name, Role::Turbine, Role::Identifier]
                .into_iter()
                .flat_map(|role| self.titled(role))
        };
        let varies = |&column: &usize| 2 * self.distinct(column) > self.rows.len();
        let is_unique = |&column: &usize| self.distinct(column) == self.rows.len();
        let untitled = self.guessable().filter(|&column| {
            let is_text = self.mostly(column, |cell| number::roughly(cell).is_none());
            let counts = column == 0 && self.mostly(column, |cell| cell.parse::<u16>().is_ok());
            // With a digit it is a name that is used twice by mistake; with none it is a status.
            let has_digits = || self.mostly(column, |cell| cell.contains(char::is_numeric));
            let is_own =
                is_unique(&column) || !self.has_titles() && varies(&column) && has_digits();
            let is_date =
                self.mostly(column, |cell| cell.starts_with(char::is_numeric) && cell.len() >= 8);
            (is_text || counts)
                && is_own
                && !is_date
                && !taken.contains(&Some(column))
                && self.roles[column].is_none_or(|role| role == Role::North)
        });
        let repeats = || self.titled(Role::Name).find(|&column| self.distinct(column) > 0);
        // A few turbines with no name do not make a column a worse one.
        let never_repeats = |column: &usize| {
            varies(column) && self.distinct(*column) == self.cells(*column).count()
        };
        let by_title = titled().find(never_repeats).or_else(|| titled().find(varies));
        by_title.or_else(|| untitled.min_by_key(|column| !is_unique(column))).or_else(repeats)
    }

    /// The first two neighbouring columns that look like map coordinates, or else like degrees.
    fn position_by_values(&self) -> Option<(usize, usize)> {
        let is_far = |cell: &str| number::roughly(cell).is_some_and(|value| value.abs() > 1000.0);
        let is_angle = |cell: &str| {
            Degrees::parse(cell).is_some_and(|angle| angle.is_marked || angle.value.fract() != 0.0)
        };
        let pair = |test: &dyn Fn(&str) -> bool| {
            let passes: Vec<bool> =
                self.guessable().map(|column| self.mostly(column, test)).collect();
            passes.windows(2).position(|both| both == [true, true]).map(|first| (first, first + 1))
        };
        pair(&is_far).or_else(|| {
            pair(&is_angle).map(|(a, b)| if self.is_latitude_first(a, b) { (b, a) } else { (a, b) })
        })
    }

    /// By the hemispheres, or else by which order puts the farm on land.
    fn is_latitude_first(&self, first: usize, second: usize) -> bool {
        let angle = |column| self.cells(column).find_map(Degrees::parse);
        let (Some(first), Some(second)) = (angle(first), angle(second)) else { return false };
        let is_habitable =
            |lon_deg, lat_deg| lat_deg > -60.0 && is_land(LonLat { lon_deg, lat_deg });
        match first.axis() {
            Some(axis) => axis == Axis::Latitude,
            None => {
                second.value.abs() > 90.0
                    || is_habitable(second.value, first.value)
                        && !is_habitable(first.value, second.value)
            }
        }
    }

    /// A column with no telling title passes for hub heights if it is the only candidate and holds
    /// a few likely values. The ground's height would differ from turbine to turbine.
    fn hub_height_by_values(&self, last_coordinate: usize) -> Option<usize> {
        let is_likely =
            |cell: &str| number::decimal(cell).is_some_and(|m| (20.0..=250.0).contains(&m));
        let candidates: Vec<usize> = if self.has_titles() {
            self.titled(Role::Height).collect()
        } else {
            (last_coordinate + 1..self.roles.len())
                .filter(|&column| self.mostly(column, is_likely))
                .collect()
        };
        let [column] = candidates[..] else { return None };
        let (values, rows) = (self.distinct(column), self.rows.len());
        let are_few = values <= rows.div_ceil(2).min(4);
        (self.mostly(column, is_likely) && (are_few || self.has_hubs_under_h(column)))
            .then_some(column)
    }

    /// Hubs come in whole or half metres, and repeat or stand beside a rotor's diameter D. The
    /// ground is not surveyed to half metres.
    fn has_hubs_under_h(&self, column: usize) -> bool {
        let heights_m: Vec<f64> = self.cells(column).filter_map(number::decimal).collect();
        let values = distinct(heights_m.iter().copied()).len();
        let repeat = values < heights_m.len() && values <= (heights_m.len() / 4).max(4);
        let has_halves = heights_m.len() > 2 && heights_m.iter().any(|m| m.fract() == 0.5);
        let are_round = heights_m.iter().all(|m| (2.0 * m).fract() == 0.0);
        let has_diameter = self.titles.iter().any(|title| Title::new(title).is("d", "m"));
        self.is_titled_h(column) && (has_diameter || are_round && (repeat || has_halves))
    }
}
