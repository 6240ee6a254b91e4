//! A file, folder or ZIP file that was listed, and the reading of its designs.

use std::cell::{Cell, OnceCell};
use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result, anyhow};

use super::archive::{Archive, Entry};
use super::job::{
    self, Bytes, Files, Job, Loaded, MAX_COLOUR_FILE_LEN, MAX_FILE_LEN, Opened, Origin,
    SharedInput, name_of,
};
use super::mode::Mode;
use super::path_list::PathList;
use super::recognise::{claimed_format, colours_beside, folded_stem, lacks_colours};
use super::spool::{Spool, Spooled};
use crate::cli::{Tool, is_standard};
use crate::embroidery::Format;

/// The copies of one design may lie in this many ZIP files, which are then all kept open.
const MAX_OPEN_ARCHIVES: usize = 3;
/// An inner archive is inflated to be listed, to be measured and to be converted. One that is wanted
/// more often is spooled, since its turn may come again for every design.
const USUAL_INFLATIONS: u32 = 3;

pub struct Source {
    /// What messages call it.
    pub name: String,
    /// The subfolder of the output that its designs go into.
    pub prefix: PathBuf,
    pub kind: Kind,
    pub designs: PathList,
}

pub enum Kind {
    /// A file that is opened only when its design is read.
    File(PathBuf),
    /// An input that can be read only once, and the result of reading it.
    Pipe(PathBuf, Option<Result<Opened>>),
    Folder {
        root: PathBuf,
        has_colour_files: bool,
    },
    Archive {
        place: Rc<ArchivePlace>,
        /// The entry of each design.
        entries: Vec<Entry>,
        /// Each EDR or INF file, by its [`folded_stem`].
        colours: HashMap<String, (Format, Entry)>,
    },
}

/// Where a ZIP file can be opened again, as there may be more than can be open at once.
pub enum ArchivePlace {
    File(PathBuf),
    Pipe(Opened),
    Member {
        outer: Rc<ArchivePlace>,
        entry: Entry,
        inflations: Cell<u32>,
        spooled: OnceCell<Spooled>,
    },
}

impl ArchivePlace {
    pub fn member(outer: &Rc<Self>, entry: Entry) -> Self {
        let (inflations, spooled) = Default::default();
        Self::Member { outer: Rc::clone(outer), entry, inflations, spooled }
    }

    /// Gives the archive, and the file that it is or is within.
    pub fn open(&self, tool: &Tool, spool: &mut Spool) -> Result<(SharedInput, Archive)> {
        Ok(match self {
            Self::File(path) => {
                (job::open(tool, path)?, Archive::new(BufReader::new(File::open(path)?)))
            }
            Self::Pipe((input, bytes)) => (Rc::clone(input), Archive::hold(bytes.clone())),
            Self::Member { outer, entry, inflations, spooled } => {
                let (input, mut outer) = outer.open(tool, spool)?;
                if let Some(spooled) = spooled.get() {
                    return Ok((input, Archive::new(BufReader::new(spooled.clone()))));
                }
                let bytes = outer.read(entry)?;
                inflations.update(|count| count + 1);
                // A spool that cannot be written costs only time.
                if inflations.get() == USUAL_INFLATIONS + 1
                    && let Ok(part) = spool.add(&bytes)
                {
                    spooled.get_or_init(|| part);
                }
                (input, Archive::hold(bytes))
            }
        })
    }
}

impl Source {
    pub fn single(path: &Path, kind: Kind) -> Self {
        let mut designs = PathList::default();
        let name = path.file_name().filter(|_| !is_standard(path));
        designs.push(name.unwrap_or(OsStr::new("design")).as_ref());
        Self { name: name_of(path), prefix: PathBuf::new(), kind, designs }
    }

    /// What messages call a design.
    pub fn name_of(&self, design: usize) -> String {
        let relative = self.designs.get(design);
        match &self.kind {
            Kind::File(_) | Kind::Pipe(..) => self.name.clone(),
            Kind::Folder { root, .. } => name_of(&root.join(relative)),
            Kind::Archive { .. } => format!("{}/{}", self.name, relative.display()),
        }
    }

    pub fn is_standard_input(&self) -> bool {
        matches!(&self.kind, Kind::Pipe(path, _) if is_standard(path))
    }
}

/// Reads designs in any order.
pub struct Reader<'a> {
    tool: &'a Tool,
    mode: Mode,
    /// The open archives, the most recently used last.
    open: Vec<(Rc<ArchivePlace>, SharedInput, Archive)>,
    pub spool: Spool,
}

impl<'a> Reader<'a> {
    pub fn new(tool: &'a Tool, mode: Mode) -> Self {
        Self { tool, mode, open: Vec::new(), spool: Spool::default() }
    }

    /// Whether a file of colours beside `design` is read with it.
    pub fn wants_colours(&self, design: &Path) -> bool {
        self.mode != Mode::EachFile || lacks_colours(design)
    }

    pub fn job(&mut self, source: &mut Source, design: usize) -> (Job, Loaded<Files>) {
        let (name, relative) = (source.name_of(design), source.designs.get(design).to_owned());
        let is_named = !source.is_standard_input();
        let file_name = relative.file_name().unwrap_or_default().into();
        let files = self.read(source, design, &name).map(|((input, design), colours)| {
            let origin = Origin { input, len: design.len() as u64 };
            (origin, Files { design, colours, file_name, is_named })
        });
        let is_member = matches!(source.kind, Kind::Archive { .. });
        (Job { name, relative: source.prefix.join(relative), is_member }, files)
    }

    /// Reads a design, and the colour file beside it if that is needed.
    fn read(
        &mut self,
        source: &mut Source,
        design: usize,
        name: &str,
    ) -> Result<(Opened, Option<(Format, Bytes)>)> {
        let (tool, relative) = (self.tool, source.designs.get(design));
        let wants_colours = self.wants_colours(relative);
        let read_file = |path: &Path, may_have_colours: bool| {
            let design = job::read(tool, path, MAX_FILE_LEN)?;
            let beside = (wants_colours && may_have_colours).then(|| colours_beside(path));
            let Some(beside) = beside.flatten() else { return Ok((design, None)) };
            let (_, colours) = job::read(tool, &beside, MAX_COLOUR_FILE_LEN)?;
            Ok((design, claimed_format(&beside).zip(Some(colours))))
        };
        match &mut source.kind {
            Kind::File(path) => read_file(path, true),
            Kind::Folder { root, has_colour_files } => {
                read_file(&root.join(relative), *has_colour_files)
            }
            Kind::Pipe(_, Some(Ok(opened))) if self.mode != Mode::EachFile => {
                Ok((opened.clone(), None))
            }
            Kind::Pipe(_, read) => {
                Ok((read.take().ok_or_else(|| anyhow!("{name}: it was read already"))??, None))
            }
            Kind::Archive { place, entries, colours } => {
                let (_, input, archive) = self.open(place).with_context(|| name.to_owned())?;
                let bytes = job::explain_error(input, name, archive.read(&entries[design]))?;
                let opened = (Rc::clone(input), bytes);
                let beside = wants_colours.then(|| colours.get(&folded_stem(relative)));
                let Some((format, entry)) = beside.flatten() else { return Ok((opened, None)) };
                let its_file = || format!("{name}: its {} file", format.name());
                Ok((opened, Some((*format, archive.read(entry).with_context(its_file)?))))
            }
        }
    }

    fn open(
        &mut self,
        place: &Rc<ArchivePlace>,
    ) -> Result<&mut (Rc<ArchivePlace>, SharedInput, Archive)> {
        let opened = match self.open.iter().position(|open| Rc::ptr_eq(&open.0, place)) {
            Some(index) => self.open.remove(index),
            None => {
                if self.open.len() == MAX_OPEN_ARCHIVES {
                    self.open.remove(0);
                }
                let (input, archive) = place.open(self.tool, &mut self.spool)?;
                (Rc::clone(place), input, archive)
            }
        };
        self.open.push(opened);
        Ok(self.open.last_mut().expect("it was just pushed"))
    }
}
