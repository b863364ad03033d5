//! The hash functions behind `require "digest"`.

use sha2::digest::DynDigest;

use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) -> Result<()> {
    vm.define_primitives(primitives! { "Digest":
        "digest_start" => start,
        "digest_copy" => |vm: &mut Vm, _: Value, state: Gc<State>| wrap(vm, state.get(vm).0.duplicate()),
        "hexadecimal" => hexadecimal,
        "digest_update" => update,
        "digest_finish" => finish,
    });
    Ok(())
}

trait Algorithm: DynDigest {
    fn duplicate(&self) -> Box<dyn Algorithm>;
}

impl<T: DynDigest + Clone + 'static> Algorithm for T {
    fn duplicate(&self) -> Box<dyn Algorithm> {
        Box::new(self.clone())
    }
}

struct State(Box<dyn Algorithm>);

impl Data for State {
    const NAME: &'static str = "digest state";

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

fn wrap(vm: &Vm, algorithm: Box<dyn Algorithm>) -> Gc<State> {
    vm.new_data(vm.classes.object, State(algorithm))
}

fn start(vm: &mut Vm, _: Value, name: Sym) -> Result<Gc<State>> {
    let algorithm: Box<dyn Algorithm> = match vm.name_of(name) {
        b"MD5" => Box::new(md5::Md5::default()),
        b"RMD160" => Box::new(ripemd::Ripemd160::default()),
        b"SHA1" => Box::new(sha1::Sha1::default()),
        b"SHA256" => Box::new(sha2::Sha256::default()),
        b"SHA384" => Box::new(sha2::Sha384::default()),
        b"SHA512" => Box::new(sha2::Sha512::default()),
        _ => return Err(vm.argument_error(format!("unknown digest {}", vm.text_of(name)))),
    };
    Ok(wrap(vm, algorithm))
}

fn update(vm: &mut Vm, _: Value, state: Gc<State>, data: RString) -> Result<()> {
    // The state and the bytes can't be borrowed at once, and the state is the smaller to copy.
    let mut algorithm = state.get(vm).0.duplicate();
    for part in data.bytes(vm).chunks(1 << 20) {
        algorithm.update(part);
        vm.check_stop()?;
    }
    state.get_mut(vm).0 = algorithm;
    Ok(())
}

/// The digest so far. The state goes on as it was.
fn finish(vm: &mut Vm, _: Value, state: Gc<State>) -> RString {
    let mut algorithm = state.get(vm).0.duplicate();
    let mut digest = vec![0; algorithm.output_size()];
    algorithm.finalize_into_reset(&mut digest).expect("the buffer has the digest's size");
    vm.new_string_in(&digest, Encoding::BINARY)
}

fn hexadecimal(vm: &mut Vm, _: Value, bytes: RString) -> Result<RString> {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    vm.reserve(2 * bytes.len())?;
    let digits_of = |&byte: &u8| [DIGITS[usize::from(byte >> 4)], DIGITS[usize::from(byte & 0xf)]];
    let pairs: smallvec::SmallVec<[[u8; 2]; 64]> = bytes.bytes(vm).iter().map(digits_of).collect();
    Ok(vm.new_string_in(pairs.as_flattened(), Encoding::US_ASCII))
}
