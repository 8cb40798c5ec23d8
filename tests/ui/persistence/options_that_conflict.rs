#[coro::coroutine(clone, pinned)]
fn cloned_in_place() {}

#[coro::coroutine(stackful, serde)]
fn saved_stack() {}

#[coro::coroutine(pinned)]
fn lent_in_place(#[resume] _: &mut i32) {}

#[coro::coroutine(serde)]
#[target_feature(enable = "avx2")]
fn needs_a_processor() {}

fn main() {}
