//! The code map in docs/architecture.md is true, and no files of the engine or the feeds import in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");
const THREATS: [&str; 3] = ["src/position", "src/ship", "src/iceberg"];

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(Path::new(PROJECT).join(path)).unwrap()
}

/// The folders of the crates that this folder's crate depends on.
fn dependencies(folder: &str) -> Vec<String> {
    let manifest = if folder == "src/program" {
        read("Cargo.toml")
    } else {
        read(format!("{folder}/Cargo.toml"))
    };
    let manifest: toml::Table = manifest.parse().unwrap();
    let names = manifest["dependencies"].as_table().unwrap().keys();
    let folder =
        |name: &str| if name == "simulators" { name.into() } else { format!("src/{name}") };
    names.filter_map(|name| name.strip_prefix("leadtime-")).map(folder).collect()
}

#[test]
fn every_crate_is_on_the_code_map_and_depends_only_on_those_below_it() {
    let map = read("docs/architecture.md");
    let folders: Vec<&str> =
        map.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    for entry in std::fs::read_dir(Path::new(PROJECT).join("src")).unwrap() {
        let folder = format!("src/{}", entry.unwrap().file_name().display());
        assert!(folders.contains(&folder.as_str()), "{folder} is not on the map");
    }
    for (row, folder) in folders.iter().enumerate() {
        for dependency in dependencies(folder) {
            assert!(
                folders[row + 1..].contains(&dependency.as_str()),
                "{folder} depends on {dependency}"
            );
            let between_threats =
                THREATS.contains(folder) && THREATS.contains(&dependency.as_str());
            assert!(!between_threats, "{folder} depends on {dependency}");
        }
    }
}

/// Each module's path within its crate, with its code.
fn modules(folder: PathBuf, path: &[String], found: &mut BTreeMap<Vec<String>, String>) {
    for file in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_parent = name == "mod" || name == "lib";
        let own =
            if is_parent { path.to_vec() } else { [path, std::slice::from_ref(&name)].concat() };
        if file.is_dir() && name != "tests" {
            modules(file, &own, found);
        } else if file.extension().is_some_and(|extension| extension == "rs") {
            found.insert(own, read(file).split("#[cfg(test)]").next().unwrap().into());
        }
    }
}

/// The modules that this one imports from. An import through a parent counts as one from the parent,
/// which in turn imports from all its children.
fn imports(module: &[String], all: &BTreeMap<Vec<String>, String>) -> BTreeSet<Vec<String>> {
    let mut found: BTreeSet<_> = all
        .keys()
        .filter(|other| other.split_last().is_some_and(|(_, parent)| parent == module))
        .cloned()
        .collect();
    for statement in all[module].split("use ").skip(1).filter_map(|rest| rest.split(';').next()) {
        let (start, ends) =
            statement.split_once("::{").or(statement.rsplit_once("::")).unwrap_or_default();
        for end in
            ends.trim_end_matches('}').split(',').map(str::trim).filter(|end| !end.is_empty())
        {
            let mut parts = start.split("::").chain([end]);
            let mut target = match parts.next() {
                Some("crate") => Vec::new(),
                Some("super") => module[..module.len() - 1].to_vec(),
                _ => continue,
            };
            target.extend(parts.map(String::from));
            while !all.contains_key(&target) {
                target.pop();
            }
            found.insert(target);
        }
    }
    found
}

#[test]
fn no_files_of_the_engine_or_the_feeds_import_in_a_circle() {
    for folder in ["src/engine", "src/feed"] {
        let mut all = BTreeMap::new();
        modules(Path::new(PROJECT).join(folder), &[], &mut all);
        let mut left: BTreeMap<_, _> =
            all.keys().map(|module| (module.clone(), imports(module, &all))).collect();
        assert!(left.len() > 20, "{folder} was not read");
        while let Some(leaf) = left
            .keys()
            .find(|module| left[*module].iter().all(|import| !left.contains_key(import)))
            .cloned()
        {
            left.remove(&leaf);
        }
        assert!(
            left.is_empty(),
            "{folder}: these are in a circle, or import from one: {:?}",
            left.keys()
        );
    }
}
