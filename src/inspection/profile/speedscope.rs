//! A profile in speedscope's format: one of its own profiles for each thread, or for each measure of allocation.

use indexmap::{IndexMap, IndexSet};

use super::tree::{BYTES, OBJECTS, Place, Profile, RETAINED_BYTES, RETAINED_OBJECTS, SECONDS, Subject};
use crate::inspection::json::{self, Quoted};

/// How every such file starts.
pub const START: &str = r#"{"$schema":"https://www.speedscope.app/file-format-schema.json", "exporter":"balas"#;

const MEASURES: [(usize, &str, &str); 4] = [
    (BYTES, "Allocated bytes", "bytes"),
    (OBJECTS, "Allocated objects", "none"),
    (RETAINED_BYTES, "Retained bytes", "bytes"),
    (RETAINED_OBJECTS, "Retained objects", "none"),
];

#[derive(Default)]
struct Samples {
    stacks: Vec<String>,
    weights: Vec<f64>,
}

pub fn render(profile: &Profile) -> String {
    let mut frames = IndexSet::<Place>::new();
    let mut parts = IndexMap::<(&str, &str), Samples>::new();
    match profile.subject {
        Subject::Allocations => parts.extend(MEASURES.map(|(_, name, unit)| ((name, unit), Samples::default()))),
        // A viewer needs at least one.
        Subject::Time if profile.stacks().next().is_none() => _ = parts.entry(("main thread", "seconds")).or_default(),
        Subject::Time => {}
    }
    for (stack, weights) in profile.stacks() {
        let mut add = |part, stack: &[Place], weight: f64| {
            let samples: &mut Samples = parts.entry(part).or_default();
            if weight > 0.0 {
                samples.stacks.push(json::list(stack.iter().map(|&place| frames.insert_full(place).0)));
                samples.weights.push(weight);
            }
        };
        match (profile.subject, &stack[..]) {
            (Subject::Time, [thread, calls @ ..]) => {
                let seconds = (weights[SECONDS] * 1e6).round() / 1e6;
                add((profile.function(*thread).name.as_str(), "seconds"), calls, seconds);
            }
            _ => MEASURES.iter().for_each(|&(measure, name, unit)| add((name, unit), &stack, weights[measure].round())),
        }
    }
    let frames = json::list(frames.into_iter().map(|place| frame(profile, place)));
    let mut file = json::Object::default();
    file.add("$schema", Quoted("https://www.speedscope.app/file-format-schema.json"))
        .add("exporter", Quoted(concat!("balas ", env!("CARGO_PKG_VERSION"))))
        .add("name", Quoted(format!("{} of {}", profile.heading(), profile.title)))
        .add("activeProfileIndex", 0)
        .add("shared", json::Object::default().add("frames", frames))
        .add("profiles", json::list(parts.into_iter().map(|((name, unit), samples)| part(name, unit, samples))));
    format!("{file}\n")
}

fn frame(profile: &Profile, place: Place) -> json::Object {
    let (function, mut frame) = (profile.function(place), json::Object::default());
    frame.add("name", Quoted(&function.name));
    if let Some((path, _)) = &function.source {
        frame.add("file", Quoted(path)).add("line", place.line);
    }
    frame
}

fn part(name: &str, unit: &str, samples: Samples) -> json::Object {
    let total = samples.weights.iter().fold(0.0, |total, weight| total + weight);
    let mut part = json::Object::default();
    part.add("type", Quoted("sampled")).add("name", Quoted(name)).add("unit", Quoted(unit));
    part.add("startValue", 0).add("endValue", total);
    part.add("samples", json::list(samples.stacks)).add("weights", json::list(samples.weights));
    part
}
