//! Lua's operators on `Stackful`.

use std::hint::black_box;
use std::panic::panic_any;

use coro::CoroutineState::{Complete, Yielded};
use coro::{Coroutine, ResumeError, Stackful, Status, Yielder};

use crate::support::{expect, log, panic_message};

#[test]
fn nothing_runs_before_the_first_resume() {
    let mut co = Stackful::new(|yielder, a: i32| {
        log("start");
        yielder.suspend(a + 2) * 2
    });
    expect("");
    assert_eq!(co.status(), Status::Suspended);
    assert_eq!(co.resume(20), Yielded(22));
    expect("start");
    assert_eq!(co.status(), Status::Suspended);
    assert_eq!(co.resume(23), Complete(46));
    assert_eq!(co.status(), Status::Complete);
    assert_eq!(
        panic_message(|| co.resume(0)),
        "coroutine `{closure}` resumed after it completed"
    );
}

#[test]
fn a_wrapped_coroutine_is_a_function() {
    let mut co = Stackful::new(|yielder, a: i32| yielder.suspend(a + 2) * 2).into_fn();
    let b: i32 = co(20);
    assert_eq!([b, co(b + 1)], [22, 46]);
    assert!(panic_message(|| co(0)).ends_with("after it completed"));
}

#[test]
fn a_protected_resume_returns_the_panic() {
    let mut co = Stackful::new(|yielder, ()| {
        yielder.suspend(1);
        panic_any(404_u16);
    });
    assert!(matches!(co.catch_resume(()), Ok(Yielded(1))));
    let Err(ResumeError::Panicked(payload)) = co.catch_resume(()) else {
        panic!("the panic was lost");
    };
    assert_eq!(payload.downcast_ref::<u16>(), Some(&404));
    assert_eq!(co.status(), Status::Panicked);
    let error: String = co.catch_resume(()).map(drop).unwrap_err().to_string();
    assert_eq!(error, "cannot activate a coroutine that has panicked");
}

#[test]
fn an_iterator_is_fused_but_does_not_hide_a_panic() {
    let mut done = Stackful::new(|yielder, ()| yielder.suspend(1));
    assert_eq!(
        [done.next(), done.next(), done.next()],
        [Some(1), None, None]
    );

    let mut broken = Stackful::new(|_: &Yielder<u8>, ()| panic!("first"));
    assert_eq!(panic_message(|| broken.next()), "first");
    assert!(panic_message(|| broken.next()).ends_with("after it panicked"));
}

#[test]
fn coroutines_nest_deeply() {
    fn nest(depth: u32) -> Box<dyn Iterator<Item = u32>> {
        Box::new(Stackful::new(move |yielder, ()| match depth {
            0 => (0..9).for_each(|n| yielder.suspend(n)),
            _ => nest(depth - 1).for_each(|n| yielder.suspend(n + 1)),
        }))
    }
    assert_eq!(nest(500).take(2).collect::<Vec<_>>(), [500, 501]);
}

#[test]
fn large_and_aligned_values_cross_the_switch() {
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[repr(align(256))]
    struct Wide<const N: usize>([u8; N]);

    fn check<const N: usize>() {
        let captured: Wide<N> = Wide([1; N]);
        let mut co = Stackful::new(move |yielder, first: Wide<N>| {
            assert!(std::ptr::from_ref(black_box(&captured)).is_aligned());
            (first, yielder.suspend(captured))
        });
        assert_eq!(co.resume(Wide([2; N])), Yielded(Wide([1; N])));
        assert_eq!(
            co.resume(Wide([3; N])),
            Complete((Wide([2; N]), Wide([3; N])))
        );
    }
    check::<1>();
    check::<1024>();
    check::<4096>();
}

#[test]
fn a_larger_stack_holds_a_deeper_recursion() {
    fn descend(yielder: &Yielder<u32>, depth: u32) {
        let frame: [u8; 1024] = [0; 1024];
        black_box(&frame);
        match depth {
            4000 => yielder.suspend(depth),
            _ => descend(yielder, depth + 1),
        }
        black_box(&frame);
    }
    let co = Stackful::with_stack_size(16 << 20, |yielder, ()| descend(yielder, 0)).unwrap();
    assert_eq!(co.collect::<Vec<_>>(), [4000]);
}

#[test]
fn a_scoped_coroutine_may_be_given_borrows() {
    let words: [String; 2] = ["ab".into(), "cde".into()];
    let longer = Stackful::new(|yielder, first: &str| {
        let second: &str = yielder.suspend(());
        std::cmp::max_by_key(first, second, |word| word.len())
    });
    longer.scoped(|co| {
        assert_eq!(co.resume(&words[0]), Yielded(()));
        assert_eq!(co.resume(&words[1]), Complete("cde"));
        assert_eq!(co.status(), Status::Complete);
    });
}

#[test]
fn size_hint_says_when_nothing_is_left() {
    fn check(co: &mut dyn Iterator<Item = u8>) {
        assert_eq!((co.size_hint(), co.next()), ((0, None), Some(1)));
        assert_eq!((co.size_hint(), co.next()), ((0, None), None));
        assert_eq!(co.size_hint(), (0, Some(0)));
    }

    check(&mut Stackful::new(|yielder, ()| yielder.suspend(1)));
    Stackful::new(|yielder, ()| yielder.suspend(1)).scoped(|co| check(co));
    check(&mut coro::Handle::new(|current, ()| current.suspend(1)));
}
