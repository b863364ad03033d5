//! ObjectSpace::WeakMap: by identity, and an entry goes when either its key or its value does.
//!
//! Reading an entry while a major collection is marking needs no barrier. The object lands in a root or
//! in another object, and both are scanned again before any entry is dropped.

use crate::eval::prelude::*;
use crate::heap::Heap;
use crate::object::WordTable;

#[derive(Default)]
struct WeakMapData {
    entries: WordTable<Value, Value>,
    /// The keys stored since the last collection.
    young: Vec<Value>,
}

type WeakMap = Gc<WeakMapData>;

impl Data for WeakMapData {
    const NAME: &'static str = "weakmap";
    const HOLDS_WEAK_REFERENCES: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        self.entries.capacity() * 4 * size_of::<Value>()
    }

    fn forget_dead(&mut self, major: bool) {
        let is_alive = |key: Value, value: Value| Heap::is_marked(key) && Heap::is_marked(value);
        let young = std::mem::take(&mut self.young);
        if major {
            self.entries.retain(|&key, &mut value| is_alive(key, value));
            return self.entries.shrink_to(self.entries.len() * 2);
        }
        for key in young {
            if self.entries.get(&key).is_some_and(|&value| !is_alive(key, value)) {
                self.entries.swap_remove(&key);
            }
        }
    }
}

pub fn install(vm: &mut Vm, object_space: Class) {
    let class = vm.define_class(object_space, "WeakMap", vm.classes.object);
    class.allocator.set(Allocator::Native(|space, class| space.new_data(class, WeakMapData::default()).into()));
    vm.define_methods(
        class,
        methods! {
            "[]" => |vm: &mut Vm, map: WeakMap, key: Value| map.get(vm).entries.get(&key).copied(),
            "[]=" => store,
            "key?" | "include?" | "member?" => |vm: &mut Vm, map: WeakMap, key: Value| map.get(vm).entries.contains_key(&key),
            "delete" => delete,
            "size" | "length" => |vm: &mut Vm, map: WeakMap| map.get(vm).entries.len(),
            "keys" => |vm: &mut Vm, map: WeakMap| vm.collect_array(map.get(vm).entries.keys().copied()),
            "values" => |vm: &mut Vm, map: WeakMap| vm.collect_array(map.get(vm).entries.values().copied()),
            "each" | "each_pair" => each,
        },
    );
}

fn store(vm: &mut Vm, map: WeakMap, key: Value, value: Value) -> Value {
    key.pin();
    value.pin();
    let data = map.get_mut(vm);
    if data.entries.insert(key, value) != Some(value) && !(Heap::is_marked(key) && Heap::is_marked(value)) {
        data.young.push(key);
    }
    map.recharge(vm);
    value
}

fn delete(vm: &mut Vm, map: WeakMap, key: Value, block: Option<Block>) -> Result<Value> {
    match (map.get_mut(vm).entries.swap_remove(&key), block) {
        (None, Some(block)) => vm.call_block(block, &[key]),
        (value, _) => Ok(value.into()),
    }
}

/// Walks a copy, which keeps the entries alive whatever the block does.
fn each(vm: &mut Vm, map: WeakMap, block: Option<Block>) -> Result<WeakMap> {
    let pairs = vm.collect_array(map.get(vm).entries.iter().flat_map(|(&key, &value)| [key, value])).hidden();
    for index in (0..pairs.len()).step_by(2) {
        let block = block.ok_or_else(|| vm.no_block_error())?;
        vm.call_block(block, &[pairs.at(index), pairs.at(index + 1)])?;
    }
    Ok(map)
}
