//! The signs and lines of a map. Each sign has its own shape, so that none depends on colour.

use super::shape::{INK, Pen, Shape, Spot, WHITE, polar, with_opacity};
use crate::cartography::ink;
use crate::cartography::symbology::Rgba;
use crate::project::AreaKind;

pub const LAYER_OPACITY: f64 = 0.62;

/// A colour of the relief, paled so that lines and names stand out.
pub fn paler([r, g, b, opacity]: Rgba) -> Rgba {
    let [r, g, b] = [r, g, b].map(|channel| channel + (255 - channel) / 4);
    [r, g, b, opacity]
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Turbine,
    Mast,
    Lidar([u8; 3]),
    /// A point while there is no lidar to judge it by.
    Point,
    Measured([u8; 3]),
    Missed,
    /// A point that is switched off.
    Off,
    /// Something that a beam hits.
    Target,
}

impl Sign {
    pub const MEASURED: Self = Self::Measured(ink::MEASURED);
    /// In a legend, or of a design that is only being compared.
    pub const ANY_LIDAR: Self = Self::Lidar([255; 3]);

    /// A point that is measured or missed, or not yet judged.
    pub fn of_point(measured: Option<bool>) -> Self {
        measured
            .map_or(Self::Point, |measured| if measured { Self::MEASURED } else { Self::Missed })
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Turbine => "Turbine",
            Self::Mast => "Mast",
            Self::Lidar(_) => "Lidar",
            Self::Point => "Measurement point",
            Self::Measured(_) => "Measured point",
            Self::Missed => "Missed point",
            Self::Off => "Point switched off",
            Self::Target => "Hard target",
        }
    }

    /// How far it reaches from its place.
    pub fn radius(self) -> f64 {
        match self {
            Self::Turbine | Self::Mast | Self::Off => 4.0,
            Self::Point | Self::Measured(_) | Self::Missed | Self::Target => 6.5,
            Self::Lidar(_) => 12.0,
        }
    }

    /// The size of the name beside it.
    pub fn text_size(self) -> f64 {
        match self {
            Self::Turbine | Self::Off => 11.0,
            Self::Mast | Self::Target => 12.0,
            Self::Point | Self::Measured(_) | Self::Missed => 14.0,
            Self::Lidar(_) => 17.0,
        }
    }

    pub fn shapes(self, centre: Spot) -> Vec<Shape> {
        let radius = self.radius();
        let opaque = |colour| with_opacity(colour, 1.0);
        let circle = |fill, rim| Shape::Circle { centre, radius, fill, rim: Some(rim) };
        let polygon = |angles_deg: &[f64], radius, fill, rim| Shape::Polygon {
            corners: angles_deg.iter().map(|&deg| polar(centre, radius, deg)).collect(),
            fill,
            rim: Some(rim),
        };
        let (dark, light) = (Pen::new(INK, 1.4), Pen::new(WHITE, 1.5));
        vec![match self {
            Self::Turbine => circle(opaque(ink::TURBINE), dark),
            Self::Mast => polygon(&[45.0, 135.0, 225.0, 315.0], 6.5, INK, light),
            Self::Lidar(colour) => polygon(&[0.0, 120.0, 240.0], radius, opaque(colour), dark),
            Self::Point => circle(opaque(ink::POINT), light),
            Self::Measured(colour) => circle(opaque(colour), light),
            Self::Missed => polygon(&[0.0, 90.0, 180.0, 270.0], 8.2, opaque(ink::MISSED), light),
            Self::Off => circle([150, 150, 150, 255], light),
            Self::Target => return cross(centre, radius),
        }]
    }
}

fn cross(centre: Spot, radius: f64) -> Vec<Shape> {
    let bar = |pen, deg: f64| Shape::Path {
        spots: vec![polar(centre, radius, deg), polar(centre, radius, deg + 180.0)],
        pen,
    };
    let pens = [Pen::new(WHITE, 5.5), Pen::new(with_opacity(ink::TARGET, 1.0), 2.8)];
    pens.into_iter().flat_map(|pen| [bar(pen, 45.0), bar(pen, 135.0)]).collect()
}

/// The ground that a point or a mast represents, in the colour of its `sign`.
pub fn disc(centre: Spot, radius: f64, sign: Sign) -> Shape {
    let colour = match sign {
        Sign::Measured(colour) => colour,
        Sign::Missed => ink::MISSED,
        _ => ink::POINT,
    };
    let rim = Some(Pen::new(with_opacity(colour, 0.85), 1.2));
    Shape::Circle { centre, radius, fill: with_opacity(colour, 0.09), rim }
}

pub fn disc_title(radius_m: f64) -> String {
    format!("Within {radius_m} m of a point")
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Line {
    Beam([u8; 3]),
    /// A beam that does not reach its point.
    FailedBeam([u8; 3]),
    Range([u8; 3]),
    /// The edge of a lidar's room to move.
    Room([u8; 3]),
    Trajectory,
    Area(AreaKind),
    Access,
    Contour,
}

impl Line {
    /// From the bottom up. The lidars' colours are light, so their lines lie on a darker one.
    pub fn pens(self) -> Vec<Pen> {
        let pen = |colour, width| Pen::new(with_opacity(colour, 1.0), width);
        let cased = |colour, width: f64| {
            [Pen::new([INK[0], INK[1], INK[2], 80], width + 1.1), pen(colour, width)]
        };
        match self {
            Self::Beam(colour) => cased(colour, 1.7).into(),
            Self::FailedBeam(colour) => cased(colour, 1.7).map(|pen| pen.dashed(4.0)).into(),
            Self::Range(colour) => cased(colour, 1.0).map(|pen| pen.dashed(7.0)).into(),
            Self::Room(colour) => vec![pen(colour.map(|channel| channel / 2), 1.2)],
            Self::Trajectory => vec![pen(ink::TRAJECTORY, 1.4).dashed(5.0)],
            Self::Area(kind) => {
                vec![Pen::new([255, 255, 255, 170], 3.2), pen(ink::area(kind), 1.8)]
            }
            Self::Access => vec![pen([122, 112, 104], 1.3)],
            Self::Contour => vec![Pen::new([138, 111, 77, 128], 0.65)],
        }
    }
}
