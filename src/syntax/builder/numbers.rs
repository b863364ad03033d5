//! Numeric literals.

use dashu_int::UBig;
use smallvec::SmallVec;

use super::Builder;
use crate::object::node::{Node, Span, ast};
use crate::syntax::lexer::Token;
use crate::text::long;
use crate::value::Value;

impl Builder<'_> {
    pub fn number(&mut self, token: Token) -> Node {
        let characters: SmallVec<[u8; 32]> = self.text(token).iter().copied().filter(|&byte| byte != b'_').collect();
        let text = str::from_utf8(&characters).unwrap_or_default();
        match text.strip_suffix('i') {
            Some(real) => {
                let value = self.real_number(token.span, real);
                ast::Imaginary::new(self.space, token.span, value).into()
            }
            None => self.real_number(token.span, text),
        }
    }

    fn real_number(&mut self, span: Span, text: &str) -> Node {
        let (text, is_rational) = text.strip_suffix('r').map_or((text, false), |digits| (digits, true));
        let unsigned = text.trim_start_matches(['+', '-']);
        let (radix, digits) = match unsigned.as_bytes() {
            [b'0', b'x' | b'X', ..] => (16, &unsigned[2..]),
            [b'0', b'b' | b'B', ..] => (2, &unsigned[2..]),
            [b'0', b'o' | b'O', ..] => (8, &unsigned[2..]),
            [b'0', b'd' | b'D', ..] => (10, &unsigned[2..]),
            [b'0', b'0'..=b'9', ..] => (8, &unsigned[1..]),
            _ => (10, unsigned),
        };
        let is_negative = text.starts_with('-');
        let (numerator, places) = match digits.split_once('.') {
            _ if radix == 10 && !is_rational && digits.contains(['.', 'e', 'E']) => return self.float(span, text),
            Some((whole, fraction)) if radix == 10 => {
                (self.integer(&[whole, fraction].concat(), 10, is_negative), fraction.len())
            }
            _ => (self.integer(digits, radix, is_negative), 0),
        };
        match numerator {
            None => self.reject(span, "invalid digit in numeric literal"),
            Some(numerator) if is_rational => {
                let denominator = self
                    .space
                    .big_integer(long::power(self.watch, &UBig::from(10_u8), places).unwrap_or(UBig::ONE).into());
                ast::Rational::new(self.space, span, numerator, denominator).into()
            }
            Some(integer) => self.literal(span, integer),
        }
    }

    fn integer(&self, digits: &str, radix: u32, is_negative: bool) -> Option<Value> {
        if let Ok(small) = i64::from_str_radix(digits, radix) {
            return Some(self.space.integer(if is_negative { -small } else { small }));
        }
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            return None;
        }
        Some(self.space.big_integer(long::read_signed(self.watch, is_negative, digits, radix).ok()?))
    }

    fn float(&mut self, span: Span, text: &str) -> Node {
        let Ok(number) = text.parse::<f64>() else { return self.reject(span, "invalid digit in numeric literal") };
        if number.is_infinite() {
            self.warn_if_verbose(span, format!("Float {text} out of range"));
        }
        self.literal(span, self.space.float(number))
    }
}
