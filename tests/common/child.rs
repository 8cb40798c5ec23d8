//! Runs a test again in a process of its own.

use std::process::Command;
use std::{env, thread};

/// The command that runs only the calling test. Under an emulator, `CORO_TEST_RUNNER` must be the
/// emulator's own command, as the system cannot start this program.
pub fn this_test() -> Command {
    let runner = env::var("CORO_TEST_RUNNER").unwrap_or_default();
    let mut words = (runner.split_whitespace().map(Into::into)).chain(env::current_exe());
    let mut command = Command::new(words.next().unwrap());
    command.args(words);
    command.args([thread::current().name().unwrap(), "--exact", "--nocapture"]);
    command
}
