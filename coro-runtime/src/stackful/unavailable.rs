//! Stands in for the stackful runtime when its feature is off or the target cannot switch stacks.

pub(crate) mod support {
    pub use crate::__coro_with_stacks as with_stacks;

    #[cfg(not(feature = "stackful"))]
    #[doc(hidden)]
    #[macro_export]
    macro_rules! __coro_with_stacks {
        ($($code:tt)*) => {
            ::core::compile_error! {
                "this coroutine needs a stack of its own, but coro's cargo feature `stackful` is \
off: turn it on, or yield only from the body itself (not in a closure or through \
`yielder!()`) and leave out `stackful` and `stack_size`"
            }
        };
    }

    #[cfg(feature = "stackful")]
    #[doc(hidden)]
    #[macro_export]
    macro_rules! __coro_with_stacks {
        ($($code:tt)*) => {
            ::core::compile_error! {
                "this coroutine needs a stack of its own, but this target cannot switch stacks: \
yield only from the body itself (not in a closure or through `yielder!()`) and \
leave out `stackful` and `stack_size`"
            }
        };
    }
}
