//! The client side of a mail delivery: it yields commands and is resumed with the server's replies.

use anyhow::{Result, bail, ensure};
use coro::Coroutine;
use coro::CoroutineState::{Complete, Yielded};

fn status(reply: String) -> Result<u16> {
    Ok(reply.get(..3).unwrap_or_default().parse()?)
}

#[coro::coroutine(yield = String)]
fn deliver(from: &str, to: &[&str], body: &str, #[resume] greeting: String) -> Result<usize> {
    ensure!(greeting.starts_with("220"), "turned away: {greeting}");
    if status(yield_!("EHLO client".into()))? != 250 {
        let reply = yield_!("HELO client".into());
        ensure!(status(reply)? == 250, "no greeting was accepted");
    }
    let code = status(yield_!(format!("MAIL FROM:<{from}>")))?;
    ensure!(code == 250, "sender refused with {code}");
    let mut accepted = 0;
    for recipient in to {
        match status(yield_!(format!("RCPT TO:<{recipient}>")))? {
            250 | 251 => accepted += 1,
            550 => {}
            code => bail!("{recipient} failed with {code}"),
        }
    }
    if accepted > 0 && status(yield_!("DATA".into()))? == 354 {
        let code = status(yield_!(format!("{body}\r\n.")))?;
        ensure!(code == 250, "message refused with {code}");
    }
    yield_!("QUIT".into());
    Ok(accepted)
}

fn converse(replies: &[&str]) -> (Vec<String>, Result<usize>) {
    let mut client = deliver("ann", &["bo", "cy"], "Lunch?");
    let mut sent = Vec::new();
    for reply in replies {
        match client.resume(reply.to_string()) {
            Yielded(command) => sent.push(command),
            Complete(outcome) => return (sent, outcome),
        }
    }
    panic!("the client is still waiting after {sent:?}");
}

#[test]
fn works() {
    let replies = [
        "220 hi", "502", "250", "250", "550", "250", "354", "250", "221",
    ];
    let (sent, outcome) = converse(&replies);
    assert_eq!(sent[..3], ["EHLO client", "HELO client", "MAIL FROM:<ann>"]);
    assert_eq!(sent[3..5], ["RCPT TO:<bo>", "RCPT TO:<cy>"]);
    assert_eq!(sent[5..], ["DATA", "Lunch?\r\n.", "QUIT"]);
    assert_eq!(outcome.unwrap(), 1);

    let (sent, outcome) = converse(&["220 hi", "250", "250", "452 full"]);
    assert_eq!(sent.len(), 3);
    assert_eq!(outcome.unwrap_err().to_string(), "bo failed with 452");
    assert!(converse(&["220 hi", "what?"]).1.is_err());
}
