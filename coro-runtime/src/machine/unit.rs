//! Bounds that say `T = ()`, each with its own words for when it is not.
//!
//! They are on `()`, so that their one impl infers a `T` that nothing else decides.

#[diagnostic::on_unimplemented(
    message = "this coroutine yields `()`, not `{T}`",
    label = "name the type of this in the attribute: `#[coro::coroutine(yield = ..)]`"
)]
pub trait IsYielded<T> {}

#[diagnostic::do_not_recommend]
impl IsYielded<()> for () {}

#[diagnostic::on_unimplemented(
    message = "a coroutine that returns `{T}` is not an iterator, which would throw that value away",
    label = "this returns `{T}`",
    note = "call `resume(())` until it gives `Complete`, or remove the return type and yield the value"
)]
pub trait IsReturned<T> {}

#[diagnostic::do_not_recommend]
impl IsReturned<()> for () {}

/// The operand of a yield where no yielded type is declared.
pub struct Undeclared<T>(pub T);

impl<T> Undeclared<T> {
    #[inline(always)]
    pub fn unit(self)
    where
        (): IsYielded<T>,
    {
    }
}
