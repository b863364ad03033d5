//! Where a report goes, and in which format.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::{Earlier, Report, data, text};

#[derive(Clone, Copy)]
pub enum Format {
    Text,
    Json,
    Page,
}

impl Format {
    pub fn of(path: &Path) -> Format {
        match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "txt" => Format::Text,
            Some(extension) if extension == "json" => Format::Json,
            _ => Format::Page,
        }
    }

    pub fn write(self, report: &Report, earlier: &Earlier) -> String {
        match self {
            Format::Text => text::write(report, earlier),
            Format::Json => format!("{}\n", data::write(report, earlier)),
            Format::Page => include_str!("page.html")
                .replacen("/* flame graph's style */", include_str!("../flame_graph.css"), 1)
                .replacen("/* flame graph */", include_str!("../flame_graph.js"), 1)
                .replacen("/* script */", include_str!("page.js"), 1)
                .replacen("{/* data */}", &data::write(report, earlier).to_string(), 1),
        }
    }
}

/// The file of `--heap-report`.
pub struct Destination {
    /// Absolute, since the program may change its folder.
    path: PathBuf,
}

impl Destination {
    /// A bad path is found now, not after a long run. What an earlier run left is removed, so that it can't mislead.
    pub fn claim(given: &Path) -> Result<Destination, String> {
        let failure = |error: io::Error| format!("can't write the heap report to {}: {error}", given.display());
        let path = std::path::absolute(given).map_err(failure)?;
        if path.is_file() && !is_empty_or_report(&path).map_err(failure)? {
            let given = given.display();
            return Err(format!(
                "{given} is not a heap report, so it was left alone. Name the report, then the script"
            ));
        }
        // Opening a pipe would wait for its reader, and closing it would end what that reads.
        if path.is_file() || path.is_dir() || !path.exists() {
            File::create(&path).map_err(failure)?;
        }
        Ok(Destination { path })
    }

    /// The same, with a process's id before the extension.
    pub fn for_process(&self, id: u32) -> Destination {
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        name.push(format!(".{id}"));
        if let Some(extension) = self.path.extension() {
            name.push(".");
            name.push(extension);
        }
        Destination { path: self.path.with_file_name(name) }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// A reader sees the old report or the new one, never half of one.
    pub fn write(&self, report: &Report, earlier: &Earlier) -> Result<(), String> {
        let text = Format::of(&self.path).write(report, earlier);
        let written = self.replace(&text).or_else(|_| fs::write(&self.path, &text));
        written.map_err(|error| format!("can't write the heap report to {}: {error}", self.path.display()))
    }

    /// Fails for a link, a device or a pipe, which must be written in place.
    fn replace(&self, text: &str) -> io::Result<()> {
        let old = self.path.symlink_metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::ErrorKind::Unsupported.into());
        }
        let draft = self.path.with_added_extension(format!("{}.part", std::process::id()));
        let mut file = File::create_new(&draft)?;
        let written = old
            .map_or(Ok(()), |old| file.set_permissions(old.permissions()))
            .and_then(|()| file.write_all(text.as_bytes()))
            .and_then(|()| fs::rename(&draft, &self.path));
        written.inspect_err(|_| _ = fs::remove_file(&draft))
    }
}

fn is_empty_or_report(path: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    File::open(path)?.take(1024).read_to_end(&mut start)?;
    Ok(start.is_empty()
        || start.starts_with(text::HEADING.as_bytes())
        || start.starts_with(format!("{{\"format\":\"{}\"", data::FORMAT).as_bytes())
        || start.starts_with(b"<!doctype html>") && start.contains_str("<title>Heap report</title>"))
}
