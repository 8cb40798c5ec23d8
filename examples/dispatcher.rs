//! Cooperative tasks over non-blocking sockets: section 3.2 of *Coroutines in Lua*.
//!
//! Three downloads share one thread. The server answers none until it has all three requests, so
//! a task that blocked instead of yielding would wait for ever.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use coro::CoroutineState::{Complete, Yielded};
use coro::{Coroutine, Stackful, Yielder};

const SIZES: [u64; 3] = [1_000, 50_000, 2_000_000];

/// What a task yields when its socket is not ready.
struct Blocked;

/// A socket that suspends its task where a blocking one would stop the thread. Code that knows
/// nothing of coroutines, such as `io::copy`, can use it.
struct Cooperative<'a> {
    socket: TcpStream,
    yielder: &'a Yielder<Blocked>,
}

impl Cooperative<'_> {
    fn retry<T>(
        &mut self,
        mut attempt: impl FnMut(&mut TcpStream) -> io::Result<T>,
    ) -> io::Result<T> {
        loop {
            match attempt(&mut self.socket) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    self.yielder.suspend(Blocked)
                }
                outcome => return outcome,
            }
        }
    }
}

impl Read for Cooperative<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(|socket| socket.read(buffer))
    }
}

impl Write for Cooperative<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(|socket| socket.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry(TcpStream::flush)
    }
}

fn download(yielder: &Yielder<Blocked>, server: SocketAddr, size: u64) -> io::Result<u64> {
    let socket: TcpStream = TcpStream::connect(server)?;
    socket.set_nonblocking(true)?;
    let mut connection: Cooperative<'_> = Cooperative { socket, yielder };
    writeln!(connection, "{size}")?;
    io::copy(&mut connection, &mut io::sink())
}

/// Resumes the tasks in turn until all have ended, and returns their results in the order given.
fn dispatch<T>(tasks: impl Iterator<Item = impl Coroutine<Yield = Blocked, Return = T>>) -> Vec<T> {
    let mut live: VecDeque<_> = tasks.enumerate().collect();
    let mut results: Vec<(usize, T)> = Vec::new();
    while !live.is_empty() {
        live.retain_mut(|(index, task)| match task.resume(()) {
            Yielded(Blocked) => true,
            Complete(result) => {
                results.push((*index, result));
                false
            }
        });
        // Each live task is blocked. A larger program would wait in `poll` here.
        thread::sleep(Duration::from_millis(1));
    }
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Reads a size from each client, then sends each that many bytes, the last client first.
fn serve(listener: &TcpListener) -> io::Result<()> {
    let mut requests: Vec<(TcpStream, u64)> = Vec::new();
    for client in listener.incoming().take(SIZES.len()) {
        let (client, mut line) = (client?, String::new());
        BufReader::new(&client).read_line(&mut line)?;
        requests.push((client, line.trim().parse().map_err(io::Error::other)?));
    }
    for (mut client, size) in requests.into_iter().rev() {
        io::copy(&mut io::repeat(b'x').take(size), &mut client)?;
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let listener: TcpListener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    let address: SocketAddr = listener.local_addr()?;
    let server = thread::spawn(move || serve(&listener));

    let task = |size: u64| Stackful::new(move |yielder, ()| download(yielder, address, size));
    for (index, received) in dispatch(SIZES.into_iter().map(task))
        .into_iter()
        .enumerate()
    {
        println!("task {index} received {} bytes", received?);
    }
    server.join().expect("the server does not panic")
}
