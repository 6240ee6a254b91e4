//! The designs that were found only in formats that cannot be read.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::folder_names::telling_words;
use super::recognise::folded_stem;

/// A file whose suffix is that of such a format.
pub struct Unread {
    /// What messages call it.
    pub name: String,
    /// Its path within the collection.
    pub relative: PathBuf,
    pub advice: &'static str,
}

/// Splits `unread` into one file for each design that has no copy among the `readable` paths, and
/// the rest.
///
/// The stitches cannot be compared. So a copy is a file of the same name in the same folder, or in
/// one above or below it. Folders that are named for a format are ignored.
pub fn split_off_copies(
    unread: Vec<Unread>,
    readable: impl Iterator<Item = PathBuf>,
) -> (Vec<Unread>, Vec<Unread>) {
    if unread.is_empty() {
        return Default::default();
    }
    let mut known: HashMap<String, Folders> =
        unread.iter().map(|file| (stem_of(&file.relative), Folders::default())).collect();
    for path in readable {
        if let Some(folders) = known.get_mut(&stem_of(&path)) {
            folders.add(&folder_of(&path));
        }
    }
    let is_alone = |file: &Unread| {
        let folders = known.entry(stem_of(&file.relative)).or_default();
        let folder = folder_of(&file.relative);
        let is_alone = !folders.has_near(&folder);
        folders.add(&folder);
        is_alone
    };
    unread.into_iter().partition(is_alone)
}

/// The folders that hold a file of one name.
#[derive(Default)]
struct Folders {
    exact: HashSet<PathBuf>,
    above: HashSet<PathBuf>,
}

impl Folders {
    fn add(&mut self, folder: &Path) {
        self.exact.insert(folder.to_owned());
        self.above.extend(folder.ancestors().map(Path::to_owned));
    }

    fn has_near(&self, folder: &Path) -> bool {
        self.above.contains(folder) || folder.ancestors().any(|above| self.exact.contains(above))
    }
}

fn stem_of(path: &Path) -> String {
    folded_stem(path.file_name().unwrap_or_default().as_ref())
}

fn folder_of(path: &Path) -> PathBuf {
    path.parent().into_iter().flatten().map(telling_words).collect()
}
