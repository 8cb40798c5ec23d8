//! A seeded property test: after a random edit within a version, each old save either continues
//! rightly or is refused.
//!
//! `body` makes and edits bodies, in which every statement has an identity that its text does not
//! show. `model` says by those what is right. One program has all the bodies, and reports what they do.
//! `EDITS_SEED` and `EDITS_BODIES` make other and longer runs.

mod body;
mod model;

use body::{Body, Edit, Maker};
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

const EDITS_OF_EACH: usize = 6;
/// How many steps of each body are saved.
const STEPS: usize = 8;

fn setting(name: &str, default: usize) -> usize {
    env::var(name).map_or(default, |it| it.parse().unwrap())
}

/// For each edited body in turn, what each save of its original does there.
fn run(bodies: &[(Body, Vec<(Edit, Body)>)]) -> Vec<Vec<Result<Vec<u32>, String>>> {
    let (mut items, mut calls) = (String::new(), String::new());
    for (number, (original, edited)) in bodies.iter().enumerate() {
        writeln!(items, "mod old{number} {{ {} }}", body::source(original)).unwrap();
        writeln!(
            calls,
            "let saves = saves_of(old{number}::run(1, 2), {STEPS});"
        )
        .unwrap();
        for (index, (_, body)) in edited.iter().enumerate() {
            let module = format!("new{number}_{index}");
            writeln!(items, "mod {module} {{ {} }}", body::source(body)).unwrap();
            writeln!(calls, "report(&saves, |it| load({module}::run, it));").unwrap();
        }
    }
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("edited_bodies.rs");
    fs::write(&file, format!("{items}\nfn main() {{\n{calls}}}\n")).unwrap();
    let mut cargo = crate::package::cargo("run", "persistence", "edited", |root, program| {
        format!(
            "[package]\nname = 'edited'\nedition = '2024'\n\
             [[bin]]\nname = 'edited'\npath = {program:?}\n\
             [dependencies]\nserde = '1'\nserde_json = '1'\n\
             coro-rs = {{ path = {root:?}, default-features = false, features = ['std', 'serde'] }}\n\
             [profile.dev]\ndebug = false\nincremental = false"
        )
    });
    let output = cargo.env("BODIES", &file).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{errors}");
    let lines = String::from_utf8(output.stdout).unwrap();
    let parse = |line: &str| serde_json::from_str(line).unwrap();
    lines.lines().map(parse).collect()
}

#[test]
fn an_old_save_continues_rightly_or_is_refused() {
    let mut maker = Maker::new(setting("EDITS_SEED", 1) as u64);
    let family = |_| {
        let original = maker.body();
        let edited = (0..EDITS_OF_EACH).map(|_| maker.edit(&original)).collect();
        (original, edited)
    };
    let bodies: Vec<(Body, Vec<_>)> = (0..setting("EDITS_BODIES", 10)).map(family).collect();
    let mut reports = run(&bodies).into_iter();

    let (mut loaded, mut unfit, mut doubted, mut faults) = (0, 0, 0, String::new());
    for (original, edited) in &bodies {
        let saves = model::saves(original, STEPS);
        for (edit, body) in edited {
            let report = reports.next().unwrap();
            assert_eq!(report.len(), saves.len());
            for (step, (save, found)) in saves.iter().zip(report).enumerate() {
                let right = model::resume(body, save);
                match (&found, &right) {
                    (Ok(found), Some(right)) if found == right => loaded += 1,
                    (Err(_), None) => unfit += 1,
                    (Err(_), Some(_)) if *edit != Edit::AddNamedYield => doubted += 1,
                    _ => {
                        let (old, new) = (body::source(original), body::source(body));
                        let verdict = format!("{edit:?}, save {step}: {found:?}, not {right:?}");
                        writeln!(faults, "{verdict}\n{old}\n{new}\n").unwrap();
                        break;
                    }
                }
            }
        }
    }
    println!("{loaded} loaded, {unfit} did not fit, {doubted} fitted and were refused");
    assert!(faults.is_empty(), "{faults}");
    // Refusing everything would pass the rest.
    assert!(unfit > 0 && loaded > 2 * doubted);
}
