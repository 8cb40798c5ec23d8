//! Stackful coroutines written with `#[coro::coroutine]`.

mod automatic_fallback;
mod borrows_of_locals;
mod called_functions;
mod closures;
mod drop_deep_in_calls;
mod exact_destructor_timing;
mod nested_coroutines;
mod panic_crosses_resume;
mod recursion;
mod scoped_borrows;
mod stack_size;
mod user_macros;
