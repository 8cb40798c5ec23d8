//! Values that fill a loop's enum while a step runs, so that it needs no variant for that.

use core::net::{Ipv4Addr, Ipv6Addr};
use core::num::NonZero;
use core::ops::{Range, RangeFrom, RangeInclusive, RangeTo, RangeToInclusive};

/// A primitive, anything else that a range can step through, or a range of them.
pub trait Blank {
    const BLANK: Self;
}

#[inline(always)]
pub fn blank<T: Blank>() -> T {
    T::BLANK
}

macro_rules! blank {
    ($value:expr => $($ty:ty),*) => {
        $(impl Blank for $ty {
            const BLANK: Self = $value;
        })*
    };
}

blank!(0 => u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
blank!(Self::MIN => NonZero<u8>, NonZero<u16>, NonZero<u32>, NonZero<u64>, NonZero<u128>, NonZero<usize>);
blank!(0.0 => f32, f64);
blank!(false => bool);
blank!('\0' => char);
blank!(Self::UNSPECIFIED => Ipv4Addr, Ipv6Addr);

macro_rules! blank_range {
    ($($range:ident => $value:expr,)*) => {
        $(impl<T: Blank> Blank for $range<T> {
            const BLANK: Self = $value;
        })*
    };
}

blank_range! {
    Range => T::BLANK..T::BLANK,
    RangeFrom => T::BLANK..,
    RangeInclusive => T::BLANK..=T::BLANK,
    RangeTo => ..T::BLANK,
    RangeToInclusive => ..=T::BLANK,
}
