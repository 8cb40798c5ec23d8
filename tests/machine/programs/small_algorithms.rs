//! Everyday generators over readers, iterators and collections.

use coro::Coroutine;
use coro::CoroutineState::Yielded;
use std::collections::*;
use std::io::{self, BufRead, Read, Write};

#[coro::coroutine(yield = io::Result<Vec<u8>>)]
fn blocks(mut r: impl Read) {
    let mut buf = [0u8; 4];
    loop {
        let n = r.read(&mut buf)?;
        if n == 0 {
            break;
        }
        yield_!(Ok(buf[..n].to_vec()));
    }
}

#[coro::coroutine(yield = io::Result<String>)]
fn lines<R: BufRead>(mut r: R) {
    let mut line = String::new();
    while r.read_line(&mut line)? > 0 {
        let t = line.trim();
        if !t.is_empty() {
            yield_!(Ok(t.to_owned()));
        }
        line.clear();
    }
}

#[coro::coroutine(yield = (char, usize))]
fn rle(s: &str) {
    let mut it = s.chars();
    let Some(mut cur) = it.next() else { return };
    let mut n = 1;
    for c in it {
        if c == cur {
            n += 1
        } else {
            yield_!((cur, n));
            cur = c;
            n = 1;
        }
    }
    yield_!((cur, n));
}

#[coro::coroutine(yield = T)]
fn merge<T: Ord>(a: impl IntoIterator<Item = T>, b: impl IntoIterator<Item = T>) {
    let (mut a, mut b) = (a.into_iter().peekable(), b.into_iter().peekable());
    loop {
        match (a.peek(), b.peek()) {
            (Some(x), Some(y)) if x <= y => yield_!(a.next().unwrap()),
            (Some(_), None) => yield_!(a.next().unwrap()),
            (_, Some(_)) => yield_!(b.next().unwrap()),
            (None, None) => break,
        }
    }
}

#[coro::coroutine(yield = u64)]
fn primes() {
    let mut m: HashMap<u64, Vec<u64>> = HashMap::new();
    for n in 2.. {
        match m.remove(&n) {
            None => {
                yield_!(n);
                m.insert(n * n, vec![n]);
            }
            Some(ps) => {
                for p in ps {
                    m.entry(n + p).or_default().push(p);
                }
            }
        }
    }
}

#[coro::coroutine(yield = (&'a K, &'a V))]
fn both<'a, K: Ord, V>(a: &'a BTreeMap<K, V>, b: &'a BTreeMap<K, V>) {
    for (k, v) in a {
        if let Some(w) = b.get(k) {
            yield_!((k, v));
            yield_!((k, w));
        }
    }
}

#[coro::coroutine(yield = usize)]
fn wr<W: Write>(mut w: W, xs: &[&str]) -> io::Result<W> {
    for x in xs {
        writeln!(w, "{x}")?;
        yield_!(x.len());
    }
    w.flush()?;
    Ok(w)
}

#[coro::coroutine(yield = Vec<T>)]
fn dedup<T: PartialEq + Clone>(xs: Vec<T>) {
    let mut group: Vec<T> = vec![];
    for x in xs {
        if group.last().is_some_and(|l| *l != x) {
            yield_!(std::mem::take(&mut group));
        }
        group.push(x);
    }
    if !group.is_empty() {
        yield_!(group)
    }
}

#[coro::coroutine(yield = String)]
fn paras(text: &str) {
    let mut cur: Option<String> = None;
    for l in text.lines() {
        match (&mut cur, l.is_empty()) {
            (Some(p), false) => p.push_str(l),
            (None, false) => cur = Some(l.into()),
            (_, true) => {
                if let Some(p) = cur.take() {
                    yield_!(p)
                }
            }
        }
    }
    if let Some(p) = cur {
        yield_!(p)
    }
}

#[coro::coroutine(yield = f64)]
fn avg(#[resume] mut x: f64) {
    let mut w = VecDeque::new();
    loop {
        w.push_back(x);
        if w.len() > 2 {
            w.pop_front();
        }
        x = yield_!(w.iter().sum::<f64>() / w.len() as f64);
    }
}

#[coro::coroutine(yield = Vec<usize>)]
fn heap(n: usize) {
    let mut a: Vec<_> = (0..n).collect();
    let mut c = vec![0; n];
    yield_!(a.clone());
    let mut i = 0;
    while i < n {
        if c[i] < i {
            a.swap(if i % 2 == 0 { 0 } else { c[i] }, i);
            yield_!(a.clone());
            c[i] += 1;
            i = 0;
        } else {
            c[i] = 0;
            i += 1;
        }
    }
}

#[coro::coroutine(yield = (usize, usize))]
fn bubble(v: &mut [i32]) {
    for i in 0..v.len() {
        for j in 0..v.len() - 1 - i {
            if v[j] > v[j + 1] {
                v.swap(j, j + 1);
                yield_!((j, j + 1));
            }
        }
    }
}

#[test]
fn works() {
    assert_eq!(blocks(&b"abcde"[..]).count(), 2);
    assert_eq!(lines(&b"a\n\nb"[..]).count(), 2);
    assert_eq!(rle("aab").count(), 2);
    assert_eq!(merge([1, 3], [2]).collect::<Vec<_>>(), [1, 2, 3]);
    assert_eq!(primes().nth(5), Some(13));
    let m = BTreeMap::from([(1, 2)]);
    assert_eq!(both(&m, &m).count(), 2);
    let _ = wr(vec![], &["a"]).resume(());
    assert_eq!(dedup(vec![1, 1, 2]).count(), 2);
    assert_eq!(paras("a\nb\n\nc").collect::<Vec<_>>(), ["ab", "c"]);
    assert_eq!(avg().resume(2.0), Yielded(2.0));
    assert_eq!(heap(4).count(), 24);
    assert_eq!(bubble(&mut [3, 2, 1]).count(), 3);
}
