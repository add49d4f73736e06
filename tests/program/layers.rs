//! The code map in docs/architecture.md is true: every folder is on it, and imports point down it.

use std::path::{Path, PathBuf};

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let below = |path: PathBuf| if path.is_dir() { rust_files(&path) } else { vec![path] };
    entries
        .flat_map(below)
        .filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
        .collect()
}

#[test]
fn imports_point_down_the_code_map() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let map = std::fs::read_to_string(project.join("docs/architecture.md")).unwrap();
    let folders: Vec<&str> =
        map.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    let name = |folder: &str| folder.trim_start_matches("src/").to_owned();

    let declared = std::fs::read_to_string(project.join("src/lib.rs")).unwrap();
    assert_eq!(declared.matches("pub mod ").count(), folders.len());
    for (depth, folder) in folders.iter().enumerate() {
        for file in rust_files(&project.join(folder)) {
            let code = std::fs::read_to_string(&file).unwrap();
            for above in folders[..depth].iter().map(|folder| name(folder)) {
                assert!(
                    !code.contains(&format!("crate::{above}::")),
                    "{} imports {above}",
                    file.display()
                );
            }
        }
    }
}
