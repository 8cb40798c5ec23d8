// The resumer could keep the borrow after the stack is gone.
fn main() {
    let co = coro::Stackful::new(|yielder, ()| {
        let local = 1;
        yielder.suspend(&local);
    });
    co.scoped(|co| co.next());
}
