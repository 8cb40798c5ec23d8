fn looped_over(names: Vec<String>) {
    let _ = coro::generator!(|| for name in names {
        yield name
    });
}

fn dropped(name: String) {
    let _ = coro::generator!(|| {
        yield 1;
        drop(name);
    });
}

fn borrowed_mutably(mut numbers: Vec<u32>) {
    let _ = coro::generator!(|| for n in &mut numbers {
        yield *n
    });
}

fn main() {}
