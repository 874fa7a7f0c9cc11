//! Whether a land cover's values fit the legend that it is read with.

use super::kernels::Majority;
use super::legend::{self, LandKind};
use super::share_in_words;
use crate::project::{self, Choice, Legend};

/// Warnings about the codes `present`, each given with its number of cells.
pub fn doubts_about_codes(
    present: &[(u16, usize)],
    cells: usize,
    legend: Legend,
    legend_is_assumed: bool,
    settings: &project::Site,
) -> Vec<String> {
    let mut warnings = Vec::new();
    let title = legend::title(legend);
    let classified: usize = present.iter().map(|(_, count)| count).sum();
    if classified < cells {
        warnings.push(format!(
            "the land cover has no data in {} of the mesh, which counts as open ground",
            share_in_words(cells - classified, cells)
        ));
    }
    let has_rule = |code| settings.classes.iter().any(|rule| rule.code == code);
    let strangers: Vec<_> = present
        .iter()
        .filter(|&&(code, _)| legend::kind_of(legend, code).is_none() && !has_rule(code))
        .collect();
    let strange: usize = strangers.iter().map(|(_, count)| count).sum();
    if strange > 0 {
        let mut examples: Vec<String> =
            (strangers.iter().take(6))
                .map(|(code, _)| {
                    if *code == Majority::NOT_A_CODE {
                        "fractions".into()
                    } else {
                        code.to_string()
                    }
                })
                .collect();
        examples.extend((strangers.len() > 6).then(|| "…".into()));
        let cure = if 2 * strange > classified {
            "the file does not fit this legend, so check site.legend"
        } else {
            "check site.legend, or give them rules in site.classes"
        };
        warnings.push(format!(
            "{} of the mesh ({strange} cells) has land cover values unknown to the {title} legend ({}), which get no canopy and are not excluded; {cure}",
            share_in_words(strange, cells),
            examples.join(", ")
        ));
    }
    warnings.extend(rival_legend(present, strange, legend, legend_is_assumed));
    for rule in &settings.classes {
        if legend::kind_of(legend, rule.code).is_none()
            && present.iter().all(|&(code, _)| code != rule.code)
        {
            warnings.push(format!(
                "the rule for class {} in site.classes has no effect: {title} has no such class",
                rule.code
            ));
        }
    }
    warnings
}

/// The legends share values, so a file can fit the wrong one in part, or even wholly.
fn rival_legend(
    present: &[(u16, usize)],
    strange: usize,
    legend: Legend,
    legend_is_assumed: bool,
) -> Option<String> {
    let strange_to = |other| -> usize {
        let is_strange =
            |code| legend::kind_of(other, code).is_none() && !legend::means_no_data(other, code);
        present.iter().filter(|&&(code, _)| is_strange(code)).map(|(_, count)| count).sum()
    };
    let others = Legend::OPTIONS.iter().filter(|&&(other, _)| other != legend);
    let fewest = others.clone().map(|&(other, _)| strange_to(other)).min()?;
    let best = others.filter(|&&(other, _)| strange_to(other) == fewest);
    let names = |legends: Vec<&(Legend, &str)>| {
        legends.iter().map(|(_, title)| *title).collect::<Vec<_>>().join(" or ")
    };
    let title = legend::title(legend);
    if fewest < strange {
        return Some(format!(
            "the land cover is read as {title}, but its values fit {} better, so forest and water may be wrong; set site.legend",
            names(best.collect())
        ));
    }
    let has_forest = |other| {
        present.iter().any(|&(code, _)| legend::kind_of(other, code) == Some(LandKind::Forest))
    };
    let hiding: Vec<_> = best.filter(|&&(other, _)| has_forest(other)).collect();
    (legend_is_assumed && fewest == 0 && !hiding.is_empty()).then(|| {
        format!(
            "the land cover is read as {title}, but its values also fit {}, where they include forest; set site.legend",
            names(hiding)
        )
    })
}
