//! The operators as they are outside a coroutine. Inside one, its own definitions take their place.

/// Suspends the coroutine with a value, and evaluates to the next resume's input.
///
/// `yield_!()` yields `()`. The operand is coerced to the yielded type, as that of `return` is. The
/// macro needs no import.
///
/// `yield_!('name value)` gives the yield a name, by which saves and `cargo coro` call it. No two
/// yields of a coroutine may share a name.
///
/// ```
/// use coro::{Coroutine, CoroutineState::{Complete, Yielded}};
///
/// #[coro::coroutine(yield = &'static str)]
/// fn greet(#[resume] _: String) -> String {
///     let name = yield_!("name?");
///     format!("hello, {name}")
/// }
///
/// let mut co = greet();
/// assert_eq!(co.resume(String::new()), Yielded("name?"));
/// assert_eq!(co.resume("world".into()), Complete("hello, world".into()));
/// ```
#[macro_export]
macro_rules! yield_ {
    ($($value:tt)*) => {
        ::core::compile_error!(
            "`yield_!` is outside a coroutine: put `#[coro::coroutine(yield = Type)]` on the \
             function, or use `coro::generator!` (in a macro's rules, write it without `coro::`)"
        )
    };
}

/// Runs another coroutine to its end, passing its yields out and inputs in. Evaluates to its result.
/// Given anything else that `for` can loop over, it yields each item.
///
/// `yield_from!(co, first)` gives `co` its first input, and `yield_from!(co)` gives it `()`.
/// `yield_from!('name co)` names the yield, as in [`yield_!`]. The macro needs no import.
///
/// ```
/// #[coro::coroutine(yield = u32)]
/// fn count(to: u32) -> u32 {
///     for n in 0..to {
///         yield_!(n);
///     }
///     to
/// }
///
/// #[coro::coroutine(yield = u32)]
/// fn with_total() {
///     let total = yield_from!(count(2)) + yield_from!(count(1));
///     yield_!(total);
/// }
///
/// assert_eq!(with_total().collect::<Vec<_>>(), [0, 1, 0, 3]);
/// ```
#[macro_export]
macro_rules! yield_from {
    ($($operands:tt)*) => {
        ::core::compile_error!(
            "`yield_from!` is outside a coroutine: put `#[coro::coroutine(yield = Type)]` on the \
             function, or use `coro::generator!` (in a macro's rules, write it without `coro::`)"
        )
    };
}

/// This coroutine's `&Yielder`, for functions that yield on its behalf.
///
/// Using it puts the coroutine on a stack of its own (cargo feature `stackful`). It needs no import.
///
/// ```
/// fn twice(yielder: &coro::Yielder<u32>, n: u32) {
///     yielder.suspend(n);
///     yielder.suspend(n);
/// }
///
/// #[coro::coroutine(yield = u32)]
/// fn sevens() {
///     twice(yielder!(), 7);
/// }
///
/// assert_eq!(sevens().collect::<Vec<_>>(), [7, 7]);
/// ```
#[macro_export]
macro_rules! yielder {
    ($($nothing:tt)*) => {
        ::core::compile_error!(
            "`yielder!` is outside a coroutine: put `#[coro::coroutine(yield = Type)]` on the \
             function, or take a `&coro::Yielder` as a parameter"
        )
    };
}

/// An operator that the compiler could not see, because another macro wrote it.
#[doc(hidden)]
#[macro_export]
macro_rules! __coro_hidden {
    (yielder) => {
        ::core::compile_error!("a macro hides this `yielder!()`: add the option `stackful`")
    };
    ($operator:ident) => {
        ::core::compile_error!(
            "a macro hides this yield, and a state machine must see each one: add the option \
             `pinned` or `stackful`, or write the yield in the body itself"
        )
    };
}

/// An `impl Trait` of edition 2024, which captures every lifetime. `cargo coro expand` writes it
/// into source of an earlier edition.
#[doc(hidden)]
#[macro_export]
macro_rules! __coro_opaque {
    ($($bounds:tt)*) => { impl $($bounds)* + ::core::marker::Sized };
}

/// An `impl Trait` type. rustc prints this macro's name if the type turns out to contain itself.
#[doc(hidden)]
#[macro_export]
macro_rules! if_it_is_recursive_add_the_option_boxed {
    ($($bounds:tt)*) => { impl $($bounds)* };
}

/// A method with generic parameters. rustc prints this macro's name if they are not its trait's.
#[doc(hidden)]
#[macro_export]
macro_rules! in_a_trait_impl_write_boxed_static {
    ([$($head:tt)*] [$($generics:tt)*] $($rest:tt)*) => { $($head)* <$($generics)*> $($rest)* };
}
