//! Generates the parser from `grammar/`, and the list of the files in `lib/`.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    // Without this, the loader would write to every page of the tables that hold addresses, at each start.
    if env::var("TARGET")?.ends_with("linux-gnu") {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=grammar");
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(&out_dir).process()?;
    if env::var_os("CARGO_FEATURE_LIVE_LIBRARY").is_none() {
        println!("cargo::rerun-if-changed=lib");
        list_library(&out_dir.join("library.rs"))?;
    }
    Ok(())
}

fn list_library(output: &Path) -> Result<(), Box<dyn Error>> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("lib");
    let (mut folders, mut rows) = (vec![root.clone()], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rb") {
                rows.push((path.strip_prefix(&root)?.display().to_string(), path));
            }
        }
    }
    rows.sort();
    let rows: Vec<_> = rows.iter().map(|(name, path)| format!("({name:?}, include_str!({path:?})),\n")).collect();
    Ok(fs::write(output, format!("&[\n{}]", rows.concat()))?)
}
