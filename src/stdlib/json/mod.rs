//! The native part of the json library. Its interface is in `lib/std/json.rb`.

mod generate;
mod parse;

use crate::eval::prelude::*;

const DEFAULT_MAX_NESTING: usize = 100;

pub fn install(vm: &mut Vm) -> Result<()> {
    vm.define_primitives(primitives! { "JSON":
        "read" => parse::parse,
        "report_duplicate" => parse::report_duplicate,
        "write" => generate::generate,
    });
    Ok(())
}

/// Nil, false and zero mean that there is no limit.
fn nesting_limit(vm: &mut Vm, option: Option<Value>) -> Result<usize> {
    let limit = match option {
        None => DEFAULT_MAX_NESTING as i64,
        Some(limit) if limit.is_truthy() => vm.to_i64(limit)?,
        Some(_) => 0,
    };
    Ok(if limit > 0 { limit as usize } else { usize::MAX })
}

/// How many leading bytes a JSON string can hold as they are: all but quotes, backslashes and control characters.
#[inline]
fn plain_run(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    // Sets the top bit of the lowest byte that is below `limit`, and of none lower.
    let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word & (ONES << 7);
    let (words, rest) = bytes.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(word);
        let stops =
            below(word, b' ') | below(word ^ (ONES * u64::from(b'"')), 1) | below(word ^ (ONES * u64::from(b'\\')), 1);
        if stops != 0 {
            return 8 * index + stops.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + rest.iter().take_while(|byte| !matches!(byte, ..b' ' | b'"' | b'\\')).count()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::repeatable_cases())]

        #[test]
        fn a_plain_run_ends_at_the_first_byte_that_needs_an_escape(bytes: Vec<u8>) {
            let expected = bytes.iter().position(|&byte| byte < b' ' || byte == b'"' || byte == b'\\');
            prop_assert_eq!(super::plain_run(&bytes), expected.unwrap_or(bytes.len()));
        }
    }
}
