//! A profile as JSON, inside the page that draws it.

use super::tree::{Function, Kind, Profile, Subject};
use crate::inspection::json::{self, Quoted};

pub const TEMPLATE: &str = include_str!("page.html");

pub fn render(profile: &Profile) -> String {
    let nodes = profile.nodes.iter().skip(1).map(|((parent, place), weights)| {
        let weights = json::list(weights.iter().map(|weight| (weight * 1e6).round() / 1e6));
        format!("[{parent},{},{},{weights}]", place.function, place.line)
    });
    let mut data = json::Object::default();
    data.add("heading", Quoted(profile.heading()))
        .add("title", Quoted(&profile.title))
        .add("isTime", profile.subject == Subject::Time)
        .add("isSampled", profile.is_sampled)
        .add("seconds", profile.seconds)
        .add("functions", json::list(profile.functions.iter().map(|each| function(profile, each))))
        .add("nodes", json::list(nodes));
    // The program's text goes in last, so that none of it is taken for a placeholder.
    TEMPLATE
        .replacen("/* flame_graph.css */", include_str!("../flame_graph.css"), 1)
        .replacen("/* flame_graph.js */", include_str!("../flame_graph.js"), 1)
        .replacen("/* page.js */", include_str!("page.js"), 1)
        .replacen("{/* data */}", &data.to_string(), 1)
}

fn function(profile: &Profile, function: &Function) -> json::Object {
    let kind = match function.kind {
        Kind::Ruby => "ruby",
        Kind::Builtin => "native",
        Kind::Collector => "collector",
        Kind::Waiting => "idle",
        Kind::Thread => "thread",
        Kind::Class => "class",
        Kind::Other => "other",
    };
    let mut entry = json::Object::default();
    entry.add("name", Quoted(&function.name)).add("kind", Quoted(kind));
    if let Some((path, line)) = &function.source {
        entry
            .add("path", Quoted(profile.folder.shorten(path)))
            .add("line", line)
            .add("isMethod", function.is_method_or_file());
    }
    entry
}
