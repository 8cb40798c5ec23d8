use coro::{continuation, subcontinuation};

fn main() {
    subcontinuation::spawn(|controller| {
        controller
            .capture(|rest| rest.resume(1) + rest.resume(2))
            .unwrap()
    });
    continuation::run(|control| {
        control.call1cc(|control, exit| {
            control.call1cc::<()>(|control, _| control.throw(exit, 1));
            control.throw(exit, 2)
        })
    });
}
