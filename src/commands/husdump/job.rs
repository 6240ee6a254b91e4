//! Reads one design's files, and describes the design on its way to the output.

use std::cell::RefCell;
use std::io::Read;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};

use super::catalogue::Listing;
use crate::cli::{Data, Input, Tool, is_standard};
use crate::embroidery::Format;

/// Room for the most records that a design may have, as CSV.
pub const MAX_FILE_LEN: u64 = 1 << 30;
/// Room for the most threads that a design may have.
pub const MAX_COLOUR_FILE_LEN: u64 = 1 << 24;

pub type Bytes = Arc<dyn Deref<Target = [u8]> + Send + Sync>;

/// An open file, which all the designs in it share.
pub type SharedInput = Rc<RefCell<Input>>;
/// A file, and what was read from it.
pub type Opened = (SharedInput, Bytes);

/// Everything about a design except its data.
pub struct Job {
    /// What messages call it.
    pub name: String,
    /// Where it goes below the output folder, with its old suffix.
    pub relative: PathBuf,
    pub is_member: bool,
}

/// Where a design was read from. It stays on the thread that reads and writes.
pub struct Origin {
    pub input: SharedInput,
    /// How many bytes the design has.
    pub len: u64,
}

/// A design's data, or else why it could not be read.
pub type Loaded<T> = Result<(Origin, T)>;

/// What was read of one copy of a design.
#[derive(Clone)]
pub struct Files {
    pub design: Bytes,
    /// The EDR or INF file beside it.
    pub colours: Option<(Format, Bytes)>,
    /// The name of its file, without the folder.
    pub file_name: PathBuf,
    /// Whether the design has a file name, which standard input does not.
    pub is_named: bool,
}

/// The copies that one result is made from.
pub struct ChosenCopies {
    pub stitches: Files,
    /// Another copy, with truer colours.
    pub colours: Option<Files>,
    /// Another copy, whose threads have names. Only a catalogue asks for it.
    pub names: Option<Files>,
    /// A copy that is in the wanted format already.
    pub original: Option<Files>,
    /// This is empty unless a catalogue is being written.
    pub listing: Listing,
}

impl From<Files> for ChosenCopies {
    fn from(stitches: Files) -> Self {
        Self { stitches, colours: None, names: None, original: None, listing: Listing::default() }
    }
}

/// Returns `result`, or a more helpful error if the file shrank or belongs to another command.
pub fn explain_error<T>(input: &SharedInput, name: &str, result: Result<T>) -> Result<T> {
    let mut input = input.borrow_mut();
    let explain = |error| input.other_command_advice().map_or(error, |advice| anyhow!(advice));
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
    let contents = explain_error(&input, &name_of(path), contents.map_err(Into::into))?;
    Ok((input, Arc::new(contents)))
}

/// Reads up to `len` of the first bytes. An error gives `None`, and is reported when the file is
/// read in full.
pub fn head_of(reader: impl Read, len: u64) -> Option<Vec<u8>> {
    let mut head = Vec::with_capacity(len as usize);
    reader.take(len).read_to_end(&mut head).ok().map(|_| head)
}

/// What messages call the input at `path`.
pub fn name_of(path: &Path) -> String {
    if is_standard(path) { "(stdin)".into() } else { path.to_string_lossy().into() }
}
