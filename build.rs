//! Generates the parser from `grammar/`, and the list and the outline of the files in `lib/`. It also
//! checks the names of primitives.

#[path = "src/eval/loading/outline.rs"]
#[allow(dead_code)]
mod outline;
#[path = "src/eval/loading/primitive_check.rs"]
mod primitive_check;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use primitive_check::File;

fn main() -> Result<(), Box<dyn Error>> {
    if env::var("TARGET")?.ends_with("linux-gnu") {
        arrange_executable()?;
    }
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=grammar");
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(&out_dir).process()?;
    println!("cargo::rerun-if-changed=lib");
    println!("cargo::rerun-if-changed=src");
    let library = files_in("lib", "rb")?;
    for message in primitive_check::missing_primitives(&files_in("src", "rs")?, &library) {
        println!("cargo::error={message}");
    }
    list_library(&out_dir, &library)?;
    Ok(())
}

fn arrange_executable() -> Result<(), Box<dyn Error>> {
    // Without this, the loader would write to every page of the tables that hold addresses, at each start.
    println!("cargo::rustc-link-arg-bins=-no-pie");
    // The default linkers understand the layout, and so does a cross compiler's, but gold and mold don't.
    let has_other_linker = env::var("RUSTC_LINKER").is_ok_and(|linker| !linker.ends_with("-linux-gnu-gcc"))
        || env::var_os("MOLD_PATH").is_some()
        || env::var("CARGO_ENCODED_RUSTFLAGS")?.contains("link");
    if !has_other_linker {
        println!("cargo::rerun-if-changed=bin/layout.ld");
        println!("cargo::rustc-link-arg-bins=-T{}/bin/layout.ld", env::var("CARGO_MANIFEST_DIR")?);
    }
    Ok(())
}

/// Sorted by path.
fn files_in(root: &str, extension: &str) -> Result<Vec<File>, Box<dyn Error>> {
    let (mut folders, mut files) = (vec![PathBuf::from(root)], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|actual| actual == extension)
                && !path.ends_with("primitive_check.rs")
            {
                files.push((path.display().to_string(), fs::read_to_string(path)?));
            }
        }
    }
    files.sort();
    Ok(files)
}

fn list_library(out_dir: &Path, library: &[File]) -> Result<(), Box<dyn Error>> {
    let root = env::var("CARGO_MANIFEST_DIR")?;
    let files = || library.iter().map(|(path, text)| (path.trim_start_matches("lib/"), text.as_str()));
    fs::write(out_dir.join("outline.txt"), outline::outline(files()))?;
    let row = |(name, _)| format!("({name:?}, include_str!({:?})),\n", format!("{root}/lib/{name}"));
    Ok(fs::write(out_dir.join("library.rs"), format!("&[\n{}]", files().map(row).collect::<String>()))?)
}
