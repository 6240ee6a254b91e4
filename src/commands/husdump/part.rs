//! Writes one design, with its warnings and its summary.

use std::io::Write;

use anyhow::Result;

use super::catalogue;
use super::conversion::{Conversion, Converted, Product};
use super::job::{SharedInput, explain_error};
use super::mode::Mode;
use crate::cli::{Output, Tool, printable};
use crate::embroidery::{Format, Kind, Warning, json};

pub struct Part<'a> {
    pub tool: &'a Tool,
    pub conversion: &'a Conversion,
    pub name: &'a str,
    /// Whether it came from a ZIP file.
    pub is_member: bool,
    pub input: SharedInput,
    /// How many bytes the design was read from.
    pub len: u64,
}

/// A design's position in an output that several designs may share. By default it is the only one.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub is_first: bool,
    pub is_named: bool,
}

impl Part<'_> {
    pub fn write(
        &self,
        converted: Converted,
        position: Position,
        output: &mut Output,
    ) -> Result<()> {
        self.warn(&converted.warnings);
        let before = output.written();
        let written = self.write_product(converted.product, position, output);
        explain_error(&self.input, self.name, written.and_then(|()| Ok(output.flush()?)))?;
        self.tool.summarise(self.name, self.len, output.written() - before);
        Ok(())
    }

    fn write_product(
        &self,
        product: Product,
        position: Position,
        output: &mut Output,
    ) -> Result<()> {
        match product {
            Product::Bytes(bytes) => {
                if position.is_first && position.is_named && self.conversion.mode == Mode::Page {
                    output.write_all(catalogue::opening().as_bytes())?;
                }
                output.write_all(&bytes)?;
            }
            Product::Text(design, Format::Json) if position.is_named => {
                json::write(&design, Some(self.name), output)?;
            }
            Product::Text(design, format) => {
                if position.is_named && format.kind() == Kind::Report {
                    let gap = if position.is_first { "" } else { "\n" };
                    writeln!(output, "{gap}{:16}{}", "File:", printable(self.name))?;
                }
                self.warn(&self.conversion.write(&design, format, output)?);
            }
        }
        Ok(())
    }

    pub fn warn(&self, warnings: &[Warning]) {
        for warning in warnings {
            self.tool.warn(self.name, format_args!("{warning}{}", self.conversion.remedy(warning)));
        }
    }
}
