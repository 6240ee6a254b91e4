//! Reads the ZIP files in which designs are sold.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use oem_cp::code_table::DECODING_TABLE_CP437;
use zip::read::{Config, OwnedZipFileEntry};
use zip::result::ZipError;
// Unlike `ZipArchive`, it lists every member where several have one name.
use zip::unstable::read::ZipIterable;
use zip::{CompressionMethod, System, ZipReadOptions};

use super::code_page::CodePage;
use super::job::{Bytes, head_of};

/// The limit on a member's size. It is hundreds of times the size of any real design.
const MAX_MEMBER_LEN: u64 = 64 << 20;
/// The flag of a member whose name is in UTF-8.
const UTF8_NAME: u16 = 1 << 11;

trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

/// A ZIP file that is in memory.
struct InMemory(Bytes);

impl AsRef<[u8]> for InMemory {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

/// An open ZIP file.
pub struct Archive(Box<dyn Seekable>);

/// Where a member is and how it is compressed. It stays valid while the archive is closed.
pub type Entry = OwnedZipFileEntry;

pub struct Member {
    pub entry: Entry,
    /// Its name as a relative path, which cannot lead out of a folder.
    pub path: PathBuf,
    /// Whether the stored name would have led out of the folder.
    pub escapes: bool,
}

/// Whether `head` starts a ZIP file. One that was written to span disks but needed only one starts
/// with a spanning marker.
pub fn starts_as_zip(head: &[u8]) -> bool {
    matches!(
        head,
        [b'P', b'K', 3, 4, ..]
            | [b'P', b'K', 5, 6, ..]
            | [b'P', b'K', 7, 8, ..]
            | [b'P', b'K', b'0', b'0', ..]
    )
}

impl Archive {
    pub fn new(reader: impl Read + Seek + 'static) -> Self {
        Self(Box::new(reader))
    }

    pub fn hold(bytes: Bytes) -> Self {
        Self::new(Cursor::new(InMemory(bytes)))
    }

    /// Lists the members, except folders and links, in the order of their names.
    pub fn members(&mut self, code_page: Option<CodePage>) -> Result<Vec<Member>> {
        let mut list = || -> Result<_, ZipError> {
            let mut entries = Vec::new();
            for entry in ZipIterable::try_new(&mut self.0, Config::default())?.files()? {
                entries.push(Entry::from(entry?));
            }
            let mut members = Vec::new();
            for entry in entries {
                let name = self.name_of(&entry, code_page)?;
                if !name.ends_with(['/', '\\']) && !entry.is_symlink() {
                    let (path, escapes) = enclosed(&name);
                    members.push(Member { entry, path, escapes });
                }
            }
            Ok(members)
        };
        let mut members =
            list().map_err(to_io_error).context("the ZIP file is damaged or cut short")?;
        members.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(members)
    }

    pub fn read(&mut self, entry: &Entry) -> Result<Bytes> {
        use CompressionMethod::{Deflate64, Deflated, Stored};
        ensure!(!entry.encrypted(), "it needs a password; unpack the ZIP file first");
        ensure!(
            matches!(entry.compression(), Stored | Deflated | Deflate64),
            "it is packed by a method other than deflate; unpack the ZIP file first"
        );
        let too_large = || format!("it inflates past the limit of {} MiB", MAX_MEMBER_LEN >> 20);
        ensure!(entry.size() <= MAX_MEMBER_LEN, too_large());
        // The stated size is not trusted.
        let mut bytes = Vec::new();
        let read =
            self.open(entry).and_then(|it| it.take(MAX_MEMBER_LEN + 1).read_to_end(&mut bytes));
        read.with_context(|| {
            format!("the ZIP member at byte {} is damaged", entry.header_start())
        })?;
        ensure!(bytes.len() as u64 <= MAX_MEMBER_LEN, too_large());
        Ok(Arc::new(bytes))
    }

    /// Up to `len` of a member's first bytes.
    pub fn head(&mut self, entry: &Entry, len: u64) -> Option<Vec<u8>> {
        head_of(self.open(entry).ok()?, len)
    }

    fn open<'a>(&'a mut self, entry: &'a Entry) -> io::Result<impl Read + 'a> {
        entry.as_ref().with_reader(&mut self.0, ZipReadOptions::new()).map_err(to_io_error)
    }

    /// A name is decoded before it is split, as a Shift-JIS letter may hold the byte of a
    /// backslash.
    fn name_of(&mut self, entry: &Entry, code_page: Option<CodePage>) -> io::Result<String> {
        let (flags, name) = match entry.name_raw() {
            // An empty Unicode path field stands for the name in the header, which `zip` drops.
            [] => self.stored_name(entry)?,
            name => (entry.flags().as_u16(), name.to_vec()),
        };
        let is_sure = flags & UTF8_NAME != 0 || entry.system() == System::Unix;
        // macOS writes UTF-8 without saying so, and names in CP437 are hardly ever valid UTF-8.
        Ok(match (str::from_utf8(&name), code_page) {
            (Ok(name), _) if is_sure || code_page.is_none() => name.into(),
            (_, Some(code_page)) => code_page.decode(&name),
            _ if flags & UTF8_NAME != 0 => String::from_utf8_lossy(&name).into(),
            _ => oem_cp::decode_string_complete_table(&name, &DECODING_TABLE_CP437),
        })
    }

    /// The flags and the name in a member's central header.
    fn stored_name(&mut self, entry: &Entry) -> io::Result<(u16, Vec<u8>)> {
        let mut header = [0; 46];
        self.0.seek(SeekFrom::Start(entry.central_header_start()))?;
        self.0.read_exact(&mut header)?;
        let [flags, len] = [8, 28].map(|at| u16::from_le_bytes([header[at], header[at + 1]]));
        let mut name = vec![0; len.into()];
        self.0.read_exact(&mut name).map(|()| (flags, name))
    }
}

/// Converts a ZIP error so that its message is not printed a second time as its own cause.
fn to_io_error(error: ZipError) -> io::Error {
    match error {
        ZipError::Io(error) => error,
        ZipError::InvalidArchive(reason) => io::Error::other(reason),
        other => io::Error::other(other.to_string()),
    }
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
