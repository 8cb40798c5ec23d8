use coro::Boxed;

fn longer_borrow<'a>(co: Boxed<'a, u8>) -> Boxed<'static, u8> {
    co
}

fn shorter_input<'a>(co: Boxed<'static, u8, &'static str>) -> Boxed<'static, u8, &'a str> {
    co
}

fn main() {}
