use coro::__private::Never;
use coro::__private::machine::Type;
use coro::__private::machine::save::{Lifted, lifted};

struct Forged<F>(F);

impl<F> Lifted for Forged<F> {
    type Function = F;
}

fn generic<F: Fn((), ()) + Copy>(marker: Type<F>) -> impl Lifted {
    lifted!(marker)
}

fn uninhabited(marker: Type<Never>) -> impl Lifted {
    lifted!(marker)
}

fn main() {}
