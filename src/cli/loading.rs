//! Finds the script that the command line names, and reads it.

use std::ffi::OsStr;
use std::io::{self, Read};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

use crate::cli::Script;
use crate::syntax::decode_utf16;
use bstr::ByteSlice;

use super::options::{Action, Mistake, Options, Words};

fn as_path(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}

/// The system's words for an error, without its number.
fn reason(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().into()
}

pub fn change_folder(folder: &[u8]) -> Result<(), Mistake> {
    std::env::set_current_dir(as_path(folder))
        .map_err(|error| Mistake(format!("Can't chdir to {}: {}", folder.as_bstr(), reason(&error)), "fatal"))
}

/// The script called `name`. With `-S` it may be on PATH, and failing that it may be a gem's executable.
pub fn find_script(name: Vec<u8>, options: &mut Options) -> Result<Script, Mistake> {
    if !options.searches_path || name.contains(&b'/') {
        return read_script(name, options);
    }
    match read_script(search(&name).unwrap_or(name.clone()), options) {
        Err(Mistake(failure, "LoadError")) if options.action == Action::Run => {
            Ok(Script { path: name, failure_to_read: Some(failure), ..Script::default() })
        }
        result => result,
    }
}

/// Reads the script at `path`, or for "-" standard input, and adds the options of its `#!` line.
fn read_script(path: Vec<u8>, options: &mut Options) -> Result<Script, Mistake> {
    let mut text = Vec::new();
    let read = match &*path {
        b"-" => io::stdin().read_to_end(&mut text).map(|_| false),
        _ => std::fs::File::open(as_path(&path))
            .and_then(|mut file| file.read_to_end(&mut text).and_then(|_| Ok(file.metadata()?.is_file()))),
    };
    let is_file = read.map_err(|error| Mistake(format!("{} -- {}", reason(&error), path.as_bstr()), "LoadError"))?;
    let (mut text, is_in_file) = decode_utf16(&text).map_or((text, is_file), |decoded| (decoded, false));

    let start = if options.skips_to_shebang || text.starts_with(b"#!") { find_shebang(&text)? } else { 0 };
    text.drain(..start);
    if let Some(arguments) = text.lines().next().and_then(shebang_arguments) {
        let from_first_option = arguments.find(" -").map_or(&[][..], |at| &arguments[at..]);
        let mut words: Words = from_first_option.fields_with(char::is_whitespace).map(<[u8]>::to_vec).collect();
        words.truncate(words.iter().position(|word| word == b"-*-").unwrap_or(words.len()));
        options.read(&mut words)?;
    }
    Ok(Script { path, text, file_offset: is_in_file.then_some(start), ..Script::default() })
}

fn search(name: &[u8]) -> Option<Vec<u8>> {
    let lists: Vec<_> = ["RUBYPATH", "PATH"].into_iter().filter_map(std::env::var_os).collect();
    let mut candidates = lists.iter().flat_map(std::env::split_paths).map(|folder| folder.join(as_path(name)));
    candidates.find(|path| path.is_file()).map(|path| path.into_os_string().into_vec())
}

/// What follows the interpreter's name, if `line` is a `#!` line for Ruby.
fn shebang_arguments(line: &[u8]) -> Option<&[u8]> {
    let command = line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line).strip_prefix(b"#!")?;
    ["ruby", "balas"].iter().find_map(|name| command.split_once_str(name)).map(|(_, arguments)| arguments)
}

/// Where the first `#!` line for Ruby starts.
fn find_shebang(text: &[u8]) -> Result<usize, Mistake> {
    let skipped = text.lines_with_terminator().take_while(|line| shebang_arguments(line).is_none());
    let start = skipped.map(<[u8]>::len).sum();
    if start < text.len() { Ok(start) } else { Err(Mistake("no Ruby script found in input".into(), "LoadError")) }
}
