//! Turns one body into every implementation of an iterator workload.
//!
//! Each case gets its own copy of the body, so that the optimiser sees one caller, as it does in
//! most programs. The bodies carry the type annotations that diapause needs.

/// Builds a [`Workload`](super::Workload). One run makes and drains the iterator `times` times.
macro_rules! iterator_workload {
    (
        name: $name:literal,
        times: $times:expr,
        $(diapause: #[$diapause:meta],)?
        by_hand: $by_hand:path,
        $($function:tt)*
    ) => {{
        use $crate::harness::{Checksum, Digest, Row, drain, drain_dyn};
        use $crate::workloads::iterator::{implement, repeat};

        let row = || Row::new($name, || {
            $times * implement!(hand $by_hand, |items| items.count() as u64, $($function)*)()
        });
        macro_rules! case {
            ($kind:ident, $consume:expr) => {
                || repeat($times, implement!($kind $by_hand, $consume, $($function)*))
            };
        }
        macro_rules! beside_peers {
            ($consume:expr) => {{
                let mut row = row();
                row.case("hand-written", case!(hand, $consume));
                row.case("coro", case!(coro, $consume));
                $(#[$diapause])?
                row.case("diapause", case!(diapause, $consume));
                row.case("genawaiter", case!(genawaiter, $consume));
                row
            }};
        }
        macro_rules! as_futures {
            ($peers:ident, $consume:expr) => {{
                let mut row = row();
                row.case("state machine", $peers.run_of("coro"));
                row.case("boxed `pinned`", case!(pinned, $consume));
                row.case("fallback", case!(fallback, $consume));
                row.case("genawaiter", $peers.run_of("genawaiter"));
                Some(row)
            }};
        }
        macro_rules! beside_plain_loop {
            ($step:expr, $consume:expr) => {{
                let mut row = row();
                row.case("plain loop", case!(plain, $step));
                row.case("coro", case!(coro, $consume));
                row.case("hand-written", case!(hand, $consume));
                Some(row)
            }};
        }

        #[inline(always)]
        fn add(mut checksum: Checksum, item: impl Digest) -> Checksum {
            checksum.add(item);
            checksum
        }
        // Without it, the optimiser replaces the sum of a counter by a formula.
        #[inline(always)]
        fn scramble(item: impl Digest) -> u64 {
            let word = item.digest();
            word ^ (word >> 3)
        }

        let mut size = Row::of_figures($name);
        size.case("hand-written", implement!(hand $by_hand, |it| size_of_val(&it) as u64, $($function)*));
        size.case("coro", implement!(coro $by_hand, |it| size_of_val(&it) as u64, $($function)*));
        $(#[$diapause])?
        size.case("diapause", implement!(diapause $by_hand, |it| size_of_val(&it) as u64, $($function)*));
        size.case("genawaiter", implement!(genawaiter_size $by_hand, (), $($function)*));

        let (inlined, behind_dyn) = (beside_peers!(drain), beside_peers!(drain_dyn));
        $crate::workloads::Workload {
            futures_inlined: as_futures!(inlined, drain),
            futures_behind_dyn: as_futures!(behind_dyn, drain_dyn),
            inlined,
            behind_dyn,
            size,
            fold: beside_plain_loop!(add, |items| items.fold(Checksum(0), add).0),
            for_each: beside_plain_loop!(add, |items| {
                let mut checksum = Checksum(0);
                items.for_each(|item| checksum.add(item));
                checksum.0
            }),
            sum: beside_plain_loop!(
                |sum: Checksum, item| Checksum(sum.0.wrapping_add(scramble(item))),
                |items| items.map(scramble).sum()
            ),
        }
    }};
}

/// A `fn() -> u64` that makes one implementation's iterator and gives it to `$consume`.
macro_rules! implement {
    (
        $kind:ident $by_hand:path, $consume:expr,
        fn($($name:ident: $type:ty = $value:expr),*) -> $item:ty { $($body:tt)* }
    ) => {
        || {
            $(let $name: $type = std::hint::black_box($value);)*
            implement!(@$kind $by_hand, $consume, ($($name: $type),*) $item { $($body)* })
        }
    };
    (@hand $by_hand:path, $consume:expr, ($($name:ident: $type:ty),*) $item:ty { $($body:tt)* }) => {
        $crate::workloads::iterator::apply($by_hand($($name),*), $consume)
    };
    (@plain $by_hand:path, $step:expr, ($($name:ident: $type:ty),*) $item:ty { $($body:tt)* }) => {{
        let mut checksum = $crate::harness::Checksum(0);
        macro_rules! yield_ {
            ($value:expr) => { checksum = $step(checksum, std::convert::identity::<$item>($value)) };
        }
        { $($body)* }
        checksum.0
    }};
    (@coro $by_hand:path, $consume:expr, ($($name:ident: $type:ty),*) $item:ty { $($body:tt)* }) => {{
        #[coro::coroutine(yield = $item)]
        fn items($($name: $type),*) { $($body)* }
        $crate::workloads::iterator::apply(items($($name),*), $consume)
    }};
    (@pinned $by_hand:path, $consume:expr, ($($name:ident: $type:ty),*) $item:ty { $($body:tt)* }) => {{
        #[coro::coroutine(yield = $item, pinned)]
        fn items($($name: $type),*) { $($body)* }
        $crate::workloads::iterator::apply(items($($name),*).into_iter(), $consume)
    }};
    (@fallback $by_hand:path, $consume:expr, ($($name:ident: $type:ty),*) $item:ty { $($body:tt)* }) => {{
        // A yield that a macro hides makes a body fall back. This one never runs.
        macro_rules! hidden_yield {
            () => { if false { yield_!($crate::workloads::iterator::never()) } };
        }
        #[coro::coroutine(yield = $item)]
        fn items($($name: $type),*) { hidden_yield!(); $($body)* }
        $crate::workloads::iterator::apply(items($($name),*), $consume)
    }};
    (@diapause $by_hand:path, $consume:expr, ($($name:ident: $type:ty),*) $item:ty { $($body:tt)* }) => {{
        #[diapause::coroutine(yield = $item)]
        fn items($($name: $type),*) { $($body)* }
        $crate::workloads::iterator::apply(items($($name),*).into_iter(), $consume)
    }};
    (@genawaiter $by_hand:path, $consume:expr, ($($name:ident: $type:ty),*) $item:ty { $($body:tt)* }) => {{
        implement!(@async_fn items ($($name: $type),*) $item { $($body)* });
        genawaiter::stack::let_gen_using!(generator, |co| items(co, $($name),*));
        $crate::workloads::iterator::apply(generator.into_iter(), $consume)
    }};
    (@genawaiter_size $by_hand:path, $consume:expr, ($($name:ident: $type:ty),*) $item:ty { $($body:tt)* }) => {{
        implement!(@async_fn items ($($name: $type),*) $item { $($body)* });
        $crate::workloads::iterator::shelf_size(|co| items(co, $($name),*))
    }};
    (@async_fn $function:ident ($($name:ident: $type:ty),*) $item:ty { $($body:tt)* }) => {
        async fn $function(co: genawaiter::stack::Co<'_, $item>, $($name: $type),*) {
            macro_rules! yield_ {
                ($value:expr) => { co.yield_($value).await };
            }
            $($body)*
        }
    };
}

pub(super) use {implement, iterator_workload};

use genawaiter::stack::{Co, Shelf};

pub fn never<T>() -> T {
    unreachable!()
}

/// Tells a closure the type of its parameter.
#[inline(always)]
pub fn apply<I: Iterator>(items: I, consume: impl FnOnce(I) -> u64) -> u64 {
    consume(items)
}

#[inline(always)]
pub fn repeat(times: u64, run: impl Fn() -> u64) -> u64 {
    let mut checksum = crate::harness::Checksum::default();
    for _ in 0..times {
        checksum.add(run());
    }
    checksum.0
}

/// A genawaiter generator is a pointer to its shelf, which holds the state.
pub fn shelf_size<'a, Y: 'a, R: 'a, F: Future>(_: impl FnOnce(Co<'a, Y, R>) -> F) -> u64 {
    size_of::<Shelf<Y, R, F>>() as u64
}
