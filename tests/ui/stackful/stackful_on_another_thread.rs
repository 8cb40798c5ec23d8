fn main() {
    let mut co = coro::Stackful::new(|yielder, ()| yielder.suspend(1));
    std::thread::spawn(move || co.next());
}
