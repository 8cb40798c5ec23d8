//! None of the options allocates.

use crate::allocator::allocated;

#[test]
fn lending_cloning_saving_and_loading_allocate_nothing() {
    use coro::{Coroutine, CoroutineState::Yielded};

    #[coro::coroutine(yield = u32, clone, serde)]
    fn add(terms: [u32; 3], #[resume] mut total: &mut u32) {
        for term in terms.into_iter().rev() {
            *total += term;
            total = yield_!(*total);
        }
    }
    #[coro::coroutine(yield = u32, clone, serde)]
    fn outer(#[resume] total: &mut u32) {
        yield_from!(add([1, 2, 3],), total);
    }
    let outcome = allocated(|| {
        let (mut coroutine, mut total, mut buffer) = (outer(), 0, [0; 256]);
        coroutine.resume(&mut total);
        let save: &[u8] = postcard::to_slice(&coroutine.clone(), &mut buffer).unwrap();
        let loaded = coro::load_with(outer, || postcard::from_bytes(save));
        loaded.unwrap().resume(&mut total)
    });
    assert_eq!(outcome, (Yielded(5), 0));
    assert_eq!(allocated(|| Box::new(1_u32)).1, 4);
}
