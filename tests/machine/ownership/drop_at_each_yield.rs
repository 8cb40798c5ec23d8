//! Dropping at a yield drops what is held there in reverse declaration order, whatever the order of
//! later uses.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn stages(p: Noisy, _q: Noisy) {
    let m = Noisy("m");
    yield_!(1);
    let _z = Noisy("z");
    let a = Noisy("a");
    {
        let _k = Noisy("k");
        yield_!(2);
    }
    drop(m);
    yield_!(3);
    drop(p);
    yield_!(4);
    drop(a);
}

#[test]
fn works() {
    for (resumes, events) in [
        (1, "Y(1) drop ~m ~q ~p"),
        (2, "Y(1) Y(2) drop ~k ~a ~z ~m ~q ~p"),
        (3, "Y(1) Y(2) ~k ~m Y(3) drop ~a ~z ~q ~p"),
        (4, "Y(1) Y(2) ~k ~m Y(3) ~p Y(4) drop ~a ~z ~q"),
        (5, "Y(1) Y(2) ~k ~m Y(3) ~p Y(4) ~a ~z ~q Done(()) drop"),
    ] {
        let mut co = stages(Noisy("p"), Noisy("q"));
        feed(&mut co, vec![(); resumes]);
        log("drop");
        drop(co);
        expect(events);
    }
}
