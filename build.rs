//! Generates the parser from `grammar/`, and the list and the outline of the files in `lib/`.

#[path = "src/eval/loading/outline.rs"]
mod outline;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    if env::var("TARGET")?.ends_with("linux-gnu") {
        arrange_executable()?;
    }
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=grammar");
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(&out_dir).process()?;
    if env::var_os("CARGO_FEATURE_LIVE_LIBRARY").is_none() {
        println!("cargo::rerun-if-changed=lib");
        list_library(&out_dir)?;
    }
    Ok(())
}

fn arrange_executable() -> Result<(), Box<dyn Error>> {
    // Without this, the loader would write to every page of the tables that hold addresses, at each start.
    println!("cargo::rustc-link-arg-bins=-no-pie");
    // The default linkers understand the layout, but gold and mold don't.
    let has_other_linker = ["RUSTC_LINKER", "MOLD_PATH"].iter().any(|name| env::var_os(name).is_some())
        || env::var("CARGO_ENCODED_RUSTFLAGS")?.contains("link");
    if !has_other_linker {
        println!("cargo::rerun-if-changed=bin/layout.ld");
        println!("cargo::rustc-link-arg-bins=-T{}/bin/layout.ld", env::var("CARGO_MANIFEST_DIR")?);
    }
    Ok(())
}

fn list_library(out_dir: &Path) -> Result<(), Box<dyn Error>> {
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
    let texts = rows.iter().map(|(_, path)| fs::read_to_string(path)).collect::<Result<Vec<_>, _>>()?;
    let files = rows.iter().zip(&texts).map(|((name, _), text)| (name.as_str(), text.as_str()));
    fs::write(out_dir.join("outline.txt"), outline::outline(files))?;
    let rows: Vec<_> = rows.iter().map(|(name, path)| format!("({name:?}, include_str!({path:?})),\n")).collect();
    Ok(fs::write(out_dir.join("library.rs"), format!("&[\n{}]", rows.concat()))?)
}
