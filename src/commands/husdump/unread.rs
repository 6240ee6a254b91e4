//! The designs that were found only in formats that cannot be read.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::recognise::{folded_stem, is_about_format, words};

/// A file whose suffix is that of such a format.
pub struct Unread {
    /// What messages call it.
    pub name: String,
    /// Its path within the collection.
    pub relative: PathBuf,
    pub advice: &'static str,
}

/// Returns one of `unread` for each design that has no copy among the `readable` paths.
///
/// The stitches cannot be compared. So a copy is a file of the same name in the same folder, or in
/// one above or below it. Folders that are named for a format are ignored.
pub fn without_copies(unread: Vec<Unread>, readable: impl Iterator<Item = PathBuf>) -> Vec<Unread> {
    if unread.is_empty() {
        return unread;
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
    unread.into_iter().filter(is_alone).collect()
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
    let telling = |part| words(part).into_iter().filter(|word| !is_about_format(word));
    path.parent().into_iter().flatten().map(|part| String::from_iter(telling(part))).collect()
}
