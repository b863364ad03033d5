//! Random, `rand` and `srand`.

mod source;
mod twister;

use std::cell::RefCell;

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use source::Source;
use twister::{Twister, WORDS};

use crate::corelib::numeric::int::Int;
use crate::eval::prelude::*;

pub(super) fn install(vm: &mut Vm) {
    let random = vm.define_class(vm.classes.object, "Random", vm.classes.object);
    random.allocator.set(Allocator::Native(|space, class| space.new_data(class, Generator::new(IBig::ZERO)).into()));
    let formatter = vm.define_module(random, "Formatter");
    vm.define_methods(formatter, methods! { "random_number" | "rand" => random_number });
    for class in [random, vm.singleton_class_of(random.into())] {
        vm.splice_module(class, formatter, false);
        vm.define_methods(class, methods! { "rand" => strict_rand, "bytes" => bytes, "seed" => seed });
    }
    vm.define_methods(random, methods! { "==" => is_equal });
    vm.define_private_methods(
        random,
        methods! { "initialize" => initialize, "initialize_copy" => initialize_copy, "marshal_dump" => dump, "marshal_load" => load, "state" => |vm: &mut Vm, this: Gc<Generator>| dump(vm, this).at(0) },
    );
    vm.define_singleton_methods(
        random,
        methods! { "srand" => srand, "new_seed" => |vm: &mut Vm, _: Value| new_seed(vm), "urandom" => urandom },
    );
    vm.define_module_functions(vm.classes.kernel, methods! { "rand" => kernel_rand, "srand" => srand });
    vm.define_primitives(primitives! { "Random":
        "random_below" => |vm: &mut Vm, _: Value, generator: Value, limit: i64| random_below(vm, generator, limit.max(0) as usize),
    });
}

pub struct Generator {
    seed: RefCell<IBig>,
    twister: Box<RefCell<Twister>>,
}

impl Data for Generator {
    const NAME: &'static str = "Random";
    const SHARED: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        size_of::<Twister>()
    }

    fn replica(&self) -> Option<Replica> {
        let (seed, twister) = (self.seed.borrow().clone(), self.twister.borrow().clone());
        Replica::new([], move |_| Generator { seed: seed.clone().into(), twister: Box::new(twister.clone().into()) })
    }
}

impl Generator {
    fn new(seed: IBig) -> Generator {
        Generator { seed: seed.into(), twister: Box::new(Twister::from_word(0).into()) }
    }

    /// Returns the seed that it had.
    fn reseed(&self, seed: Int) -> IBig {
        self.twister.replace(match &words_of(seed)[..] {
            [] => Twister::from_word(0),
            [word] => Twister::from_word(*word),
            // Ruby drops a top word of 1, which is there to keep the zeros below it.
            [key @ .., 1] | key => Twister::from_key(key),
        });
        self.seed.replace(seed.wide().into_owned())
    }
}

/// The magnitude's 32-bit words, lowest first.
fn words_of(number: Int) -> Vec<u32> {
    let word = |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
    (&*number.wide()).unsigned_abs().to_le_bytes().chunks(4).map(word).collect()
}

/// The generator behind `rand`, which is seeded when it is first used.
#[derive(Default)]
struct Shared(Option<Gc<Generator>>);

impl Data for Shared {
    const NAME: &'static str = "default Random";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.0);
    }
}

#[inline]
fn shared_generator(vm: &mut Vm) -> Result<Gc<Generator>> {
    let shared = vm.state::<Shared>();
    if let Some(generator) = shared.get(vm).0 {
        return Ok(generator);
    }
    let generator = vm.new_internal(Generator::new(IBig::ZERO));
    generator.reseed(new_seed(vm)?);
    Ok(*shared.get_mut(vm).0.insert(generator))
}

/// Gives a forked child numbers of its own.
pub fn forget_shared_generator(vm: &mut Vm) {
    vm.state::<Shared>().get_mut(vm).0 = None;
}

/// A Random's own generator, or the shared one for the class.
#[inline]
fn generator_of(vm: &mut Vm, receiver: Value) -> Result<Gc<Generator>> {
    receiver.cast().map_or_else(|| shared_generator(vm), Ok)
}

pub fn default_generator(vm: &mut Vm) -> Result<Value> {
    shared_generator(vm).map(Value::from)
}

/// An index for `shuffle` or `sample`. `generator` is nil, the default, or the `random:` argument.
#[inline]
pub fn random_below(vm: &mut Vm, generator: Value, limit: usize) -> Result<usize> {
    let is_built_in = generator.is_nil() || generator.is::<Gc<Generator>>();
    if limit == 0 || (limit == 1 && is_built_in) {
        return Ok(0);
    }
    if is_built_in {
        return Ok(Source::Generator(generator_of(vm, generator)?).up_to(vm, limit as u64 - 1)? as usize);
    }
    let answer = vm.call_public(generator, vm.sym("rand"), &[Value::fixnum(limit as i64)], Call::PLAIN)?;
    match vm.to_i64(answer)? {
        index @ ..0 => Err(vm.range_error(format!("random number too small {index}"))),
        index if index as usize >= limit => Err(vm.range_error(format!("random number too big {index}"))),
        index => Ok(index as usize),
    }
}

fn fill_from_system(vm: &Vm, bytes: &mut [u8]) -> Result<()> {
    getrandom::fill(bytes).map_err(|error| vm.runtime_error(format!("failed to get urandom: {error}")))
}

fn new_seed(vm: &Vm) -> Result<Int> {
    let mut bytes = [0; 16];
    fill_from_system(vm, &mut bytes)?;
    Ok(Int::from_wide(vm, u128::from_le_bytes(bytes)))
}

fn zeros(vm: &mut Vm, count: i64) -> Result<Vec<u8>> {
    let count = usize::try_from(count).map_err(|_| vm.argument_error("negative string size (or size too big)"))?;
    vm.reserve(count.saturating_mul(2))?;
    Ok(vec![0; count])
}

fn urandom(vm: &mut Vm, _: Value, count: i64) -> Result<RString> {
    let mut bytes = zeros(vm, count)?;
    fill_from_system(vm, &mut bytes)?;
    Ok(vm.new_string_in(&bytes, Encoding::BINARY))
}

fn bytes(vm: &mut Vm, this: Value, count: i64) -> Result<RString> {
    let (mut bytes, generator) = (zeros(vm, count)?, generator_of(vm, this)?);
    for chunk in bytes.chunks_mut(4) {
        chunk.copy_from_slice(&generator.twister.borrow_mut().word().to_le_bytes()[..chunk.len()]);
        vm.check_stop()?;
    }
    Ok(vm.new_string_in(&bytes, Encoding::BINARY))
}

fn initialize(vm: &mut Vm, this: Mut<Gc<Generator>>, seed: Option<Int>) -> Result<()> {
    this.reseed(seed.map_or_else(|| new_seed(vm), Ok)?);
    Ok(())
}

fn initialize_copy(_vm: &mut Vm, this: Mut<Gc<Generator>>, other: Gc<Generator>) -> Gc<Generator> {
    let (seed, twister) = (other.seed.borrow().clone(), other.twister.borrow().clone());
    this.seed.replace(seed);
    this.twister.replace(twister);
    *this
}

fn seed(vm: &mut Vm, this: Value) -> Result<IBig> {
    Ok(generator_of(vm, this)?.seed.borrow().clone())
}

fn srand(vm: &mut Vm, _: Value, seed: Option<Int>) -> Result<IBig> {
    Ok(shared_generator(vm)?.reseed(seed.map_or_else(|| new_seed(vm), Ok)?))
}

fn is_equal(vm: &mut Vm, this: Gc<Generator>, other: Value) -> bool {
    let other = other.cast::<Gc<Generator>>().filter(|_| vm.class_of(other).real() == vm.class_of(this.into()).real());
    other.is_some_and(|other| this.seed == other.seed && this.twister == other.twister)
}

/// The state as one Integer, one more than the words left in it, and the seed.
fn dump(vm: &mut Vm, this: Gc<Generator>) -> RArray {
    let twister = this.twister.borrow();
    let state = vm.big_integer(UBig::from_le_bytes(twister.state.map(u32::to_le_bytes).as_flattened()).into());
    vm.new_array_from(&[
        state,
        Value::fixnum((WORDS + 1 - twister.used) as i64),
        vm.big_integer(this.seed.borrow().clone()),
    ])
}

fn load(vm: &mut Vm, this: Mut<Gc<Generator>>, parts: RArray) -> Result<Gc<Generator>> {
    let (Some(state), Some(left @ 1..=624), Some(seed)) =
        (parts.at(0).cast(), parts.at(1).as_fixnum(), parts.at(2).to_big_integer())
    else {
        return Err(vm.argument_error("wrong dump data"));
    };
    let words = words_of(state);
    let state = std::array::from_fn(|index| words.get(index).copied().unwrap_or(0));
    this.twister.replace(Twister { state, used: WORDS + 1 - left as usize });
    this.seed.replace(seed);
    Ok(*this)
}

#[cold]
fn invalid_argument(vm: &mut Vm, bound: Value) -> Unwind {
    vm.stringify(bound)
        .map_or_else(|unwind| unwind, |shown| vm.argument_error(format!("invalid argument - {}", shown.text(vm))))
}

/// `Random#rand`, for which a bound that holds no number is an error.
fn strict_rand(vm: &mut Vm, this: Value, bound: Option<Value>) -> Result<Value> {
    let source = Source::Generator(generator_of(vm, this)?);
    match bound {
        None => source.fraction(vm).map(|fraction| vm.float(fraction)),
        Some(Value::NIL) => Err(invalid_argument(vm, Value::NIL)),
        Some(bound) => source.within(vm, bound)?.ok_or_else(|| invalid_argument(vm, bound)),
    }
}

/// `Random::Formatter#random_number`, for which such a bound is no bound.
fn random_number(vm: &mut Vm, this: Value, bound: Nilable<Value>) -> Result<Value> {
    let has_generator = this.is::<Gc<Generator>>() || this == vm.class_at("Random")?.into();
    let source = if has_generator { Source::Generator(generator_of(vm, this)?) } else { Source::Bytes(this) };
    let number = match bound.0 {
        Some(bound) if bound.is::<RRange>() || vm.is_a(bound, vm.classes.numeric) => source.within(vm, bound)?,
        Some(bound) => return Err(invalid_argument(vm, bound)),
        None => None,
    };
    number.map_or_else(|| source.fraction(vm).map(|fraction| vm.float(fraction)), Ok)
}

/// `Kernel#rand`, which takes the whole part of a bound's magnitude.
fn kernel_rand(vm: &mut Vm, _: Value, bound: Option<Value>) -> Result<Option<Value>> {
    let source = Source::Generator(shared_generator(vm)?);
    let limit = match bound.filter(|bound| bound.is_truthy()) {
        Some(bound) if let Some(range) = bound.cast() => return source.member(vm, range),
        Some(bound) => vm.convert::<Int>(bound, "to_int")?.abs(vm),
        None => Int::ZERO,
    };
    let most = limit.minus(vm, Int::ONE);
    match source.integer(vm, most)? {
        Some(integer) => Ok(Some(integer.into())),
        None => source.fraction(vm).map(|fraction| Some(vm.float(fraction))),
    }
}
