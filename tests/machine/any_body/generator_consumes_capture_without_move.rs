//! A generator without `move` takes by value a variable that it consumes after a yield, as a closure does.

use std::rc::Rc;

#[test]
fn works() {
    let count = Rc::new(());
    let share = Rc::clone(&count);
    let co = coro::generator!(|| {
        yield 1;
        drop(share);
    });
    assert_eq!(co.into_iter().collect::<Vec<_>>(), [1]);
    assert_eq!(Rc::strong_count(&count), 1);
}
