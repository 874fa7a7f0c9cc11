//! A table of a GeoPackage, described column by column.

use gdal::Dataset;
use gdal::spatial_ref::SpatialRef;
use gdal::vector::{
    Feature, FieldValue, Geometry, LayerAccess, LayerOptions, OGRFieldType, OGRwkbGeometryType,
};

use crate::export::text::printable;
use crate::geometry::Xyz;

pub type Gdal<T> = gdal::errors::Result<T>;

fn shape(kind: OGRwkbGeometryType::Type, positions: &[Xyz]) -> Gdal<Geometry> {
    let mut geometry = Geometry::empty(kind)?;
    positions.iter().for_each(|at| geometry.add_point((at.x, at.y, at.z)));
    Ok(geometry)
}

pub struct FeatureTable {
    name: &'static str,
    kind: OGRwkbGeometryType::Type,
    shapes: Vec<Geometry>,
    fields: Vec<(&'static str, OGRFieldType::Type)>,
    /// For each field, a value for each shape.
    columns: Vec<Vec<Option<FieldValue>>>,
}

impl FeatureTable {
    pub fn write(self, dataset: &mut Dataset, srs: &SpatialRef) -> Gdal<()> {
        let options = Some(&["SPATIAL_INDEX=NO"][..]);
        let (name, ty, srs) = (self.name, self.kind, Some(srs));
        let layer = dataset.create_layer(LayerOptions { name, srs, ty, options })?;
        layer.create_defn_fields(&self.fields)?;
        for (row, shape) in self.shapes.into_iter().enumerate() {
            let mut feature = Feature::new(layer.defn())?;
            feature.set_geometry(shape)?;
            for (field, column) in self.columns.iter().enumerate() {
                if let Some(value) = &column[row] {
                    feature.set_field(field, value)?;
                }
            }
            feature.create(&layer)?;
        }
        Ok(())
    }
}

/// Makes a table with a feature for each item, column by column.
pub struct Builder<'a, T> {
    items: &'a [T],
    pub table: FeatureTable,
}

impl<'a, T> Builder<'a, T> {
    pub fn new(
        name: &'static str,
        kind: OGRwkbGeometryType::Type,
        items: &'a [T],
        shape: impl Fn(&T) -> Gdal<Geometry>,
    ) -> Gdal<Self> {
        let shapes = items.iter().map(shape).collect::<Gdal<_>>()?;
        Ok(Self {
            items,
            table: FeatureTable { name, kind, shapes, fields: vec![], columns: vec![] },
        })
    }

    pub fn points(name: &'static str, items: &'a [T], at: impl Fn(&T) -> Xyz) -> Gdal<Self> {
        let kind = OGRwkbGeometryType::wkbPoint25D;
        Self::new(name, kind, items, |item| shape(kind, &[at(item)]))
    }

    pub fn lines(name: &'static str, items: &'a [T], ends: impl Fn(&T) -> [Xyz; 2]) -> Gdal<Self> {
        let kind = OGRwkbGeometryType::wkbLineString25D;
        Self::new(name, kind, items, |item| shape(kind, &ends(item)))
    }

    pub fn text(self, name: &'static str, value: impl Fn(&T) -> Option<String>) -> Self {
        let value = |item: &T| Some(FieldValue::StringValue(printable(&value(item)?)));
        self.column(name, OGRFieldType::OFTString, value)
    }

    pub fn real(self, name: &'static str, value: impl Fn(&T) -> Option<f64>) -> Self {
        self.column(name, OGRFieldType::OFTReal, |item| value(item).map(FieldValue::RealValue))
    }

    pub fn whole(self, name: &'static str, value: impl Fn(&T) -> Option<u64>) -> Self {
        let value = |item: &T| Some(FieldValue::Integer64Value(value(item)? as i64));
        self.column(name, OGRFieldType::OFTInteger64, value)
    }

    fn column(
        mut self,
        name: &'static str,
        kind: OGRFieldType::Type,
        value: impl Fn(&T) -> Option<FieldValue>,
    ) -> Self {
        self.table.fields.push((name, kind));
        self.table.columns.push(self.items.iter().map(value).collect());
        self
    }
}
