//! A workflow that is saved to a file, stopped, and finished by a new process.
//!
//! `workflow` shows it all. `workflow FILE` takes one step, and keeps its place in that file.

use coro::Coroutine;
use coro::CoroutineState::{Complete, Yielded};
use std::error::Error;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::{env, fs};

#[coro::coroutine(yield = String, serde)]
fn ship(parcels: u32) {
    for parcel in 1..=parcels {
        yield_!(format!("shipped parcel {parcel} of {parcels}"));
    }
}

#[coro::coroutine(yield = String, serde)]
fn order(items: Vec<(String, u32)>) -> u32 {
    let mut total = 0;
    for (name, price) in items {
        total += price;
        yield_!(format!("reserved {name}"));
    }
    yield_from!(ship(2));
    total
}

/// Takes one step of the order that is saved in `file`, or of a new one.
fn step(file: &Path) -> Result<(), Box<dyn Error>> {
    let mut workflow = match fs::read(file) {
        Ok(save) => coro::load_with(order, || serde_json::from_slice(&save))?,
        Err(error) if error.kind() == ErrorKind::NotFound => {
            order(vec![("tea".to_owned(), 3), ("a pot".to_owned(), 20)])
        }
        Err(error) => return Err(error.into()),
    };
    match workflow.resume(()) {
        Yielded(progress) => {
            println!("{progress}");
            // Renaming replaces the old save all at once, so a crash cannot leave half of one.
            let mut draft = file.clone().into_os_string();
            draft.push(".new");
            fs::write(&draft, serde_json::to_vec_pretty(&workflow)?)?;
            fs::rename(draft, file)?;
        }
        Complete(total) => {
            println!("charged {total}");
            fs::remove_file(file)?;
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    if let Some(file) = env::args_os().nth(1) {
        return step(Path::new(&file));
    }
    let file: PathBuf = env::temp_dir().join(format!("coro-workflow-{}.json", process::id()));
    for number in 1.. {
        let output = Command::new(env::current_exe()?).arg(&file).output()?;
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        print!("process {number}: {}", String::from_utf8(output.stdout)?);
        if !file.exists() {
            break;
        }
    }
    Ok(())
}
