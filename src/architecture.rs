//! Holds the source to the order of modules in docs/architecture.md.

use std::fs;
use std::path::Path;

/// The product's code under `path`: no test files, and each file up to its tests.
fn product_code(path: &Path) -> String {
    if path.file_stem().is_some_and(|stem| stem.to_string_lossy().contains("test")) {
        String::new()
    } else if path.is_dir() {
        fs::read_dir(path).unwrap().map(|entry| product_code(&entry.unwrap().path())).collect()
    } else {
        fs::read_to_string(path).unwrap().split("\nmod tests {").next().unwrap().to_owned()
    }
}

#[test]
fn each_module_uses_only_those_above_it() {
    let rows = include_str!("../docs/architecture.md").split("\n## ").next().unwrap().lines();
    let cells = rows.filter_map(|row| row.strip_prefix("| ")?.split(" | ").next());
    let modules: Vec<&str> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    assert!(modules.contains(&"geometry") && modules.contains(&"gui"));

    for (rank, module) in modules.iter().enumerate() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module);
        let code =
            product_code(&if folder.is_dir() { folder } else { folder.with_extension("rs") });
        for later in &modules[rank + 1..] {
            assert!(!code.contains(&format!("crate::{later}::")), "{module} uses {later}");
        }
        assert!(*module == "gui" || !code.contains("egui::"), "{module} knows egui");
        assert!(*module == "cli" || !code.contains("println!"), "{module} prints");
    }
}
