//! EDR: red, green, blue and a zero for each thread of the DST or EXP file beside it.

use std::io::Write;

use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::{Command, Design, Record};
use crate::embroidery::error::Error;
use crate::embroidery::palette;
use crate::embroidery::thread::Thread;
use crate::embroidery::warning::Warning;

impl Design {
    /// Takes the threads from an EDR file, and says if it has too few or too many.
    pub fn colour_from_edr(&mut self, file: &[u8]) -> Option<Warning> {
        self.take_threads(threads(file))
    }

    /// Takes the threads of a file of colours, and says if it has too few or too many.
    pub(super) fn take_threads(
        &mut self,
        mut entries: impl ExactSizeIterator<Item = Thread>,
    ) -> Option<Warning> {
        let count = entries.len();
        let blocks = self.sewn().split(|record| record.command == Command::ColourChange);
        let sews: Vec<bool> = blocks.map(|block| block.iter().any(Record::is_stitch)).collect();
        let used = sews.iter().filter(|&&sews| sews).count();
        // A file that is too short for every block may list only those that sew.
        let lists_all = count >= sews.len() || count != used;
        let threads = sews.iter().enumerate().map_while(|(block, &sews)| {
            if sews || lists_all { entries.next() } else { Some(palette::placeholder(block)) }
        });
        self.threads = threads.collect();
        // One more entry is the colour of the cloth.
        let fits = (used..=sews.len() + 1).contains(&count);
        (!fits).then_some(Warning::ColourCount { colours: count, changes: sews.len() - 1 })
    }
}

pub fn threads(file: &[u8]) -> impl ExactSizeIterator<Item = Thread> {
    file.as_chunks::<4>().0.iter().map(|&[red, green, blue, _]| Thread::new([red, green, blue]))
}

pub fn write(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    context.note_placeholders(design.threads_used());
    let entries = design.threads_used().flat_map(|thread| thread.rgb.into_iter().chain([0]));
    let file: Vec<u8> = entries.collect();
    if file.is_empty() {
        return Err(Error::NoStitches(context.format));
    }
    Ok(output.write_all(&file)?)
}
