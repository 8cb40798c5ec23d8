//! A suite's figures as a Markdown table, with ratios to the first column.

use super::{Result, Row, Suite};
use std::io::Write;

/// Writes each row as soon as `measure` has given a figure for each of its cases.
pub fn write(
    out: &mut impl Write,
    suite: &Suite,
    unit: &str,
    decimals: usize,
    measure: impl Fn(&Row) -> Result<Vec<f64>>,
) -> Result<()> {
    let columns = columns(suite);
    writeln!(out, "| {unit} | {} |", columns.join(" | "))?;
    writeln!(out, "|---|{}", "--:|".repeat(columns.len()))?;

    let mut ratios: Vec<Vec<f64>> = vec![Vec::new(); columns.len()];
    for row in &suite.rows {
        let figures = measure(row)?;
        let figure_of = |column: &str| {
            let index = row.cases.iter().position(|c| c.implementation == column);
            index.map(|index| figures[index])
        };
        write!(out, "| {} |", row.name)?;
        for (index, column) in columns.iter().enumerate() {
            match (figure_of(column), figure_of(columns[0])) {
                (Some(figure), Some(reference)) if index > 0 => {
                    let ratio = figure / reference;
                    ratios[index].push(ratio);
                    write!(out, " {figure:.decimals$} ({ratio:.2}×) |")?;
                }
                (Some(figure), _) => write!(out, " {figure:.decimals$} |")?,
                (None, _) => write!(out, " |")?,
            }
        }
        writeln!(out)?;
    }

    // A mean over only some of the rows would not compare with its neighbours.
    let is_full = |ratios: &Vec<f64>| ratios.len() == suite.rows.len();
    if suite.rows.len() > 1 && ratios.iter().any(is_full) {
        write!(out, "| **geometric mean** |")?;
        for ratios in &ratios {
            if is_full(ratios) {
                write!(out, " **{:.2}×**", geometric_mean(ratios))?;
            }
            write!(out, " |")?;
        }
        writeln!(out)?;
    }
    Ok(writeln!(out)?)
}

fn columns(suite: &Suite) -> Vec<&'static str> {
    let mut columns = Vec::new();
    for case in suite.rows.iter().flat_map(|row| &row.cases) {
        if !columns.contains(&case.implementation) {
            columns.push(case.implementation);
        }
    }
    columns
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}
