fn main() {
    let data = vec![1, 2];
    let co = coro::Stackful::new(|yielder, ()| yielder.suspend(data.len()));
    co.scoped(|co| co).next();
}
