//! Reads CSV records whose quoted fields may hold commas, quotes and line breaks.

use anyhow::{Result, anyhow};
use std::io::BufRead;
use std::mem::take;

#[coro::coroutine(yield = Result<Vec<String>>)]
fn records(reader: impl BufRead) {
    let mut record = Vec::new();
    let mut field = String::new();
    let mut quoted = false;
    for line in reader.lines() {
        let line = match line {
            Ok(line) => line,
            Err(error) => {
                yield_!(Err(error.into()));
                return;
            }
        };
        let mut chars = line.chars().peekable();
        while let Some(c) = chars.next() {
            match c {
                '"' if quoted && chars.next_if_eq(&'"').is_some() => field.push('"'),
                '"' => quoted = !quoted,
                ',' if !quoted => record.push(take(&mut field)),
                _ => field.push(c),
            }
        }
        if quoted {
            field.push('\n');
            continue;
        }
        record.push(take(&mut field));
        yield_!(Ok(take(&mut record)));
    }
    if quoted {
        yield_!(Err(anyhow!("field {} is never closed", record.len() + 1)));
    }
}

#[test]
fn works() -> Result<()> {
    let text = "id,note\n1,\"red, ripe\"\n2,\"a \"\"big\"\"\none\"\n3,\n";
    let rows = records(text.as_bytes()).collect::<Result<Vec<_>>>()?;
    let expected = [
        ["id", "note"],
        ["1", "red, ripe"],
        ["2", "a \"big\"\none"],
        ["3", ""],
    ];
    assert_eq!(rows, expected);

    let mut broken = records("ok\nx,\"open".as_bytes());
    assert_eq!(broken.next().unwrap()?, ["ok"]);
    let error = broken.next().unwrap().unwrap_err();
    assert_eq!(error.to_string(), "field 2 is never closed");
    assert!(broken.next().is_none());

    let not_utf8 = records(&b"a\n\xff\nb\n"[..]).map(|row| row.is_ok());
    assert_eq!(not_utf8.collect::<Vec<_>>(), [true, false]);
    Ok(())
}
