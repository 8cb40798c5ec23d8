//! A recursive in-order walk. Its cost per item should not grow with the depth.

use crate::harness::{Row, Suite, Unit, drain};
use crate::workloads::Tree;
use std::sync::LazyLock;

const BALANCED_DEPTH: u32 = 15;
const CHAIN_DEPTH: u64 = 1_000;

static BALANCED: LazyLock<&Tree> = LazyLock::new(|| Tree::balanced(BALANCED_DEPTH));
static CHAIN: LazyLock<&Tree> = LazyLock::new(|| Tree::chain(CHAIN_DEPTH));

#[coro::coroutine(yield = u64)]
fn frames_walk(tree: &'static Tree) {
    if let Some(left) = tree.left {
        yield_from!(frames_walk(left));
    }
    yield_!(tree.value);
    if let Some(right) = tree.right {
        yield_from!(frames_walk(right));
    }
}

#[coro::coroutine(yield = u64, boxed)]
fn coro_walk(tree: &'static Tree) {
    if let Some(left) = tree.left {
        yield_from!(coro_walk(left));
    }
    yield_!(tree.value);
    if let Some(right) = tree.right {
        yield_from!(coro_walk(right));
    }
}

#[diapause::coroutine(yield = u64)]
fn diapause_walk(tree: &'static Tree) {
    if let Some(left) = tree.left {
        yield_all!(box diapause_walk(left));
    }
    yield_!(tree.value);
    if let Some(right) = tree.right {
        yield_all!(box diapause_walk(right));
    }
}

async fn genawaiter_walk(co: &genawaiter::stack::Co<'_, u64>, tree: &'static Tree) {
    if let Some(left) = tree.left {
        Box::pin(genawaiter_walk(co, left)).await;
    }
    co.yield_(tree.value).await;
    if let Some(right) = tree.right {
        Box::pin(genawaiter_walk(co, right)).await;
    }
}

macro_rules! row {
    ($name:literal, $tree:ident) => {{
        let mut row = Row::new($name, || $tree.in_order().count() as u64);
        row.case("hand-written", || drain($tree.in_order()));
        row.case("coro", || drain(frames_walk(*$tree)));
        row.case("coro, boxed", || drain(coro_walk(*$tree)));
        row.case("diapause", || drain(diapause_walk(*$tree).into_iter()));
        row.case("genawaiter", || {
            genawaiter::stack::let_gen_using!(walk, |co| async move {
                genawaiter_walk(&co, *$tree).await
            });
            drain(walk.into_iter())
        });
        row
    }};
}

pub fn suites() -> Vec<Suite> {
    vec![Suite {
        name: "recursion",
        title: "Recursion",
        unit: Unit::PerItem,
        rows: vec![
            row!("balanced tree of depth 15", BALANCED),
            row!("chain of depth 1000", CHAIN),
        ],
    }]
}
