//! A lexer for arithmetic, whose tokens borrow from the source and which stops at its first error.

use std::num::ParseFloatError;

#[derive(Debug)]
enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Operator(char),
}

#[derive(Debug)]
enum LexError {
    BadNumber(ParseFloatError),
    Unexpected { offset: usize, found: char },
}

#[coro::coroutine(yield = Result<Token<'_>, LexError>)]
fn tokens(source: &str) {
    let mut rest = source.trim_start();
    while let Some(first) = rest.chars().next() {
        let length_of =
            |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let length = match first {
            '0'..='9' => {
                let length = length_of(|c| c.is_ascii_digit() || c == '.');
                let number = rest[..length].parse().map_err(LexError::BadNumber)?;
                yield_!(Ok(Token::Number(number)));
                length
            }
            '+' | '-' | '*' | '/' | '(' | ')' => {
                yield_!(Ok(Token::Operator(first)));
                1
            }
            _ if first.is_alphabetic() => {
                let length = length_of(char::is_alphanumeric);
                yield_!(Ok(Token::Name(&rest[..length])));
                length
            }
            found => Err(LexError::Unexpected {
                offset: source.len() - rest.len(),
                found,
            })?,
        };
        rest = rest[length..].trim_start();
    }
}

fn main() {
    for source in ["2.5 * (radius + 1)", "1 + 2.3.4", "x % 2"] {
        let words: Vec<String> = tokens(source)
            .map(|token| match token {
                Ok(Token::Number(number)) => format!("number({number})"),
                Ok(Token::Name(name)) => format!("name({name})"),
                Ok(Token::Operator(operator)) => operator.to_string(),
                Err(LexError::BadNumber(cause)) => format!("error: {cause}"),
                Err(LexError::Unexpected { offset, found }) => {
                    format!("error: {found:?} at {offset}")
                }
            })
            .collect();
        println!("{}", words.join(" "));
    }
}
