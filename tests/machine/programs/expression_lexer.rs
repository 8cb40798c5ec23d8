//! Splits a filter expression into tokens that borrow from the source text.

#[derive(Debug, PartialEq)]
enum Token<'a> {
    Name(&'a str),
    Number(u32),
    Op(&'a str),
    Unknown(usize),
}

#[coro::coroutine(yield = Token<'_>)]
fn tokens(source: &str) {
    let mut chars = source.char_indices().peekable();
    while let Some((start, c)) = chars.next() {
        match c {
            ' ' | '\n' => {}
            '#' => while chars.next_if(|&(_, c)| c != '\n').is_some() {},
            '0'..='9' => {
                let mut value = c as u32 - '0' as u32;
                while let Some(digit) = chars.peek().and_then(|(_, c)| c.to_digit(10)) {
                    value = value * 10 + digit;
                    chars.next();
                }
                yield_!(Token::Number(value));
            }
            '<' | '>' | '=' if chars.next_if(|&(_, c)| c == '=').is_some() => {
                yield_!(Token::Op(&source[start..start + 2]))
            }
            '<' | '>' | '+' | '*' | '(' | ')' => yield_!(Token::Op(&source[start..=start])),
            _ if c.is_alphabetic() => {
                while chars.next_if(|(_, c)| c.is_alphanumeric()).is_some() {}
                let end = chars.peek().map_or(source.len(), |&(i, _)| i);
                yield_!(Token::Name(&source[start..end]));
            }
            _ => {
                yield_!(Token::Unknown(start));
                return;
            }
        }
    }
}

#[test]
fn works() {
    use Token::*;
    let found: Vec<_> = tokens("größe2 * 12 # per box\n <= max").collect();
    assert_eq!(
        found,
        [Name("größe2"), Op("*"), Number(12), Op("<="), Name("max")]
    );
    let found: Vec<_> = tokens("(a<7 $ b").collect();
    assert_eq!(found, [Op("("), Name("a"), Op("<"), Number(7), Unknown(5)]);
    assert_eq!(tokens("  # nothing").next(), None);
}
