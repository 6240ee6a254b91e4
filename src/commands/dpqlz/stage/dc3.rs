//! The steps of DC3, or the skew algorithm, as Annex D shows them.

use std::io;

use super::job::Job;
use super::notation::{letter, list};
use crate::dpqlz::dc3::{Places, Text};

/// Shows how DC3 sorts the suffixes of `text`.
pub(super) fn explain(text: &[u8], job: &mut Job<'_>) -> io::Result<()> {
    let rows = text.iter().enumerate();
    let rows = rows.map(|(index, &byte)| [index.to_string(), letter(byte), byte.to_string()]);
    let title = "DC3: the text T. $ is the NUL. The zeros past its end sort first";
    job.table(title, ["index", "letter", "T"], rows)?;
    Level { text: &Text::new(text), values: text, depth: 0 }.explain(job)
}

/// The text, or at some depth of recursion the ranks of the triples above.
struct Level<'a, T> {
    text: &'a Text<'a, T>,
    /// What is shown for each of its letters.
    values: &'a [T],
    depth: usize,
}

impl<T: Copy + Into<u32>> Level<'_, T> {
    fn explain(&self, job: &mut Job<'_>) -> io::Result<()> {
        self.explain_sample(job)?;
        let sample = self.text.sample_order();
        job.say(format_args!("{}R12 = {}", self.prefix(), list(&sample)))?;

        let (places, rest) = (Places::new(&sample), self.text.rest_order(&sample));
        let place = |start| places.of(start).map_or("none".into(), |place| place.to_string());
        let rows = rest.iter().map(|&start| [start.to_string(), self.at(start), place(start + 1)]);
        let title = "the indices at 0 modulo 3, by T and then by the next index's place in R12";
        job.table(self.title(title), ["index", "T", "place of index+1"], rows)?;
        job.say(format_args!("{}R0 = {}", self.prefix(), list(&rest)))?;

        let merged = self.text.merge(&sample, &rest);
        let in_text = sample.iter().copied().filter(|&start| (start as usize) < merged.len());
        let heads = (rest.iter().copied().peekable(), in_text.peekable());
        let rows = merged.iter().enumerate().scan(heads, |(rest, sample), (step, &taken)| {
            let (r0, r12) = (rest.peek().copied(), sample.peek().copied());
            rest.next_if_eq(&taken);
            sample.next_if_eq(&taken);
            let [first, modulo, second, places] =
                r0.zip(r12).map(|(r0, r12)| self.comparison(r0, r12, place)).unwrap_or_default();
            let [r0, r12] = [r0, r12].map(|head| head.map_or("-".into(), |head| head.to_string()));
            Some([step.to_string(), r0, r12, first, modulo, second, places, taken.to_string()])
        });
        let headings = ["step", "r0", "r12", "T", "r12 mod 3", "next T", "places in R12", "taken"];
        job.table(self.title("merge R0 and R12, less any index past the end"), headings, rows)?;
        job.say(format_args!("{}Suffix array = {}", self.prefix(), list(&merged)))
    }

    fn explain_sample(&self, job: &mut Job<'_>) -> io::Result<()> {
        let (unsorted, sorted) = (self.text.sample(), self.text.sample_by_triple());
        let (names, distinct) = self.text.names(&sorted);
        let triple = |start| list((start..start + 3).map(|index| self.at(index)));
        let rank = |start| (names[self.text.name_index(start)] + 1).to_string();
        let rows = unsorted.iter().zip(&sorted).map(|(&before, &after)| {
            [before.to_string(), triple(before), after.to_string(), triple(after), rank(after)]
        });
        let title = "the sample, at 1 and then 2 modulo 3, and its triples in order";
        job.table(self.title(title), ["index", "triple", "sorted", "triple", "rank"], rows)?;
        if distinct == sorted.len() {
            return job.say(format_args!("{}No ranks are tied: no recursion.", self.prefix()));
        }
        let values: Vec<_> = names.iter().map(|name| name + 1).collect();
        let text = Text::of_names(&names, distinct);
        let inner = Level { text: &text, values: &values, depth: self.depth + 1 };
        job.say(format_args!(
            "{}Ranks are tied: recursion on the ranks in the sample's first order.\n{}T = {}",
            self.prefix(),
            inner.prefix(),
            list(&values)
        ))?;
        inner.explain(job)?;
        job.say(format_args!(
            "{}Back from recursion: that array holds positions in the sample {}",
            self.prefix(),
            list(&unsorted)
        ))
    }

    /// What is compared, as far as the first difference: letters, then places in R12.
    fn comparison(&self, r0: u32, r12: u32, place: impl Fn(u32) -> String) -> [String; 4] {
        let (mut cells, skip) = (<[String; 4]>::default(), r12 % 3);
        for offset in 0..skip {
            let (ours, theirs) = (r0 + offset, r12 + offset);
            cells[2 * offset as usize] = format!("{} vs {}", self.at(ours), self.at(theirs));
            if self.text.at(ours) != self.text.at(theirs) {
                return cells;
            }
            cells[1] = skip.to_string();
        }
        cells[3] = format!("{} vs {}", place(r0 + skip), place(r12 + skip));
        cells
    }

    fn at(&self, index: u32) -> String {
        self.values.get(index as usize).map_or(0, |&value| value.into()).to_string()
    }

    fn prefix(&self) -> String {
        if self.depth == 0 { String::new() } else { format!("Level {}: ", self.depth) }
    }

    fn title(&self, title: &str) -> String {
        if self.depth == 0 { format!("DC3: {title}") } else { self.prefix() + title }
    }
}
