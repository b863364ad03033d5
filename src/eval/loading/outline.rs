//! The outline of the Ruby library: the few lines of it that start-up reads. `build.rs` includes this file.

/// The value of a line such as `# native: true` at the top of a file.
pub fn setting(text: &str, name: &str) -> Option<bool> {
    let settings = text.lines().map_while(|line| line.strip_prefix("# ")?.split_once(": "));
    settings.filter(|setting| setting.0 == name).find_map(|setting| setting.1.parse().ok())
}

/// A row for each line at the margin of `lib/core/`, and for each `include` of a class that is not autoloaded.
/// It has `a` for an autoloaded file or else `c`, the file's index, the line's offset and the line, with a tab
/// between each.
#[cfg_attr(not(feature = "live-library"), allow(dead_code))]
pub fn outline<'text>(files: impl Iterator<Item = (&'text str, &'text str)>) -> String {
    let mut rows = String::new();
    for (index, (_, text)) in files.enumerate().filter(|(_, file)| file.0.starts_with("core/")) {
        let is_autoloaded = setting(text, "autoload") == Some(true);
        let mut offset = 0;
        for line in text.split_inclusive('\n') {
            let is_wanted = match line.split_once(' ').unwrap_or((line, "")) {
                ("class" | "module", _) => true,
                _ if !is_autoloaded => line == "end\n" || line.starts_with("  include "),
                (name, rest) => name.starts_with(|first: char| first.is_ascii_uppercase()) && rest.starts_with("= "),
            };
            if is_wanted {
                rows += &format!("{}\t{index}\t{offset}\t{line}", if is_autoloaded { 'a' } else { 'c' });
            }
            offset += line.len();
        }
    }
    rows
}
