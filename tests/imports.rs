//! Imports point one way: between the layers, and between the core classes.

use std::path::Path;

/// A module may import from those before it. Those that share a row may not import from each other.
const LAYERS: &[&[&str]] = &[
    &["value", "platform"],
    &["text"],
    &["heap"],
    &["object"],
    &["syntax"],
    &["eval"],
    &["corelib"],
    &["inspection"],
    &["stdlib"],
    &["host"],
    &["repl"],
    &["cli"],
];

type Module = Vec<String>;

fn layer_of(name: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&name))
}

/// The core classes, in the order in which `corelib::install` installs them.
fn core_classes() -> Vec<&'static str> {
    include_str!("../src/corelib/mod.rs")
        .lines()
        .filter_map(|line| line.trim().strip_suffix("::install(vm);"))
        .collect()
}

fn module_of(path: &str) -> Module {
    let path = path.trim_end_matches(".rs").trim_end_matches("/mod");
    path.split('/').map(|name| if name == "struct" { "r#struct" } else { name }.to_owned()).collect()
}

/// Each path in a tree such as `a::{b, c::{d, e}}`, which ends at the first character that can't be in one.
fn paths_in(tree: &str, prefix: &[String], paths: &mut Vec<Module>) -> usize {
    let length = tree.find(|char: char| !char.is_alphanumeric() && !"_:#".contains(char)).unwrap_or(tree.len());
    let names = tree[..length].split("::").filter(|name| !name.is_empty()).map(str::to_owned);
    let path: Module = prefix.iter().cloned().chain(names).collect();
    if !tree[..length].ends_with("::") || !tree[length..].starts_with('{') {
        paths.push(path);
        return length;
    }
    let mut at = length + 1;
    while !tree[at..].starts_with('}') {
        at += if tree[at..].starts_with(char::is_alphabetic) { paths_in(&tree[at..], &path, paths) } else { 1 };
    }
    at + 1
}

/// What the file imports through `crate` and `super`, as paths from the crate's root. Its inline modules
/// and comments are left out.
fn imports(module: &[String], text: &str) -> Vec<Module> {
    let inline_modules = ["#[cfg(test)]\nmod tests {", "pub mod prelude {"];
    let code = inline_modules.iter().fold(text, |text, start| text.split(start).next().unwrap_or(text));
    let code: String = code.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("//")).collect();
    let mut paths = Vec::new();
    for (at, _) in code.match_indices("crate::") {
        paths_in(&code[at + "crate".len()..], &[], &mut paths);
    }
    for (at, _) in code.match_indices("super::").filter(|&(at, _)| !code[..at].ends_with("super::")) {
        let rest = code[at..].trim_start_matches("super::");
        let levels = (code[at..].len() - rest.len()) / "super::".len();
        paths_in(&format!("::{rest}"), &module[..module.len().saturating_sub(levels)], &mut paths);
    }
    paths
}

fn is_allowed(from: &[String], to: &[String]) -> bool {
    let class_rank = |name: &String| core_classes().iter().position(|class| class == name);
    match (from, to) {
        ([from, class, ..], [to, other, ..]) if from == "corelib" && to == "corelib" => {
            class_rank(other).is_some_and(|rank| Some(rank) <= class_rank(class))
        }
        ([from, ..], [to, ..]) => from == to || layer_of(to).is_some_and(|layer| Some(layer) < layer_of(from)),
        _ => true,
    }
}

fn wrong_imports(path: &str, text: &str) -> Vec<String> {
    let module = module_of(path);
    let wrong = imports(&module, text).into_iter().filter(|import| !is_allowed(&module, import));
    wrong.map(|import| format!("{path} imports {}", import.join("::"))).collect()
}

fn check_folder(folder: &Path, root: &Path, faults: &mut Vec<String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.strip_prefix(root).unwrap().to_str().unwrap();
        if path.is_dir() {
            check_folder(&path, root, faults);
        } else if name.ends_with(".rs") && name != "lib.rs" && !name.ends_with("tests.rs") {
            faults.extend(wrong_imports(name, &std::fs::read_to_string(&path).unwrap()));
        }
    }
}

#[test]
fn imports_point_one_way() {
    let (root, mut faults) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new());
    check_folder(&root, &root, &mut faults);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_wrong_arrow_is_found() {
    let wrong = [
        ("platform/signal.rs", "use crate::heap::Heap;"),
        ("corelib/array/mod.rs", "use crate::{eval::Vm, stdlib::json};"),
        ("corelib/support/sort.rs", "fn f() { super::super::array::install() }"),
        ("corelib/enumerable.rs", "use crate::corelib::{support::sum, array};"),
    ];
    for (path, text) in wrong {
        assert_eq!(wrong_imports(path, text).len(), 1, "{path}");
    }
    assert!(wrong_imports("corelib/array/edit.rs", "use super::access; use crate::corelib::support::sort;").is_empty());
}
