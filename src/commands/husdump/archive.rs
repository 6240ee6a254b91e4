//! ZIP files, as shops make them.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::job::{Bytes, claimed_format, head_of};
use crate::embroidery::Format;

/// Hundreds of times the size of any real design.
const MAX_MEMBER_LEN: u64 = 64 << 20;

trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

/// A ZIP file that came through a pipe.
struct Held(Bytes);

impl AsRef<[u8]> for Held {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

pub struct Archive {
    zip: ZipArchive<Box<dyn Seekable>>,
    /// The index of each EDR file, by its [`folded_stem`].
    colours: HashMap<String, usize>,
}

pub struct Member {
    pub index: usize,
    /// Its name as a path that stays inside any folder.
    pub path: PathBuf,
    /// Whether the name itself would not.
    pub escapes: bool,
}

pub fn starts_as_zip(head: &[u8]) -> bool {
    matches!(head, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

impl Archive {
    pub fn open(path: &Path) -> Result<Self> {
        Self::new(Box::new(BufReader::new(File::open(path)?)))
    }

    pub fn hold(bytes: Bytes) -> Result<Self> {
        Self::new(Box::new(Cursor::new(Held(bytes))))
    }

    fn new(reader: Box<dyn Seekable>) -> Result<Self> {
        let zip = ZipArchive::new(reader).map_err(plain);
        let zip = zip.context("the ZIP file is damaged or cut short")?;
        let mut archive = Self { zip, colours: HashMap::new() };
        let colours = archive.members().filter(|it| claimed_format(&it.path) == Some(Format::Edr));
        archive.colours = colours.map(|it| (folded_stem(&it.path), it.index)).collect();
        Ok(archive)
    }

    /// Whether members were left out because later ones have their names.
    pub fn repeats_names(&self) -> bool {
        self.zip.has_duplicate_names()
    }

    /// All but folders and links.
    pub fn members(&self) -> impl Iterator<Item = Member> {
        (0..self.zip.len()).filter_map(|index| {
            let entry = self.zip.by_index_data(index).ok().filter(|entry| entry.is_file())?;
            // macOS writes UTF-8 without saying so, and names in CP437 are hardly ever valid UTF-8.
            let name = str::from_utf8(entry.name_raw()).map(Into::into).or_else(|_| entry.name());
            let name = name.unwrap_or_else(|_| String::from_utf8_lossy(entry.name_raw()));
            let (path, escapes) = enclosed(&name);
            Some(Member { index, path, escapes })
        })
    }

    pub fn read(&mut self, index: usize) -> Result<Bytes> {
        let entry = self.zip.by_index_data(index).map_err(plain)?;
        ensure!(!entry.encrypted(), "it needs a password; unpack the ZIP file first");
        if !matches!(entry.compression(), CompressionMethod::Stored | CompressionMethod::Deflated) {
            bail!("it is packed by a method other than deflate; unpack the ZIP file first");
        }
        let too_large = || format!("it inflates past the limit of {} MiB", MAX_MEMBER_LEN >> 20);
        ensure!(entry.size() <= MAX_MEMBER_LEN, too_large());
        let offset = entry.header_start();
        // The stated size may be a lie.
        let mut bytes = Vec::new();
        let member = self.zip.by_index(index).map_err(plain);
        let read = member.and_then(|it| it.take(MAX_MEMBER_LEN + 1).read_to_end(&mut bytes));
        read.with_context(|| format!("the ZIP member at byte {offset} is damaged"))?;
        ensure!(bytes.len() as u64 <= MAX_MEMBER_LEN, too_large());
        Ok(Box::new(bytes))
    }

    /// Up to `len` of a member's first bytes.
    pub fn head(&mut self, index: usize, len: u64) -> Option<Vec<u8>> {
        head_of(self.zip.by_index(index).ok()?, len)
    }

    /// Reads the EDR file beside `design`, if it has use for one.
    pub fn read_colours(&mut self, design: &Path) -> Result<Option<Bytes>> {
        let wanted = matches!(claimed_format(design), Some(Format::Dst | Format::Exp));
        let index = self.colours.get(&folded_stem(design)).copied().filter(|_| wanted);
        index.map(|index| self.read(index).context("its EDR file")).transpose()
    }
}

/// An error that says what is wrong once, and not again as its own cause.
fn plain(error: ZipError) -> io::Error {
    match error {
        ZipError::Io(error) => error,
        ZipError::InvalidArchive(reason) => io::Error::other(reason),
        other => io::Error::other(other.to_string()),
    }
}

fn folded_stem(path: &Path) -> String {
    path.with_extension("").to_string_lossy().to_lowercase()
}

/// `name` without any root, drive or `..`, and whether it had one.
fn enclosed(name: &str) -> (PathBuf, bool) {
    let relative = match name.as_bytes() {
        [drive, b':', b'/' | b'\\', ..] if drive.is_ascii_alphabetic() => &name[2..],
        _ => name,
    };
    let parts = relative.split(['/', '\\']);
    let escapes = relative.starts_with(['/', '\\']) || parts.clone().any(|part| part == "..");
    let kept = parts.filter(|part| !matches!(*part, "" | "." | ".."));
    (kept.map(|part| part.replace(char::is_control, "_")).collect(), escapes)
}
