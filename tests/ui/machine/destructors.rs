use std::cell::{Ref, RefMut};
use std::collections::HashMap;
use std::fs::File;
use std::net::{TcpListener, TcpStream, UdpSocket};
use std::process::Child;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{MutexGuard, RwLockReadGuard};

trait Touch {
    fn touch(&self) {}
}

impl<T> Touch for T {}

struct Timer;

impl Drop for Timer {
    fn drop(&mut self) {}
}

#[coro::coroutine]
fn timer(timer: Timer) {
    timer.touch();
    yield_!();
}

#[coro::coroutine]
fn shared(shared: Ref<'_, u8>) {
    shared.touch();
    yield_!();
}

#[coro::coroutine]
fn exclusive(exclusive: RefMut<'_, u8>) {
    exclusive.touch();
    yield_!();
}

#[coro::coroutine]
fn lock(lock: MutexGuard<'_, u8>) {
    lock.touch();
    yield_!();
}

#[coro::coroutine]
fn reader(reader: RwLockReadGuard<'_, u8>) {
    reader.touch();
    yield_!();
}

#[coro::coroutine]
fn file(file: File) {
    file.touch();
    yield_!();
}

#[coro::coroutine]
fn stream(stream: TcpStream) {
    stream.touch();
    yield_!();
}

#[coro::coroutine]
fn listener(listener: TcpListener) {
    listener.touch();
    yield_!();
}

#[coro::coroutine]
fn socket(socket: UdpSocket) {
    socket.touch();
    yield_!();
}

#[coro::coroutine]
fn sender(sender: Sender<u8>) {
    sender.touch();
    yield_!();
}

#[coro::coroutine]
fn receiver(receiver: Receiver<u8>) {
    receiver.touch();
    yield_!();
}

#[coro::coroutine]
fn child(child: Child) {
    child.touch();
    yield_!();
}

#[coro::coroutine]
fn optional(optional: Option<Box<Timer>>) {
    optional.touch();
    yield_!();
}

#[coro::coroutine]
fn opened(opened: std::io::Result<File>) {
    opened.touch();
    yield_!();
}

#[coro::coroutine]
fn registry(registry: HashMap<u8, Vec<Rc<Timer>>>) {
    registry.touch();
    yield_!();
}

#[coro::coroutine]
fn matched(opened: std::io::Result<File>) {
    if let Ok(file) = opened {
        drop(file);
    }
    yield_!();
}

fn main() {}
