#[coro::coroutine(yield = &'static str)]
fn größe(text: &str) {
    // </pre><script>document.title = "broken"</script>
    match text {
        "</text>\"]&amp;|%%" => yield_!("</svg><script>document.title = 'broken'</script>\\l"),
        _ => {}
    }
}
