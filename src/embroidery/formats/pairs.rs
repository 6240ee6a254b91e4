//! The records of JEF, SEW and EXP: a stitch is two signed bytes, and an x of `80` opens a code.

use super::builder::DesignBuilder;
use super::fields::{Fields, signed};
use crate::embroidery::design::Command;
use crate::embroidery::edit::blocks::{Action, Blocks};
use crate::embroidery::error::Error;
use crate::embroidery::format::Format;

pub const ESCAPE: u8 = 0x80;
pub const COLOUR_CHANGE: u8 = 0x01;
pub const JUMP: u8 = 0x02;
pub const MELCO_JUMP: u8 = 0x04;
pub const MELCO_TRIM: u8 = 0x80;
pub const JANOME_END: u8 = 0x10;

/// Reads records up to the end code, and says whether there was one. Without it, they run as far
/// as the file has whole pairs.
pub fn read(
    fields: &mut Fields<'_>,
    format: Format,
    builder: &mut DesignBuilder,
) -> Result<bool, Error> {
    let janome = format != Format::Exp;
    while fields.rest().len() >= 2 {
        match fields.array()? {
            [ESCAPE, JANOME_END] if janome => return Ok(true),
            [ESCAPE, COLOUR_CHANGE] => {
                builder.mark_and_jump(Command::ColourChange, fields.short_move()?)?;
            }
            [ESCAPE, code] if code == JUMP || (code == MELCO_JUMP && format != Format::Jef) => {
                match fields.short_move()? {
                    [0, 0] if janome && builder.last_command() == Some(Command::Trim) => {}
                    [0, 0] if janome => builder.mark(Command::Trim)?,
                    jump => builder.step(Command::Jump, jump)?,
                }
            }
            [ESCAPE, MELCO_TRIM] if !janome => {
                fields.take(2)?;
                builder.mark(Command::Trim)?;
            }
            code @ [ESCAPE, _] => return Err(fields.damaged("a record's code", &code)),
            pair => builder.step(Command::Stitch, signed(pair))?,
        }
    }
    Ok(false)
}

/// The records that sew `blocks` from `start`, with this code for a jump and these bytes for a trim.
pub fn write(
    blocks: &Blocks<'_>,
    start: [i64; 2],
    jump: u8,
    trim: &[u8],
) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    blocks.walk(start, 127, |action| match action {
        Action::Stitch(dx, dy) => bytes.extend([dx as u8, dy as u8]),
        Action::Jump(dx, dy) => bytes.extend([ESCAPE, jump, dx as u8, dy as u8]),
        Action::Trim => bytes.extend(trim),
        Action::ColourChange => bytes.extend([ESCAPE, COLOUR_CHANGE, 0, 0]),
    })?;
    Ok(bytes)
}
