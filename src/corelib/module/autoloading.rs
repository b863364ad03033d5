//! The constants whose files are being loaded. To other threads each is still waiting, even once it is assigned.

use crate::eval::prelude::*;
use crate::object::Constant;

struct Load {
    module: Class,
    name: Sym,
    /// Its entry from before the file ran.
    waiting: Constant,
    thread: Value,
}

#[derive(Default)]
struct Loads(Vec<Load>);

impl Data for Loads {
    const NAME: &'static str = "autoloads";

    fn trace(&self, tracer: &mut Tracer) {
        for load in &self.0 {
            tracer.visit_all([load.module.into(), load.waiting.autoload, load.thread]);
            tracer.visit(load.waiting.location.map(|place| place.0));
        }
    }
}

/// Runs `load`, which is to define the constant whose entry is `waiting`.
pub fn while_loading<T>(
    vm: &mut Vm,
    (module, name): (Class, Sym),
    waiting: Constant,
    load: impl FnOnce(&mut Vm) -> Result<T>,
) -> Result<T> {
    let (loads, thread) = (vm.state::<Loads>(), vm.call_original(vm.classes.thread, "current", &[])?);
    loads.get_mut(vm).0.push(Load { module, name, waiting, thread });
    let result = load(vm);
    loads.get_mut(vm).0.retain(|load| (load.module, load.name, load.thread) != (module, name, thread));
    result
}

/// The entry that a constant had before another thread began to load it.
pub fn loading_elsewhere(vm: &mut Vm, module: Class, name: Sym) -> Result<Option<Constant>> {
    let loads = vm.state::<Loads>();
    let first = loads.get(vm).0.iter().find(|load| (load.module, load.name) == (module, name));
    let Some((waiting, thread)) = first.map(|load| (load.waiting, load.thread)) else { return Ok(None) };
    Ok((thread != vm.call_original(vm.classes.thread, "current", &[])?).then_some(waiting))
}
