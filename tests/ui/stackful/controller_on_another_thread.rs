fn main() {
    coro::subcontinuation::spawn(|controller| {
        std::thread::spawn(move || controller.capture::<()>(drop));
    });
}
