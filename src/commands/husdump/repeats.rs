//! Finds the folders that repeat another, as a second download does.
//!
//! Two projects may share a part, or a subfolder of parts. So a folder is a repeat only as a whole,
//! and only of a neighbour with the same names in it, or of the folder that it was unpacked into.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;

pub struct File<'a> {
    pub folder: &'a Path,
    /// What the copies of its design are called, if a repeat must have all its neighbour's names.
    pub name: Option<String>,
    /// A hash of what it holds.
    pub identity: u64,
}

/// Everything in a folder and below it. The hashes include the path from that folder.
#[derive(Default)]
struct Contents {
    files: BTreeMap<u64, usize>,
    names: HashSet<u64>,
}

/// For each file, the index of the one that it repeats, or else its own.
pub fn originals<'a>(files: impl Iterator<Item = File<'a>>) -> Vec<usize> {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    let (mut contents, mut originals) = (HashMap::<&Path, Contents>::new(), Vec::new());
    for (index, file) in files.enumerate() {
        let (mut name, mut first) = (hasher.hash_one(file.name), index);
        for folder in file.folder.ancestors() {
            let Contents { files, names } = contents.entry(folder).or_default();
            first = *files.entry(hasher.hash_one((name, file.identity))).or_insert(index);
            names.insert(name);
            name = hasher.hash_one((folder.file_name(), name));
        }
        originals.push(first);
    }
    let mut folders = Vec::from_iter(&contents);
    folders.sort_by_cached_key(|&(path, it)| (Reverse(it.files.len()), path.iter().count(), path));
    // For each parent and each file, the first of its subfolders that holds the file.
    let mut holders: HashMap<(&Path, u64), &Contents> = HashMap::new();
    for (path, folder) in folders {
        // A folder that holds nothing but one other is only its wrapping.
        let is_larger = |parent: &&Path| contents[parent].files.len() > folder.files.len();
        let Some(parent) = path.ancestors().find(is_larger) else { continue };
        let neighbours = folder.files.keys().filter_map(|&file| holders.get(&(parent, file)));
        let neighbours = neighbours.copied().filter(|it| it.names.len() == folder.names.len());
        let holds_all = |it: &&Contents| folder.files.keys().all(|key| it.files.contains_key(key));
        let Some(other) = [&contents[parent]].into_iter().chain(neighbours).find(holds_all) else {
            for &file in folder.files.keys() {
                holders.entry((parent, file)).or_insert(folder);
            }
            continue;
        };
        for (key, &file) in &folder.files {
            if originals[file] == file {
                originals[file] = resolve(&originals, other.files[key]);
            }
        }
    }
    (0..originals.len()).map(|file| resolve(&originals, file)).collect()
}

fn resolve(originals: &[usize], mut file: usize) -> usize {
    while originals[file] != file {
        file = originals[file];
    }
    file
}
