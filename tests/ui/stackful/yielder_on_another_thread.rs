fn main() {
    let _ = coro::Stackful::new(|yielder, ()| {
        std::thread::scope(|scope| {
            scope.spawn(|| yielder.suspend(1));
        });
    });
}
