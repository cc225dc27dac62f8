//! The shape of the source: imports point one way, and a `mod.rs` only declares and documents.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Each may import only from those before it. The learner runs programs as any host does, so it comes after `api`.
const LAYERS: &str = "error base options symbol report syntax program compile store join problem cdcl engine propagate \
                      local ground branch search tasks session api learn capi";

/// The text of each file up to its unit tests, without comments, by its path below `src`.
fn sources() -> BTreeMap<PathBuf, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut todo, mut sources) = (vec![root.clone()], BTreeMap::new());
    while let Some(path) = todo.pop() {
        if path.is_dir() {
            todo.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let text = fs::read_to_string(&path).unwrap().replace('\r', "");
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code: Vec<_> = code.filter(|line| !line.trim_start().starts_with("//")).collect();
            sources.insert(path.strip_prefix(&root).unwrap().to_owned(), code.join("\n"));
        }
    }
    assert!(sources.len() > 100);
    sources
}

/// The paths of lower-case names that follow a prefix such as `crate::`.
fn paths<'a>(code: &'a str, prefix: &'a str) -> impl Iterator<Item = PathBuf> + 'a {
    code.split(prefix).skip(1).map(|rest| {
        let path = rest.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':').next().unwrap();
        path.split("::").take_while(|name| name.starts_with(|c: char| c.is_lowercase())).collect()
    })
}

fn layer(path: &Path) -> Option<usize> {
    let top = Path::new(path.iter().next()?).file_stem()?;
    LAYERS.split(' ').position(|layer| top == layer)
}

#[test]
fn layers_import_only_from_those_before_them() {
    for (file, code) in sources().iter().filter(|(file, _)| !file.starts_with("bin") && !file.ends_with("lib.rs")) {
        let own = layer(file).unwrap_or_else(|| panic!("{file:?} is in no layer"));
        for path in paths(code, "crate::") {
            // Only the learner and the C API are clients of the crate's root.
            let imported = layer(&path).or(layer(Path::new("learn"))).unwrap();
            assert!(imported <= own, "{file:?} imports crate::{path:?}");
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let sources = sources();
    let file_of =
        |path: PathBuf| path.ancestors().map(|path| path.with_extension("rs")).find(|file| sources.contains_key(file));
    let mut imports: BTreeMap<&PathBuf, BTreeSet<PathBuf>> = BTreeMap::new();
    for (file, code) in &sources {
        let root = Path::new(if file.starts_with("bin") { "bin/hunch" } else { "" });
        let siblings = paths(code, "super::").map(|path| file.with_file_name(path));
        let others = paths(code, "crate::").map(|path| root.join(path));
        imports.insert(file, siblings.chain(others).filter_map(file_of).filter(|other| other != file).collect());
    }
    // Takes away the files that import none of the rest, and those that none of the rest imports.
    loop {
        let rest = imports.clone();
        imports.retain(|&file, imported| {
            imported.iter().any(|other| rest.contains_key(other)) && rest.values().any(|others| others.contains(file))
        });
        if imports.len() == rest.len() {
            break assert!(rest.is_empty(), "a circle among {:?}", rest.keys());
        }
    }
}

#[test]
fn a_mod_file_only_declares() {
    for (file, code) in sources().iter().filter(|(file, _)| file.ends_with("mod.rs")) {
        for keyword in ["fn ", "struct ", "enum ", "impl ", "impl<", "const ", "static ", "trait "] {
            assert!(!code.contains(keyword), "{file:?} has `{keyword}`");
        }
    }
}
