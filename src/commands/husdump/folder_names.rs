//! Drops the names of formats and brands from the names of folders, so that the copies of a design
//! come to share one.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::machine::BRANDS;
use super::unsupported::advice_for_suffix;
use crate::embroidery::Format;

/// The brands that `--machine` does not know by these names.
const MORE_BRANDS: [&str; 5] = ["baby lock", "husqvarna", "husqvarna viking", "kenmore", "melco"];
/// Formats and brands that may as well be a part of a title, as in `Sew Cute` or `Big Brother`.
const EVERYDAY: [&str; 6] = ["sew", "pcs", "vip", "brother", "singer", "viking"];
/// Words that drop out with a format's name if they come just before it.
const BEFORE: [&str; 2] = ["and", "for"];
/// Words that do so if they come just after it.
const AFTER: [&str; 5] = ["file", "files", "format", "formats", "version"];
/// Words that drop out only of a name that has nothing else.
const FILLERS: [&str; 4] = ["design", "designs", "embroidery", "machine"];
const SEPARATORS: [char; 7] = [' ', '_', '-', '.', ',', '+', '&'];

/// `folder` without what is sure to name a format or a brand: `PES/Garden (JEF)` is `Garden`.
pub fn without_format_folders(folder: &Path) -> PathBuf {
    folder.iter().map(|name| plain(name, false)).filter(|name| !name.is_empty()).collect()
}

/// Each of `folders` without the names of formats and brands. A doubtful word drops out too if it
/// is all that tells two neighbours apart, as in `Garden Brother` and `Garden Janome`.
pub fn plain_folders(folders: &[&Path]) -> Vec<PathBuf> {
    let forms = Vec::from_iter(folders.iter().map(|folder| {
        let mut barest = PathBuf::new();
        Vec::from_iter(folder.iter().filter_map(|name| {
            let [sure, bare] = [false, true].map(|is_eager| plain(name, is_eager));
            barest.push(bare.to_ascii_lowercase());
            (!sure.is_empty()).then(|| (barest.clone(), sure, bare))
        }))
    }));
    // Each folder has one spelling, or else `None`.
    let mut spellings = HashMap::new();
    for (barest, sure, _) in forms.iter().flatten() {
        let spelling = spellings.entry(barest).or_insert(Some(sure));
        *spelling = spelling.filter(|it| it.eq_ignore_ascii_case(sure));
    }
    let folders = forms.iter().map(|names| {
        names.iter().map(|(barest, _, bare)| spellings[barest].unwrap_or(bare)).collect()
    });
    folders.collect()
}

/// What is left of `name` if all words about formats are ignored, in lower case.
pub fn telling_words(name: &OsStr) -> String {
    let words = words(&name.to_string_lossy()).into_iter().map(|(word, _)| word);
    words.filter(|word| !is_about_format(word)).collect()
}

/// `name` without formats and brands, and if it `is_eager` without the doubtful ones too.
fn plain(name: &OsStr, is_eager: bool) -> OsString {
    let text = name.to_string_lossy();
    let words = words(&text);
    if words.iter().any(|it| is_format_or_brand(&it.0))
        && words.iter().all(|it| is_about_format(&it.0))
    {
        return OsString::new();
    }
    let mut cuts: Vec<Range<usize>> = Vec::new();
    for (index, (word, range)) in words.iter().enumerate() {
        let before = index.checked_sub(1).map(|before| &words[before]);
        let follows_a_cut = before.is_some_and(|it| cuts.last() == Some(&it.1));
        // Capitals among small letters, as in `5x7 VIP`, are an abbreviation.
        let stands_out = names_a_format(word)
            && !text[range.clone()].contains(char::is_lowercase)
            && text.contains(char::is_lowercase);
        if is_format_or_brand(word) && (is_eager || stands_out || !EVERYDAY.contains(&&**word)) {
            cuts.extend(before.filter(|it| BEFORE.contains(&&*it.0)).map(|it| it.1.clone()));
            cuts.push(range.clone());
        } else if follows_a_cut && (AFTER.contains(&&**word) || is_version(word)) {
            cuts.push(range.clone());
        } else if is_eager && word.is_ascii() && range.len() > 3 {
            // The format may be joined to the title, as in `GardenPES`.
            let suffix = range.end - 3..range.end;
            cuts.extend(text.get(suffix.clone()).is_some_and(names_a_format).then_some(suffix));
        }
    }
    if cuts.is_empty() { name.to_owned() } else { without(&text, &cuts).into() }
}

/// `text` without the `cuts`, and without the punctuation that only they needed.
fn without(text: &str, cuts: &[Range<usize>]) -> String {
    let mut kept = text[..cuts[0].start].to_owned();
    let ends = cuts[1..].iter().map(|cut| cut.start).chain([text.len()]);
    for piece in cuts.iter().zip(ends).map(|(cut, end)| &text[cut.end..end]) {
        let (head, tail) =
            (kept.trim_end_matches(SEPARATORS), piece.trim_start_matches(SEPARATORS));
        kept = match (head.strip_suffix(['(', '[']), tail.strip_prefix([')', ']'])) {
            (Some(head), Some(tail)) => [head.trim_end_matches(SEPARATORS), tail].concat(),
            (Some(_), None) => [head, tail].concat(),
            (None, _) => [head, piece].concat(),
        };
    }
    kept.trim_matches(SEPARATORS).into()
}

/// The words of a name in lower case, and where each stands. A brand of two words counts as one.
fn words(name: &str) -> Vec<(String, Range<usize>)> {
    let mut words: Vec<(String, Range<usize>)> = Vec::new();
    let mut start = 0;
    for piece in name.split_inclusive(|c: char| !c.is_alphanumeric()) {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
        let (word, end) = (word.to_lowercase(), start + word.len());
        let pair = words.last().map(|(last, range)| (format!("{last} {word}"), range.start..end));
        if let Some(brand) = pair.filter(|(pair, _)| MORE_BRANDS.contains(&&**pair)) {
            words.pop();
            words.push(brand);
        } else if !word.is_empty() {
            words.push((word, start..end));
        }
        start += piece.len();
    }
    words
}

fn names_a_format(word: &str) -> bool {
    Format::of_suffix(word.as_bytes()).is_some_and(Format::is_readable)
}

fn is_format_or_brand(word: &str) -> bool {
    names_a_format(word) || BRANDS.iter().map(|it| it.0).chain(MORE_BRANDS).any(|it| it == word)
}

fn is_version(word: &str) -> bool {
    word.strip_prefix('v').is_some_and(|number| number.parse::<u8>().is_ok())
}

/// Whether `word` may say only which format the files in a folder have.
fn is_about_format(word: &str) -> bool {
    is_format_or_brand(word)
        || is_version(word)
        || BEFORE.iter().chain(&AFTER).chain(&FILLERS).any(|filler| *filler == word)
        || advice_for_suffix(word.as_bytes()).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formats_and_brands_drop_out_and_titles_stay() {
        let cases = [
            ("PES/Brother (.pes) files/4x4/PES v6/jef+/Files/DST-EXP/Baby Lock", "4x4/Files"),
            ("Garden PES/5x7 VP3/5x7 VIP/JEF_large", "Garden/5x7/5x7/large"),
            ("Garden (PES, JEF) 2/Owl [4x4 PES]/Été for Janome", "Garden 2/Owl [4x4]/Été"),
            ("Hen_PES_files_small/Hen - Husqvarna Viking/Baby PES", "Hen_small/Hen/Baby"),
            ("Sew Cute/Art/Big Brother/12 PCS/Grapes", "Sew Cute/Art/Big Brother/12 PCS/Grapes"),
        ];
        for (folder, plain) in cases {
            assert_eq!(without_format_folders(folder.as_ref()), Path::new(plain));
        }
    }

    #[test]
    fn a_doubtful_word_drops_out_where_neighbours_differ_only_in_it() {
        let cases = [
            ("Garden Brother/4x4PES", "Garden/4x4"),
            ("Garden Janome/4x4JEF", "Garden/4x4"),
            ("Viking Ships/PES", "Viking Ships"),
            ("VP3/Viking Ships", "Viking Ships"),
            ("Grapes", "Grapes"),
        ];
        let plain = plain_folders(&cases.map(|(folder, _)| Path::new(folder)));
        assert_eq!(plain, cases.map(|(_, plain)| Path::new(plain)));
    }
}
