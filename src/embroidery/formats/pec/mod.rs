//! Brother PEC: a signature, and the section that a PES file holds too.

mod pictures;
pub mod section;

use std::io::Write;

use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::Design;
use crate::embroidery::edit::blocks::Blocks;
use crate::embroidery::error::Error;

const SIGNATURE: &[u8] = b"#PEC0001";

pub fn recognise(file: &[u8]) -> bool {
    file.starts_with(&SIGNATURE[..4])
}

pub fn read(file: &[u8], context: &mut Context) -> Result<Design, Error> {
    section::read(file, SIGNATURE.len(), &[], context)
}

pub fn write(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    let blocks = Blocks::of(design, context)?;
    let indices = section::indices(&blocks)?;
    let mut file = SIGNATURE.to_vec();
    section::write(design, &blocks, &indices, &mut file)?;
    section::note_losses(design, &blocks, &indices, context);
    Ok(output.write_all(&file)?)
}
