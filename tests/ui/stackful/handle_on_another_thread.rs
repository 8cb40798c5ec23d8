fn main() {
    let handle = coro::Handle::<()>::new(|_, ()| ());
    std::thread::spawn(move || handle.try_resume(()));
}
