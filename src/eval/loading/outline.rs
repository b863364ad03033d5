//! The outline of the Ruby library: the few lines of it that start-up reads. `build.rs` includes this file.

/// A row for each line at the margin of `lib/core/` and `lib/autoload/`, and for each `include` of a core class.
/// It has the folder's initial, the file's index, the line's offset and the line, with a tab between each.
pub fn outline<'text>(files: impl Iterator<Item = (&'text str, &'text str)>) -> String {
    let mut rows = String::new();
    for (index, (path, text)) in files.enumerate().filter(|(_, file)| !file.0.starts_with("std/")) {
        let mut offset = 0;
        for line in text.split_inclusive('\n') {
            let is_wanted = match line.split_once(' ').unwrap_or((line, "")) {
                ("class" | "module", _) => true,
                _ if path.starts_with("core/") => line == "end\n" || line.starts_with("  include "),
                (name, rest) => name.starts_with(|first: char| first.is_ascii_uppercase()) && rest.starts_with("= "),
            };
            if is_wanted {
                rows += &format!("{}\t{index}\t{offset}\t{line}", &path[..1]);
            }
            offset += line.len();
        }
    }
    rows
}
