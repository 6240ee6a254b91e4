//! Janome SEW: colours, pictures, and records as in JEF.

use super::builder::DesignBuilder;
use super::fields::Fields;
use super::pairs;
use crate::embroidery::context::Context;
use crate::embroidery::design::Design;
use crate::embroidery::error::Error;
use crate::embroidery::palette;
use crate::embroidery::warning::Warning;

const RECORDS: usize = 0x1d78;

pub fn recognise(file: &[u8]) -> bool {
    matches!(file, [1..=32, 0, ..]) && file.get(RECORDS - 16..RECORDS) == Some(&[0; 16])
}

pub fn read(file: &[u8], context: &mut Context) -> Result<Design, Error> {
    let (mut fields, mut builder) =
        (Fields::new(file, context.format, 0), DesignBuilder::default());
    let header = fields.take(RECORDS)?;
    // Some programs write no end code.
    if !pairs::read(&mut fields, context.format, &mut builder)? && !fields.rest().is_empty() {
        context.warn(Warning::LastRecord(file.len()));
    }
    let indices = &header[2..].as_chunks().0[..header[0].into()];
    builder.finish_with(context, |block| {
        palette::SEW.thread(u16::from_le_bytes(*indices.get(block)?).into())
    })
}
