//! `cpt place`: what it writes into a project, and what it leaves alone.

use serde_json::Value;

use crate::sandbox::{LIDARS, Sandbox};

const MOVING: &str = "# Mine.\nsite.resolution = 100\nlimits.range = 1500 # short\nmeasurement.radius = 250\n\
                      placement = { move_points = true, tolerance = 100 }\n";

/// All that a plan says of its points and its systems.
fn design(sandbox: &Sandbox, folder: &str) -> [Value; 2] {
    sandbox.cpt(&format!("plan p.toml --out {folder}")).succeeds();
    let plan = sandbox.json(&format!("{folder}/plan.json"));
    assert!(!plan["systems"][0]["trajectory"].as_array().unwrap().is_empty());
    [plan["points"].clone(), plan["systems"].clone()]
}

#[test]
fn the_placed_project_keeps_its_comments_and_plans_as_the_search_promised() {
    let sandbox = Sandbox::with_plain(MOVING);
    let promised = design(&sandbox, "before");
    let said = sandbox.cpt("place p.toml").succeeds().stdout;
    assert!(said.contains("2 of 2 turbines") && said.contains("Wrote the design"), "{said}");
    let text = sandbox.read("p.toml");
    assert!(
        ["# Mine.", "# short", "ws2", "found = true"].iter().all(|part| text.contains(part)),
        "{text}"
    );
    assert_eq!(design(&sandbox, "after"), promised);

    assert!(sandbox.cpt("place p.toml").succeeds().stdout.contains("is unchanged"));
    assert_eq!(sandbox.read("p.toml"), text);
}

#[test]
fn given_lidars_stay_and_get_points_only_if_those_may_move() {
    // From `south`, the point between the two turbines is 1309 m away.
    let settings = "site.resolution = 100\nlimits.range = 1290\nmeasurement.radius = 250\n";
    let sandbox = Sandbox::with_plain(&format!("{settings}{LIDARS}"));
    let text = sandbox.read("p.toml");
    assert!(sandbox.cpt("place p.toml").succeeds().stdout.contains("0 of 2 turbines"));
    assert_eq!(sandbox.read("p.toml"), text);

    let sandbox = Sandbox::with_plain(&format!("{settings}placement.move_points = true\n{LIDARS}"));
    assert!(sandbox.cpt("place p.toml").succeeds().stdout.contains("2 of 2 turbines"));
    assert!(sandbox.read("p.toml").contains(LIDARS));
}

#[test]
fn where_nothing_can_be_measured_nothing_is_written_and_what_if_names_the_limit() {
    let sandbox = Sandbox::with_plain("site.resolution = 100\nlimits.range = 800\n");
    let text = sandbox.read("p.toml");
    assert!(sandbox.cpt("place p.toml").succeeds().stderr.contains("No pair of places"));
    let said = sandbox.cpt("place p.toml --what-if").succeeds().stdout;
    assert!(said.contains("+2 turbines with a range of 1300 m (limits.range)"), "{said}");
    assert_eq!(sandbox.read("p.toml"), text);
}
