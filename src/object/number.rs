//! Numbers that don't fit in a word.

use dashu_int::IBig;

use super::{Data, Gc, Replica, Space, Tracer};
use crate::heap::{Header, Kind, Pool};
use crate::value::Value;

/// An Integer outside the range of Fixnums. It dereferences to its `IBig`.
pub type Bignum = Gc<IBig>;

impl Data for IBig {
    const NAME: &'static str = "Integer";
    const KIND: Kind = Kind::Bignum;
    const SHARED: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        // Two words are stored inline.
        Some(self.as_sign_words().1).filter(|words| words.len() > 2).map_or(0, size_of_val)
    }

    fn replica(&self) -> Option<Replica> {
        let number = self.clone();
        Replica::new([], move |_| number.clone())
    }
}

impl Value {
    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        // SAFETY: a boxed Float's contents are its number.
        self.as_flonum().or_else(|| self.is_kind(Kind::Float).then(|| unsafe { *self.contents::<f64>() }))
    }

    #[inline(always)]
    pub fn is_float(self) -> bool {
        self.is_flonum() || self.is_kind(Kind::Float)
    }

    #[inline(always)]
    pub fn is_integer(self) -> bool {
        self.is_fixnum() || self.is_kind(Kind::Bignum)
    }

    /// A copy of any Integer.
    pub fn to_big_integer(self) -> Option<IBig> {
        self.as_fixnum().map(IBig::from).or_else(|| self.cast::<Bignum>().map(|big| (*big).clone()))
    }
}

impl Space {
    #[inline(always)]
    pub fn integer(&self, number: i64) -> Value {
        Value::try_fixnum(number).unwrap_or_else(|| self.big_integer(number.into()))
    }

    /// A Fixnum if the number fits in one.
    #[inline(never)]
    pub fn big_integer(&self, number: IBig) -> Value {
        let fixnum = i64::try_from(&number).ok().and_then(Value::try_fixnum);
        fixnum.unwrap_or_else(|| self.new_data(self.classes.integer, number).value().frozen())
    }

    #[inline(always)]
    pub fn float(&self, number: f64) -> Value {
        Value::try_flonum(number).unwrap_or_else(|| self.boxed_float(number))
    }

    #[cold]
    fn boxed_float(&self, number: f64) -> Value {
        // SAFETY: the contents are written at once.
        unsafe {
            let float = self.heap.allocate(Header::new(Kind::Float, Pool::SMALLEST, 0, 0, self.classes.float.value()));
            float.contents::<f64>().write(number);
            float.frozen()
        }
    }
}
