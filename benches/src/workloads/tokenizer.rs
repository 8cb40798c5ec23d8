//! A tokenizer with three yields.

use super::Workload;
use super::input::random;
use super::iterator::iterator_workload;
use crate::harness::Digest;
use std::sync::LazyLock;

static TEXT: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let pieces = [
        "let ", "x ", "total ", "42 ", "1000 ", "7", "+", "= ", "(", ");\n    ",
    ];
    let mut random = random(1);
    let mut piece = |_| pieces[random(pieces.len() as u64) as usize].bytes();
    (0..30_000).flat_map(&mut piece).collect()
});

pub enum Token {
    Number(u64),
    Word { length: usize },
    Symbol(u8),
}

impl Digest for Token {
    #[inline]
    fn digest(self) -> u64 {
        match self {
            Token::Number(value) => value,
            Token::Word { length } => length as u64 + 1_000,
            Token::Symbol(byte) => u64::from(byte) + 2_000,
        }
    }
}

struct Tokenizer {
    text: &'static [u8],
    at: usize,
}

impl Tokenizer {
    fn new(text: &'static [u8]) -> Self {
        Self { text, at: 0 }
    }
}

impl Iterator for Tokenizer {
    type Item = Token;

    #[inline(always)]
    fn next(&mut self) -> Option<Token> {
        let text = self.text;
        while self.at < text.len() {
            let byte = text[self.at];
            if byte.is_ascii_digit() {
                let mut value = 0;
                while self.at < text.len() && text[self.at].is_ascii_digit() {
                    value = value * 10 + u64::from(text[self.at] - b'0');
                    self.at += 1;
                }
                return Some(Token::Number(value));
            } else if byte.is_ascii_alphabetic() {
                let start = self.at;
                while self.at < text.len() && text[self.at].is_ascii_alphabetic() {
                    self.at += 1;
                }
                return Some(Token::Word {
                    length: self.at - start,
                });
            }
            self.at += 1;
            if !byte.is_ascii_whitespace() {
                return Some(Token::Symbol(byte));
            }
        }
        None
    }
}

pub fn workload() -> Workload {
    iterator_workload! {
        name: "tokenizer",
        times: 1,
        by_hand: Tokenizer::new,
        fn(text: &'static [u8] = &TEXT) -> Token {
            let mut at: usize = 0;
            while at < text.len() {
                let byte: u8 = text[at];
                if byte.is_ascii_digit() {
                    let mut value: u64 = 0;
                    while at < text.len() && text[at].is_ascii_digit() {
                        value = value * 10 + u64::from(text[at] - b'0');
                        at += 1;
                    }
                    yield_!(Token::Number(value));
                } else if byte.is_ascii_alphabetic() {
                    let start: usize = at;
                    while at < text.len() && text[at].is_ascii_alphabetic() {
                        at += 1;
                    }
                    yield_!(Token::Word { length: at - start });
                } else {
                    at += 1;
                    if !byte.is_ascii_whitespace() {
                        yield_!(Token::Symbol(byte));
                    }
                }
            }
        }
    }
}
