//! Chooses a graph's format by the name of its file, and has Graphviz draw those that are not text.

use crate::cli::Format;
use crate::diagnostic::Diagnostic;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// Graphviz knows each of these formats by its extension.
const IMAGES: [&str; 11] = [
    "bmp", "eps", "gif", "jpeg", "jpg", "pdf", "png", "ps", "tif", "tiff", "webp",
];

pub enum Destination<'a> {
    Text(Format),
    Image(Image<'a>),
}

pub struct Image<'a> {
    path: &'a Path,
    format: String,
}

impl<'a> Destination<'a> {
    pub fn of(format: Option<Format>, output: Option<&'a Path>) -> Self {
        let (None, Some(path), Some(extension)) =
            (format, output, output.and_then(Path::extension))
        else {
            return Self::Text(format.unwrap_or(Format::Svg));
        };
        let format = extension.to_string_lossy().to_lowercase();
        Self::Text(match format.as_str() {
            "svg" => Format::Svg,
            "dot" | "gv" => Format::Dot,
            "mmd" | "mermaid" => Format::Mermaid,
            known if IMAGES.contains(&known) => return Self::Image(Image { path, format }),
            _ => {
                let message = format!(
                    "`.{format}` names no format, so {} will be SVG",
                    path.display()
                );
                let warning = Diagnostic::new(message).help("choose one with --format");
                warning.print_warning();
                Format::Svg
            }
        })
    }
}

impl Image<'_> {
    /// `graph` is in Graphviz's language.
    pub fn draw(&self, graph: &str) -> Result<(), Diagnostic> {
        let (path, format) = (self.path.display(), &self.format);
        let mut command = Command::new("dot");
        command.arg(format!("-T{format}")).stdin(Stdio::piped());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let finished = command.spawn().and_then(|mut child| {
            let input = child.stdin.take();
            std::thread::scope(|scope| {
                // If it stops reading, its status says why.
                scope.spawn(|| input.map(|mut it| it.write_all(graph.as_bytes())));
                child.wait_with_output()
            })
        });
        let output = finished.map_err(|cause| {
            let message = format!("{path} needs Graphviz, and `dot` cannot be run: {cause}");
            Diagnostic::new(message)
                .help("install Graphviz, or write a `.svg`, which needs no other program")
        })?;
        if !output.status.success() {
            let error = Diagnostic::new(format!("Graphviz could not draw {path}"));
            return Err(error.details(&String::from_utf8_lossy(&output.stderr)));
        }
        std::fs::write(self.path, output.stdout)
            .map_err(|cause| Diagnostic::new(format!("cannot write {path}: {cause}")))
    }
}
