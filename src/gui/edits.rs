//! The edits that take more than setting a field, shared by the map and the panels.

use std::path::Path;

use super::editor::Editor;
use super::role::blank_area;
use super::view::{Compared, Selection, Tab, Tool};
use crate::files::folder_of;
use crate::geometry::Xy;
use crate::project::{
    Alternative, Area, Lidar, Mast, Measurement, OwnPoint, Project, Turbine, Turbines, free_name,
};

/// The height of a new point where there is no other to go by.
const USUAL_HEIGHT_M: f64 = 100.0;

impl Editor<'_> {
    /// Adds a lidar to the chosen system, or to a new one if that is a pair already: a third
    /// lidar must reach every point too, so it could only lower the result.
    pub fn add_lidar(&mut self, place: Xy) {
        let lidars = &mut self.project.lidars;
        let members = |system| lidars.iter().filter(|lidar| lidar.system == system).count();
        let system = (self.view.system..).find(|&system| members(system) < 2).unwrap_or(1);
        let first_of_pair = members(system) == 0;
        lidars.push(Lidar::new(Lidar::free_name(lidars), place, system));
        self.view.select_lidar(lidars.len() - 1);
        self.view.system = system;
        self.view.tool = if first_of_pair { Tool::Lidar } else { Tool::Select };
    }

    pub fn add_point(&mut self, Xy { x, y }: Xy) {
        let computed = self.shown().map_or(&[][..], |shown| shown.analysis.points());
        let own = &mut self.project.measurement.points;
        let name = free_name("M", |name| {
            own.iter().any(|p| p.name == name) || computed.iter().any(|p| p.name == name)
        });
        let height_m = Some(computed.last().map_or(USUAL_HEIGHT_M, |point| point.height_m.round()));
        own.push(OwnPoint {
            name: name.clone(),
            x,
            y,
            height_m,
            z: None,
            turbines: Vec::new(),
            off: false,
            found: false,
        });
        self.view.selection = Some(Selection::Point(name));
    }

    pub fn add_mast(&mut self, Xy { x, y }: Xy) {
        let masts = &mut self.project.measurement.masts;
        let name = free_name("Mast ", |name| masts.iter().any(|mast| mast.name == name));
        masts.push(Mast { name, x, y, radius_m: None });
        (self.view.selection, self.view.tool) =
            (Some(Selection::Mast(masts.len() - 1)), Tool::Select);
    }

    /// Turns the corners drawn so far into an area, if they are enough.
    pub fn finish_drawing(&mut self) {
        let Tool::Draw { kind, closed, mut corners } =
            std::mem::replace(&mut self.view.tool, Tool::Select)
        else {
            return;
        };
        corners.dedup();
        if corners.len() >= if closed { 3 } else { 1 } {
            let (polygon, line) =
                if closed { (Some(corners), None) } else { (None, Some(corners)) };
            let areas = &mut self.project.site.areas;
            areas.push(Area { polygon, line, ..blank_area(kind) });
            self.view.selection = Some(Selection::Area(areas.len() - 1));
        }
    }

    /// A point as the project would hold it, whether it is there already or computed.
    pub fn point(&self, name: &str) -> Option<OwnPoint> {
        let own = self.project.measurement.points.iter().find(|point| point.name == name).cloned();
        own.or_else(|| self.present_points()?.into_iter().find(|point| point.name == name))
    }

    /// The point of that name, to edit: it becomes the user's own, which no search moves. If it is
    /// computed, all the computed points first go into the project, as phase 1 would undo the edit.
    pub fn point_mut(&mut self, name: &str) -> Option<&mut OwnPoint> {
        if !self.project.measurement.points.iter().any(|point| point.name == name) {
            let has_it = |points: &Vec<OwnPoint>| points.iter().any(|point| point.name == name);
            self.project.measurement.points = self.present_points().filter(has_it)?;
            self.project.measurement.automatic = false;
        }
        let point = self.project.measurement.points.iter_mut().find(|point| point.name == name)?;
        point.found = false;
        Some(point)
    }

    /// `None` unless the points shown are those of the project's present settings.
    fn present_points(&self) -> Option<Vec<OwnPoint>> {
        let analysis = &self.shown()?.analysis;
        (analysis.project.measurement == self.project.measurement).then(|| analysis.own_points())
    }

    /// A turbine in the working system.
    pub fn turbine(&self, index: usize) -> Option<&Turbine> {
        if self.holds_turbines() {
            &self.project.turbines.list
        } else {
            &self.shown()?.analysis.layout.turbines
        }
        .get(index)
    }

    /// The turbines, to edit. The layout's file is never written to, so they first move into the project.
    pub fn turbines_mut(&mut self) -> Option<&mut Vec<Turbine>> {
        if !self.holds_turbines() {
            let analysis = &self
                .shown()
                .filter(|shown| shown.analysis.project.turbines == self.project.turbines)?
                .analysis;
            self.project.turbines =
                Turbines { list: analysis.layout.turbines.clone(), ..Turbines::default() };
        }
        Some(&mut self.project.turbines.list)
    }

    fn holds_turbines(&self) -> bool {
        self.project.turbines.file.is_none()
            && self.project.turbines.crs.is_none()
            && self.project.crs.is_some()
    }

    /// Moves something. A height above sea level belonged to the old place, and is dropped.
    pub fn move_to(&mut self, feature: &Selection, Xy { x, y }: Xy) -> Option<()> {
        let analysis = &self.shown()?.analysis;
        let above_ground = |xy, z: Option<f64>| Some(z? - analysis.site.orography.bilinear(xy)?);
        match *feature {
            Selection::Lidar(index) => {
                let lidar = self.project.lidars.get_mut(index)?;
                (lidar.x, lidar.y, lidar.z) = (x, y, None);
            }
            Selection::Point(ref name) => {
                let point = self.point_mut(name)?;
                point.height_m = above_ground(point.xy(), point.z).or(point.height_m);
                (point.x, point.y, point.z) = (x, y, None);
            }
            Selection::Turbine(index) => {
                let turbine = self.turbines_mut()?.get_mut(index)?;
                turbine.hub_height_m =
                    above_ground(turbine.xy(), turbine.z).or(turbine.hub_height_m);
                (turbine.x, turbine.y, turbine.z) = (x, y, None);
            }
            Selection::Mast(index) => {
                let mast = self.project.measurement.masts.get_mut(index)?;
                (mast.x, mast.y) = (x, y);
            }
            Selection::Beam { .. } | Selection::Area(_) => {}
        }
        Some(())
    }

    pub fn delete_selection(&mut self) -> Option<()> {
        fn remove<T>(list: &mut Vec<T>, index: usize) -> Option<T> {
            (index < list.len()).then(|| list.remove(index))
        }
        let gone = match self.view.selection.take()? {
            Selection::Lidar(index) => return remove(&mut self.project.lidars, index).map(drop),
            Selection::Mast(index) => {
                return remove(&mut self.project.measurement.masts, index).map(drop);
            }
            Selection::Area(index) => return remove(&mut self.project.site.areas, index).map(drop),
            Selection::Beam { .. } => return None,
            Selection::Turbine(index) => {
                let turbine = remove(self.turbines_mut()?, index)?;
                let lists =
                    self.project.measurement.points.iter_mut().map(|point| &mut point.turbines);
                lists.for_each(|names| names.retain(|name| *name != turbine.name));
                turbine.name
            }
            Selection::Point(name) => {
                self.point_mut(&name)?;
                self.project.measurement.points.retain(|point| point.name != name);
                name
            }
        };
        self.project.placement.required.retain(|name| *name != gone);
        Some(())
    }

    /// Keeps the design on the map with its points, which a later search may move, and shows it in
    /// the comparison.
    pub fn keep_present_design(&mut self) {
        let Measurement { automatic, points, .. } = &self.project.measurement;
        // Computed points are added to the design by the search that replaces them.
        let points = if *automatic { Vec::new() } else { points.clone() };
        let (name, lidars) = (self.free_design_name(), self.project.lidars.clone());
        self.project.alternatives.push(Alternative { name, lidars, points });
        self.view.compared = Some(Compared::Alternative(self.project.alternatives.len() - 1));
        self.view.show_tab(Tab::Designs);
    }

    pub fn free_design_name(&self) -> String {
        free_name("Design ", |name| self.project.alternatives.iter().any(|kept| kept.name == name))
    }
}

/// Points that were found for the old turbines mean nothing for the new, and go with them.
pub fn replace_layout(project: &mut Project, turbines: Turbines) {
    project.turbines = turbines;
    let Measurement { points, automatic, .. } = &mut project.measurement;
    *automatic |= points.extract_if(.., |point| point.found).count() > 0;
}

/// Points the project at `found` in place of `missing`, and at the other missing files that have
/// moved with it.
pub fn relink(project: &mut Project, missing: &Path, found: &Path) {
    for data in project.paths_mut().into_iter().filter(|data| !data.exists()) {
        let beside = data.strip_prefix(folder_of(missing)).map(|name| folder_of(found).join(name));
        if data == missing {
            *data = found.to_owned();
        } else if let Some(beside) = beside.ok().filter(|beside| beside.exists()) {
            *data = beside;
        }
    }
}
