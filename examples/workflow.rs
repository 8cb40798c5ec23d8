//! A workflow that one release of a program starts, and the next release finishes.
//!
//! `workflow` shows it all. `workflow RELEASE FILE` takes one step, and keeps its place in that file.

use coro::Coroutine;
use coro::CoroutineState::{Complete, Yielded};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::error::Error;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::{env, fs};

type Items = Vec<(String, u32)>;

mod first_release {
    #[coro::coroutine(yield = String, serde(version = 1))]
    pub fn order(items: super::Items) -> u32 {
        let mut total = 0;
        for (name, price) in items {
            total += price;
            yield_!('reserved format!("reserved {name}"));
        }
        total
    }
}

/// It checks the stock first, and ships at the end. Old saves still fit, so the version stays.
mod second_release {
    #[coro::coroutine(yield = String, serde(version = 1))]
    pub fn order(items: super::Items) -> u32 {
        yield_!('checked format!("checked {} items", items.len()));
        let mut total = 0;
        for (name, price) in items {
            total += price;
            yield_!('reserved format!("reserved {name} for {price}"));
        }
        yield_from!('shipping ship(2));
        total
    }

    #[coro::coroutine(yield = String, serde(version = 1))]
    fn ship(parcels: u32) {
        for parcel in 1..=parcels {
            yield_!('shipped format!("shipped parcel {parcel} of {parcels}"));
        }
    }
}

/// Takes one step of the order that is saved in `file`, or of a new one.
fn step<C>(order: fn(Items) -> C, file: &Path) -> Result<(), Box<dyn Error>>
where
    C: Coroutine<Yield = String, Return = u32> + Serialize + DeserializeOwned,
{
    let mut workflow: C = match fs::read(file) {
        Ok(save) => serde_json::from_slice(&save)?,
        Err(error) if error.kind() == ErrorKind::NotFound => {
            order(vec![("tea".to_owned(), 3), ("a pot".to_owned(), 20)])
        }
        Err(error) => return Err(error.into()),
    };
    match workflow.resume(()) {
        Yielded(progress) => {
            println!("{progress}");
            // Renaming replaces the old save all at once, so a crash cannot leave half of one.
            let mut draft = file.as_os_str().to_owned();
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
    if let (Some(release), Some(file)) = (env::args_os().nth(1), env::args_os().nth(2)) {
        return match release.to_str() {
            Some("first") => step(first_release::order, Path::new(&file)),
            Some("second") => step(second_release::order, Path::new(&file)),
            _ => Err("the releases are `first` and `second`".into()),
        };
    }
    let file: PathBuf = env::temp_dir().join(format!("coro-workflow-{}.json", process::id()));
    for number in 1.. {
        let release = if number < 3 { "first" } else { "second" };
        if number == 3 {
            eprintln!("(the second release is deployed)");
        }
        let output = Command::new(env::current_exe()?)
            .arg(release)
            .arg(&file)
            .output()?;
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
