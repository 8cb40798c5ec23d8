// The handle points into the frame, so it must not get out of the future.
fn main() {
    let mut kept = None;
    let _ = coro::__private::returning::<u8, (), (), _>(async |handle, ()| kept = Some(handle));
}
