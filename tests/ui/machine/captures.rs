fn looped_over(names: Vec<String>) {
    let _ = coro::generator!(machine, || for name in names {
        yield name
    });
}

fn dropped(name: String) {
    let _ = coro::generator!(machine, || {
        yield 1;
        drop(name);
    });
}

fn borrowed_mutably(mut numbers: Vec<u32>) {
    let _ = coro::generator!(machine, || for n in &mut numbers {
        yield *n
    });
}

fn main() {}
