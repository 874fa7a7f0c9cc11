//! Every setting that the plan follows from, and the data that it used.
//!
//! Files appear by name only, and a tile address not at all, as it may hold a key.

use maud::{Markup, html};

use crate::export::html::HtmlTable;
use crate::export::text::{printable, rounded};
use crate::plan::Analysis;
use crate::project::{AreaKind, ClassRule, Metadata, Project, Section, Value};
use crate::site::DataSource;
use crate::words::counted;

/// A label and its value.
type Row = (&'static str, String);

pub fn section(analysis: &Analysis) -> Markup {
    let project = &*analysis.project;
    let instrument = project.instrument.written_out(project.limits.range_m);
    let laser = instrument.laser.as_ref().map(rows).unwrap_or_default();
    let masts: Vec<&str> =
        project.measurement.masts.iter().map(|mast| mast.name.as_str()).collect();
    let masts = vec![("Existing masts", masts.join(", "))];
    let groups = [
        ("Points", vec![rows(&project.turbines), rows(&project.measurement), masts]),
        ("Search", vec![rows(&project.placement), rows(&project.trajectory)]),
        ("Site", vec![rows(&project.site), site_facts(analysis)]),
        ("Limits", vec![rows(&project.limits)]),
        ("Instrument", vec![rows(&instrument), laser]),
        ("Wind", vec![rows(&project.wind)]),
        ("Standard uncertainties", vec![rows(&project.uncertainty)]),
    ];
    html! {
        h2 { "Settings" }
        div.settings {
            @for (title, rows) in groups {
                section {
                    h3 { (title) }
                    table {
                        @for (label, value) in rows.iter().flatten().filter(|(_, value)| !value.is_empty()) {
                            tr { td { (label) } td { (printable(value)) } }
                        }
                    }
                }
            }
        }
    }
}

pub fn credits(metadata: &Metadata, sources: &[DataSource]) -> Markup {
    let sources = HtmlTable::of(sources)
        .text("Use", |source| source.role.replace('_', " "))
        .text("Data", |source| &source.name)
        .text("Tiles", |source| source.tiles.join(", "))
        .text("Credit", |source| source.credit.as_deref().unwrap_or_default());

    let people = [
        (Metadata::CONTRIBUTOR.label, &metadata.contributor),
        (Metadata::FUNDING.label, &metadata.funding),
        (Metadata::RIGHTS.label, &metadata.rights),
    ];
    html! {
        h2 { "Data and credits" }
        (sources)
        @for (label, words) in people.iter().filter(|(_, words)| !words.is_empty()) {
            p { b { (label) ". " } (printable(words)) }
        }
        p.note {
            "Planned with cpt " (env!("CARGO_PKG_VERSION")) ". The published methods that it is \
            compared with are those of Vasiljević, Vignaroli, Bechmann and Wagner's workflow for \
            scanning lidar campaigns."
        }
    }
}

/// A limit that is off is worth a row. A file or a name that is left out is not.
fn rows(section: &impl Section) -> Vec<Row> {
    const LONGEST: usize = 200;
    let rows = section.settings().into_iter().map(|(setting, value)| {
        let words = match (value, setting.quantity) {
            (Value::Number(number), quantity) => {
                format!(
                    "{}{}",
                    rounded(number, 6),
                    quantity.map(|it| it.suffix()).unwrap_or_default()
                )
            }
            (Value::Words(words), _) if words.chars().count() > LONGEST => {
                words.chars().take(LONGEST).chain(['…']).collect()
            }
            (Value::Words(words), _) => words,
            (Value::NotSet, Some(_)) => "not set".into(),
            (Value::NotSet, None) => String::new(),
        };
        (setting.label, words)
    });
    rows.collect()
}

fn site_facts(analysis: &Analysis) -> Vec<Row> {
    let (site, grid) = (&analysis.project.site, analysis.site.grid());
    let rule = |rule: &ClassRule| {
        let height = rule.height_m.map(|height_m| format!(" {height_m} m high"));
        let exclusion = rule.excluded.map(|is| if is { " excluded" } else { " allowed" });
        format!("{}{}{}", rule.code, height.unwrap_or_default(), exclusion.unwrap_or_default())
    };
    let areas = AreaKind::ALL.into_iter().filter_map(|kind| {
        let count = analysis.site.areas.iter().filter(|(its, _)| *its == kind).count();
        (count > 0).then(|| counted(count, &kind.title().to_lowercase()))
    });
    vec![
        (Project::CRS.label, analysis.site.crs.to_string()),
        ("Mesh", format!("{} × {} cells", grid.columns, grid.rows)),
        ("Land cover classes", site.classes.iter().map(rule).collect::<Vec<_>>().join("; ")),
        ("Your own areas", areas.collect::<Vec<_>>().join(", ")),
    ]
}
