//! Words the error for a stackful coroutine that borrows and is used as an iterator.
//!
//! rustc points at a `'static` bound only if it is that of the very method that is called. So the
//! commonest methods of `Iterator` are repeated here with that bound, and do the same. The bound
//! goes through a lifetime, or rustc would lose track of it in a call such as `sum::<u32>()`.

use super::Stackful;
use super::support::StackBody;
use core::iter;

macro_rules! it_runs_on_a_stack_so_use_scoped_or_a_for_loop {
    ($(fn $name:ident[$($generics:tt)*]($receiver:ty $(, $argument:ident: $ty:ty)*) -> $output:ty;)*) => {
        #[doc(hidden)]
        #[allow(clippy::should_implement_trait, clippy::needless_arbitrary_self_type)]
        impl<Y, B: StackBody<(), Yield = Y, Return = ()>> Stackful<B> {$(
            #[inline(always)]
            pub fn $name<'borrow, $($generics)*>(self: $receiver $(, $argument: $ty)*) -> $output
            where
                B: 'borrow,
                'borrow: 'static, // It runs on a stack: use `scoped`, or a `for` loop in place of the closure that yields.
            {
                Iterator::$name(self $(, $argument)*)
            }
        )*}
    };
}

it_runs_on_a_stack_so_use_scoped_or_a_for_loop! {
    fn next[](&mut Self) -> Option<Y>;
    fn count[](Self) -> usize;
    fn last[](Self) -> Option<Y>;
    fn collect[C: FromIterator<Y>](Self) -> C;
    fn sum[S: iter::Sum<Y>](Self) -> S;
    fn product[P: iter::Product<Y>](Self) -> P;
    fn for_each[F: FnMut(Y)](Self, consume: F) -> ();
    fn fold[T, F: FnMut(T, Y) -> T](Self, first: T, combine: F) -> T;
    fn map[T, F: FnMut(Y) -> T](Self, convert: F) -> iter::Map<Self, F>;
    fn filter[F: FnMut(&Y) -> bool](Self, keep: F) -> iter::Filter<Self, F>;
    fn take[](Self, count: usize) -> iter::Take<Self>;
    fn skip[](Self, count: usize) -> iter::Skip<Self>;
    fn enumerate[](Self) -> iter::Enumerate<Self>;
}
