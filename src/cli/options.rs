//! Reads options: those of the command line, of RUBYOPT, and of a script's `#!` line.

use std::collections::VecDeque;
use std::time::Duration;

use crate::cli::heap_reports::HeapOptions;
use crate::cli::{LineLoop, Setting, Verbosity};
use crate::inspection::profile::Subject;
use bstr::ByteSlice;

/// The arguments that are still to be read.
pub type Words = VecDeque<Vec<u8>>;

/// What is wrong, and the class of exception that CRuby names for it.
pub struct Mistake(pub String, pub &'static str);

fn mistake<T>(message: impl Into<String>) -> Result<T, Mistake> {
    Err(Mistake(message.into(), "RuntimeError"))
}

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Action {
    #[default]
    Run,
    Repl,
    Check,
    Dump,
    AnalyzeHeap,
    Help,
    /// Prints the constant of this name.
    Show(&'static str),
}

#[derive(Default)]
pub struct Options {
    pub action: Action,
    /// In the order given, since later ones override earlier ones.
    pub settings: Vec<Setting>,
    /// The lines of `-e`.
    pub code: Option<Vec<u8>>,
    /// The folders to change to, in turn.
    pub folders: Vec<Vec<u8>>,
    pub heap: HeapOptions,
    pub source_encoding: Option<&'static str>,
    pub announces_version: bool,
    /// Whether having no script means having nothing to do.
    pub needs_no_script: bool,
    pub searches_path: bool,
    pub skips_to_shebang: bool,
    pub ignores_rubyopt: bool,
    loops: bool,
    line_loop: LineLoop,
    in_rubyopt: bool,
}

const SHORT_IN_RUBYOPT: &[u8] = b"dEIKrUvwW";
const LONG_NOT_IN_RUBYOPT: [&str; 6] = ["heap-analyze", "repl", "help", "version", "copyright", "dump"];
const FEATURES: [&str; 5] = ["did-you-mean", "error-highlight", "frozen-string-literal", "gems", "rubyopt"];
/// CRuby's features that Balas has no switch for, so that a command line written for it still works.
const OTHER_FEATURES: [&str; 4] = ["syntax-suggest", "jit", "yjit", "zjit"];

impl Options {
    pub fn line_loop(&self) -> Option<LineLoop> {
        self.loops.then_some(self.line_loop)
    }

    /// Takes the options from the front of `words`.
    pub fn read(&mut self, words: &mut Words) -> Result<(), Mistake> {
        while let Some(word) = words.pop_front_if(|word| word.starts_with(b"-") && word.len() > 1) {
            match word.strip_prefix(b"--") {
                Some(b"") => break,
                Some(long) => self.read_long(&long.to_str_lossy(), words)?,
                None => {
                    let mut cluster = &word[1..];
                    while let Some(letter) = cluster.split_off_first() {
                        self.read_short(*letter, &mut cluster, words)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Its settings give way to the command line's, but its libraries and folders come after those.
    pub fn read_rubyopt(&mut self, text: &[u8]) -> Result<(), Mistake> {
        let mut extra = Options { in_rubyopt: true, ..Options::default() };
        let mut words: Words = text.fields_with(char::is_whitespace).map(<[u8]>::to_vec).collect();
        while let Some(word) = words.front_mut() {
            if !word.starts_with(b"-") || word.len() == 1 {
                word.insert(0, b'-');
            }
            extra.read(&mut words)?;
        }
        let (later, earlier): (Vec<_>, _) = extra
            .settings
            .into_iter()
            .partition(|setting| matches!(setting, Setting::Require(_) | Setting::LoadPath(_)));
        self.settings.splice(..0, earlier);
        self.settings.extend(later);
        self.heap.fall_back_on(extra.heap);
        self.announces_version |= extra.announces_version;
        self.source_encoding = self.source_encoding.or(extra.source_encoding);
        Ok(())
    }

    /// `cluster` is what follows `letter` in its word.
    fn read_short(&mut self, letter: u8, cluster: &mut &[u8], words: &mut Words) -> Result<(), Mistake> {
        let shown = [letter].escape_bytes().to_string();
        if self.in_rubyopt && !SHORT_IN_RUBYOPT.contains(&letter) {
            return mistake(format!("invalid switch in RUBYOPT: -{shown}"));
        }
        let mut rest = || std::mem::take(cluster).to_vec();
        let mut argument = || match Some(rest()).filter(|rest| !rest.is_empty()).or_else(|| words.pop_front()) {
            Some(argument) => Ok(argument),
            None if letter == b'e' => mistake("no code specified for -e"),
            None => mistake(format!("missing argument for -{shown}")),
        };
        match letter {
            b'e' => self.code.get_or_insert_default().extend([argument()?, b"\n".into()].concat()),
            b'r' => self.settings.push(Setting::Require(argument()?)),
            b'I' => self.add_load_paths(&argument()?),
            b'C' | b'X' => self.folders.push(argument()?),
            b'E' => self.set_encodings("-E", &argument()?)?,
            b'F' => self.settings.push(Setting::FieldPattern(rest())),
            b'i' => self.settings.push(Setting::InPlace(rest())),
            b'x' => {
                self.skips_to_shebang = true;
                self.folders.extend(Some(rest()).filter(|folder| !folder.is_empty()));
            }
            b'n' => self.loops = true,
            b'p' => (self.loops, self.line_loop.prints) = (true, true),
            b'a' => self.line_loop.splits = true,
            b'l' => {
                self.line_loop.chomps = true;
                self.settings.push(Setting::LineEndings);
            }
            b'0' => self.settings.push(Setting::RecordSeparator(record_separator(cluster))),
            b's' => self.settings.push(Setting::SwitchVariables),
            b'S' => self.searches_path = true,
            b'U' => self.set_encodings("-U", b":UTF-8")?,
            b'K' => self.set_legacy_encoding(cluster.split_off_first()),
            b'd' => self.settings.extend([Setting::Debug, Setting::Verbosity(Verbosity::Verbose)]),
            b'w' => self.settings.push(Setting::Verbosity(Verbosity::Verbose)),
            b'W' => self.settings.push(warning_setting(cluster)),
            b'v' => {
                self.announces_version = true;
                self.read_long("verbose", words)?;
            }
            b'c' => self.action = Action::Check,
            b'h' => self.action = Action::Help,
            _ => return mistake(format!("invalid option -{shown}  (-h will show valid options)")),
        }
        Ok(())
    }

    fn read_long(&mut self, option: &str, words: &mut Words) -> Result<(), Mistake> {
        let feature = option.split_once(['-', '=']).filter(|(verb, _)| ["enable", "disable"].contains(verb));
        let (name, value) =
            feature.or(option.split_once('=')).map_or((option, None), |(name, value)| (name, Some(value)));
        if self.in_rubyopt && LONG_NOT_IN_RUBYOPT.contains(&name) {
            return mistake(format!("invalid switch in RUBYOPT: --{name}"));
        }
        let mut argument = || match value.map(String::from).or_else(|| Some(words.pop_front()?.to_str_lossy().into())) {
            Some(argument) => Ok(argument),
            None => mistake(format!("missing argument for --{name}")),
        };
        match name {
            "enable" | "disable" => argument()?.split([',', ' ']).for_each(|feature| self.set_feature(name, feature)),
            "encoding" => self.set_encodings("--encoding", argument()?.as_bytes())?,
            "external-encoding" => self.set_encodings(option, argument()?.as_bytes())?,
            "internal-encoding" => self.set_encodings(option, format!(":{}", argument()?).as_bytes())?,
            "max-heap" => match size_in_bytes(&argument()?) {
                Some(bytes) => self.settings.push(Setting::MaxHeap(bytes)),
                None => return mistake("--max-heap needs a size, such as 512M or 1.5G"),
            },
            "gc-log" => self.settings.push(Setting::CollectorLog),
            "heap-report" => self.heap.report = Some(argument()?.into()),
            "heap-analyze" => {
                self.action = Action::AnalyzeHeap;
                self.heap.dumps.extend(value.map(Into::into));
            }
            "heap-report-on" => self.heap.add_moments(&argument()?),
            "timeout" => match argument()?.parse().map(Duration::try_from_secs_f64) {
                Ok(Ok(limit)) if !limit.is_zero() => self.settings.push(Setting::Timeout(limit)),
                _ => return mistake("--timeout needs a number of seconds, such as 30 or 0.5"),
            },
            "profile" => self.settings.push(Setting::Profile(Subject::Time, argument()?.into_bytes())),
            "profile-allocations" => {
                self.settings.push(Setting::Profile(Subject::Allocations, argument()?.into_bytes()))
            }
            "backtrace-limit" => match argument()?.parse() {
                Ok(lines @ -1..) => self.settings.push(Setting::BacktraceLimit(lines)),
                _ => return mistake("wrong limit for backtrace length"),
            },
            "dump" => match &*argument()? {
                "ast" | "parsetree" => self.action = Action::Dump,
                other => return mistake(format!("don't know how to dump '{other}' (try --dump=ast)")),
            },
            "debug" => self.read_short(b'd', &mut &[][..], words)?,
            "verbose" => {
                self.needs_no_script = true;
                self.settings.push(Setting::Verbosity(Verbosity::Verbose));
            }
            "repl" => self.action = Action::Repl,
            "help" => self.action = Action::Help,
            "version" => self.action = Action::Show("RUBY_DESCRIPTION"),
            "copyright" => self.action = Action::Show("RUBY_COPYRIGHT"),
            _ if OTHER_FEATURES.contains(&name) => {}
            _ => return mistake(format!("invalid option --{option}  (-h will show valid options)")),
        }
        Ok(())
    }

    /// `list` is separated by colons, as PATH is.
    pub fn add_load_paths(&mut self, list: &[u8]) {
        let folders = list.split_str(":").filter(|folder| !folder.is_empty());
        self.settings.extend(folders.map(|folder| Setting::LoadPath(folder.into())));
    }

    fn set_feature(&mut self, verb: &str, feature: &str) {
        let is_on = verb == "enable";
        match &*feature.to_ascii_lowercase().replace('_', "-") {
            "all" => FEATURES.iter().for_each(|feature| self.set_feature(verb, feature)),
            "frozen-string-literal" => self.settings.push(Setting::FrozenStringLiterals(is_on)),
            "gems" | "gem" if is_on => self.settings.retain(|setting| *setting != Setting::WithoutGems),
            "gems" | "gem" => self.settings.push(Setting::WithoutGems),
            "did-you-mean" => self.settings.push(Setting::Suggestions(is_on)),
            "error-highlight" => self.settings.push(Setting::Underlines(is_on)),
            "rubyopt" => self.ignores_rubyopt = !is_on,
            other if OTHER_FEATURES.contains(&other) => {}
            _ => super::complain(&format!("warning: unknown argument for --{verb}: '{feature}'")),
        }
    }

    /// `names` is "external", "external:internal" or ":internal".
    fn set_encodings(&mut self, option: &str, names: &[u8]) -> Result<(), Mistake> {
        let mut names = names.splitn_str(3, ":");
        let roles = [("external", Setting::ExternalEncoding as fn(_) -> _), ("internal", Setting::InternalEncoding)];
        for ((role, make), name) in roles.into_iter().zip(names.by_ref()).filter(|(_, name)| !name.is_empty()) {
            let setting = make(name.to_ascii_lowercase());
            let is_rival = |other: &Setting| {
                std::mem::discriminant(other) == std::mem::discriminant(&setting) && *other != setting
            };
            if let Some(Setting::ExternalEncoding(old) | Setting::InternalEncoding(old)) =
                self.settings.iter().find(|other| is_rival(other))
            {
                return mistake(format!("default_{role} already set to {}", old.as_bstr()));
            }
            self.settings.push(setting);
        }
        names.next().map_or(Ok(()), |extra| mistake(format!("extra argument for {option}: {}", extra.as_bstr())))
    }

    fn set_legacy_encoding(&mut self, letter: Option<&u8>) {
        let name = match letter.map(u8::to_ascii_lowercase) {
            Some(b'e') => "euc-jp",
            Some(b's') => "windows-31j",
            Some(b'u') => "utf-8",
            Some(b'a' | b'n') => "binary",
            _ => return,
        };
        self.source_encoding = Some(name);
        self.settings.push(Setting::ExternalEncoding(name.into()));
    }
}

/// Takes the octal digits that follow `-0`.
fn record_separator(cluster: &mut &[u8]) -> Option<Vec<u8>> {
    let count = cluster.iter().take(3).take_while(|digit| (b'0'..=b'7').contains(digit)).count();
    let code = cluster.split_off(..count)?.iter().fold(0, |code, digit| code * 8 + u32::from(digit - b'0'));
    if code == 0 && count > 0 { Some(Vec::new()) } else { Some(vec![code.try_into().ok()?]) }
}

/// Takes the level or the category that follows `-W`.
fn warning_setting(cluster: &mut &[u8]) -> Setting {
    if cluster.starts_with(b":") {
        let name = std::mem::take(cluster)[1..].to_str_lossy();
        return Setting::Warnings(name.trim_start_matches("no-").into(), !name.starts_with("no-"));
    }
    let has_level = cluster.first().is_some_and(u8::is_ascii_digit);
    Setting::Verbosity(match has_level.then(|| cluster.split_off_first()).flatten() {
        Some(b'0') => Verbosity::Silent,
        Some(b'1') => Verbosity::Normal,
        _ => Verbosity::Verbose,
    })
}

/// Reads "4096", "64k", "1.5G" or "2GiB". Each unit is 1024 of the one before.
fn size_in_bytes(text: &str) -> Option<usize> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_lowercase();
    let letter = unit.strip_suffix("ib").or(unit.strip_suffix(['i', 'b'])).unwrap_or(&unit);
    let power = ["", "k", "m", "g", "t"].iter().position(|known| *known == letter)?;
    let bytes = number.trim_end().replace('_', "").parse::<f64>().ok()? * 1024_f64.powi(power as i32);
    let lacks_unit = power == 0 && number.contains('.');
    ((1.0..usize::MAX as f64).contains(&bytes) && !lacks_unit).then_some(bytes as usize)
}
