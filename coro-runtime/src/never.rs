//! A name for `!`, which stable Rust accepts only as the return type of a function.

pub trait Function {
    type Output;
}

impl<T> Function for fn() -> T {
    type Output = T;
}

/// The type `!`.
pub type Never = <fn() -> ! as Function>::Output;
