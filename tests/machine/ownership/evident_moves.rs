//! `drop(x)`, `{ x }.method()` and `x.into_*()` say where a value with a destructor ends, and always
//! build.

use crate::support::*;

struct Job(&'static str);

impl Job {
    fn finish(self) -> usize {
        self.0.len()
    }

    fn into_name(self) -> &'static str {
        self.0
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        log(format!("~{}", self.0));
    }
}

#[coro::coroutine(yield = usize)]
fn dropped_later(job: Job) {
    yield_!(job.0.len());
    yield_!(0);
    drop(job);
    yield_!(1);
}

#[coro::coroutine(yield = usize)]
fn consumed(job: Job) {
    yield_!(0);
    let n = { job }.finish();
    yield_!(n);
}

#[coro::coroutine(yield = usize)]
fn converted(job: Job, convert: bool) {
    if convert {
        log(job.into_name());
    }
    yield_!(0);
}

#[test]
fn works() {
    run(dropped_later(Job("job")));
    expect("Y(3) Y(0) ~job Y(1) Done(())");
    run(consumed(Job("job")));
    expect("Y(0) ~job Y(3) Done(())");
    run(converted(Job("job"), true));
    expect("~job job Y(0) Done(())");
    run(converted(Job("job"), false));
    expect("Y(0) ~job Done(())");
}
