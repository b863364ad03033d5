//! The hash functions behind `require "digest"`.

use sha2::digest::DynDigest;
use smallvec::SmallVec;

use crate::eval::prelude::*;

const SHORT_DATA: usize = 256;
const LONGEST_DIGEST: usize = 64;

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
    fn write_digest(&self, digest: &mut [u8]);
}

impl<T: DynDigest + Clone + 'static> Algorithm for T {
    fn duplicate(&self) -> Box<dyn Algorithm> {
        Box::new(self.clone())
    }

    fn write_digest(&self, digest: &mut [u8]) {
        self.clone().finalize_into_reset(digest).expect("the buffer has the digest's size");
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
    // The state and the bytes can't be borrowed at once, so the smaller is copied.
    if data.len() <= SHORT_DATA {
        let data = SmallVec::<[u8; SHORT_DATA]>::from_slice(data.bytes(vm));
        state.get_mut(vm).0.update(&data);
        return Ok(());
    }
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
    let algorithm = &state.get(vm).0;
    let digest = &mut [0; LONGEST_DIGEST][..algorithm.output_size()];
    algorithm.write_digest(digest);
    vm.new_string_in(digest, Encoding::BINARY)
}

fn hexadecimal(vm: &mut Vm, _: Value, bytes: RString) -> Result<RString> {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    vm.reserve(2 * bytes.len())?;
    let mut pairs = SmallVec::<[[u8; 2]; LONGEST_DIGEST]>::from_elem([0; 2], bytes.len());
    for (pair, byte) in pairs.iter_mut().zip(bytes.bytes(vm)) {
        *pair = [DIGITS[usize::from(byte >> 4)], DIGITS[usize::from(byte & 0xf)]];
    }
    Ok(vm.new_string_in(pairs.as_flattened(), Encoding::US_ASCII))
}
