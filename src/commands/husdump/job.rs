//! One design on its way from an input to the output.

use std::cell::RefCell;
use std::io::Read;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result, anyhow};

use crate::cli::{Data, Input, Tool, is_standard};
use crate::embroidery::Format;

/// Room for the most records that a design may have, as CSV.
pub const MAX_FILE_LEN: u64 = 1 << 30;
/// Room for the most threads that a design may have.
const MAX_EDR_LEN: u64 = 1 << 20;

pub type Bytes = Box<dyn Deref<Target = [u8]> + Send + Sync>;

/// An open file, which all the designs in it share.
pub type SharedInput = Rc<RefCell<Input>>;
/// A file, and what was read from it.
pub type Opened = (SharedInput, Bytes);

/// All about a design but its data.
pub struct Job {
    /// What messages call it.
    pub name: String,
    /// Its path within its folder or archive, or else its file's name.
    pub relative: PathBuf,
    pub is_member: bool,
    /// The file that it is or is a member of, and its own length, or why it could not be read.
    pub read: Result<(SharedInput, u64)>,
}

/// What was read for a design.
pub struct Files {
    pub design: Bytes,
    /// The EDR file beside it.
    pub colours: Option<Bytes>,
    /// What a catalogue calls it, if it has a name.
    pub heading: Option<String>,
}

/// `result`, unless the file shrank or is another command's, which explains more.
pub fn judge<T>(input: &SharedInput, name: &str, result: Result<T>) -> Result<T> {
    let mut input = input.borrow_mut();
    let explain = |error| input.sibling().map_or(error, |advice| anyhow!(advice));
    let result = result.map_err(explain);
    input.check_unshrunk().map_err(Into::into).and(result).with_context(|| name.to_owned())
}

/// Opens a file. The error names it.
pub fn open(tool: &Tool, path: &Path) -> Result<SharedInput> {
    Ok(Rc::new(tool.open(path, Data::Binary)?.into()))
}

/// Reads a whole file. The error names it.
pub fn read(tool: &Tool, path: &Path, limit: u64) -> Result<Opened> {
    let input = open(tool, path)?;
    let contents = tool.with_progress(&mut input.borrow_mut(), |input| input.contents(limit));
    let contents = judge(&input, &name_of(path), contents.map_err(Into::into))?;
    Ok((input, Box::new(contents)))
}

/// Up to `len` of the first bytes. Any trouble is left for the real reading to report.
pub fn head_of(reader: impl Read, len: u64) -> Option<Vec<u8>> {
    let mut head = Vec::with_capacity(len as usize);
    reader.take(len).read_to_end(&mut head).ok().map(|_| head)
}

/// What messages call the input at `path`.
pub fn name_of(path: &Path) -> String {
    if is_standard(path) { "(stdin)".into() } else { path.to_string_lossy().into() }
}

/// The format that `path` claims by its suffix.
pub fn claimed_format(path: &Path) -> Option<Format> {
    Format::of_suffix(path.extension()?.as_encoded_bytes())
}

/// The EDR file beside `design`, unless its suffix says that it has colours of its own.
pub fn colours_beside(design: &Path) -> Option<PathBuf> {
    if !matches!(claimed_format(design), None | Some(Format::Dst | Format::Exp)) {
        return None;
    }
    let paths = ["edr", "EDR", "Edr"].into_iter().map(|suffix| design.with_extension(suffix));
    paths.into_iter().find(|path| path.is_file())
}

/// Reads the EDR file beside `design`, if there is one.
pub fn read_colours(tool: &Tool, design: &Path) -> Result<Option<Bytes>> {
    colours_beside(design).map(|path| Ok(read(tool, &path, MAX_EDR_LEN)?.1)).transpose()
}
