//! A trait declares a coroutine method, and generic code iterates over any implementation of it.

trait Shape {
    #[coro::coroutine(yield = (i32, i32))]
    fn corners(&self);
}

struct Segment(i32);

impl Shape for Segment {
    #[coro::coroutine(yield = (i32, i32))]
    fn corners(&self) {
        yield_!((0, 0));
        yield_!((self.0, 0));
    }
}

fn width(shape: &impl Shape) -> Option<i32> {
    shape.corners().map(|(x, _)| x).max()
}

#[test]
fn works() {
    assert_eq!(width(&Segment(7)), Some(7));
}
