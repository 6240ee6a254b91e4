//! Machine embroidery designs, in the formats of Husqvarna Viking, Pfaff, Brother, Janome, Singer,
//! Melco and Tajima, and as tables, pictures and pages. [`Format`] lists them.
//!
//! Every reader gives a [`Design`], and every writer takes one. No conversion adds, drops or moves
//! a needle point within a design.
//!
//! ```
//! use bitmill::embroidery::{self, Command, Design, Format, Record, Thread};
//!
//! let mut design = Design::default();
//! design.threads.push(Thread::new([250, 10, 10]));
//! design.records.extend([(0, 0), (100, 0)].map(|(x, y)| Record::new(Command::Stitch, x, y)));
//!
//! let mut file = Vec::new();
//! embroidery::write(&design, Format::Hus, &mut file)?;
//! let (read, warnings) = embroidery::read(&file)?;
//! assert_eq!((&read.records[..2], &*read.threads[0].name), (&design.records[..], "Red"));
//! assert!(warnings.is_empty());
//! # Ok::<(), embroidery::Error>(())
//! ```

mod context;
pub mod copies;
mod design;
mod edit;
mod error;
mod format;
mod formats;
mod hoop;
mod options;
mod palette;
mod render;
mod stream;
mod thread;
mod thread_chart;
mod warning;

use std::io::{BufWriter, Write};

use context::Context;
pub use design::{Command, Design, Record};
pub use edit::{Mirror, Trims, Turn};
pub use error::Error;
pub use format::Format;
pub use formats::hus::compression;
pub(crate) use formats::hus::stream;
use formats::table;
pub(crate) use formats::table::{Kind, by_signature};
pub(crate) use formats::unread;
pub use hoop::Misfit;
pub use options::{Options, PesVersion};
pub(crate) use palette::borrow_names;
pub use render::png::write_png;
pub(crate) use render::{json, page, png::draw, preview::FABRIC, wording::escape};
pub use stream::Stream;
pub use thread::Thread;
pub use thread_chart::ThreadChart;
pub use warning::Warning;

/// Reads a design in any format, which it tells by content.
pub fn read(file: &[u8]) -> Result<(Design, Vec<Warning>), Error> {
    read_with(file, &Options::default())
}

/// As [`read`], with options.
pub fn read_with(file: &[u8], options: &Options) -> Result<(Design, Vec<Warning>), Error> {
    let (format, read) = table::reader_of(file, options)?;
    let mut context = Context::new(format, options);
    let design = read(file, &mut context)?;
    Ok((Design { source: Some(format), ..design }, context.warnings))
}

/// Writes `design`. Nothing is written if the format cannot hold it.
pub fn write(design: &Design, format: Format, output: impl Write) -> Result<(), Error> {
    write_with(design, format, &Options::default(), output).map(drop)
}

/// As [`write()`], with options. It returns what the format could not keep.
///
/// ```
/// use bitmill::embroidery::{self, Format, Options, Warning};
///
/// let (design, _) = embroidery::read(b"$,0,#123456\n*,0,STITCH,0,0\n*,1,STITCH,30,0")?;
/// let lost = embroidery::write_with(&design, Format::Jef, &Options::default(), Vec::new())?;
/// assert_eq!(lost, [Warning::ColoursChanged(1)]);
/// # Ok::<(), embroidery::Error>(())
/// ```
pub fn write_with(
    design: &Design,
    format: Format,
    options: &Options,
    mut output: impl Write,
) -> Result<Vec<Warning>, Error> {
    let write = table::writer_of(format)?;
    let mut context = Context::new(format, options);
    let mut output = BufWriter::new(&mut output as &mut dyn Write);
    write(design, &mut context, &mut output)?;
    output.flush()?;
    if format.is_readable() {
        context.note_common_losses(design);
    }
    Ok(context.warnings)
}
