//! What every conversion of a design must keep.

use bitmill::embroidery::{Command, Design};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Sewing {
    /// The needle points of each block that has any, moved so that the very first is 0, 0.
    pub blocks: Vec<Vec<[i32; 2]>>,
    /// For each trim between two stitches of one block, how many stitches come before it.
    pub trims: Vec<usize>,
}

impl Sewing {
    pub fn of(design: &Design) -> Self {
        let (mut sewing, mut first, mut count) = (Self::default(), None, 0);
        let (mut is_new_block, mut trimmed) = (true, false);
        for record in &design.records {
            match record.command {
                Command::End => break,
                Command::ColourChange => is_new_block = true,
                Command::Trim => trimmed = true,
                Command::Stitch => {
                    if is_new_block {
                        sewing.blocks.push(Vec::new());
                    } else if trimmed {
                        sewing.trims.push(count);
                    }
                    let [x, y] = *first.get_or_insert([record.x, record.y]);
                    sewing.blocks.last_mut().unwrap().push([record.x - x, record.y - y]);
                    (is_new_block, trimmed, count) = (false, false, count + 1);
                }
                _ => {}
            }
        }
        sewing
    }
}
