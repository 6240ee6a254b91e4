//! The edits that change threads.

use std::collections::HashMap;

use crate::embroidery::design::Design;
use crate::embroidery::error::Error;
use crate::embroidery::thread::Thread;
use crate::embroidery::thread_chart::ThreadChart;

impl Design {
    /// Gives the thread at `index`, from 0, another colour, and so drops its name and number.
    pub fn set_colour(&mut self, index: usize, rgb: [u8; 3]) -> Result<(), Error> {
        let mut threads = self.every_thread();
        let count = threads.len();
        let thread = threads.get_mut(index).ok_or(Error::NoSuchThread { index, count })?;
        if thread.rgb != rgb || thread.is_placeholder() {
            *thread = Thread::new(rgb);
        }
        self.threads = threads;
        Ok(())
    }

    /// Replaces each thread with the one in `chart` that looks nearest.
    ///
    /// ```
    /// use bitmill::embroidery::{self, ThreadChart};
    ///
    /// let chart = ThreadChart::read(b"#1428be,Cobalt,1166\n#c8141e,Poppy,1037")?;
    /// let (mut design, _) = embroidery::read(b"$,0,#ff0000\n*,0,STITCH,0,0")?;
    /// design.match_threads(&chart);
    /// assert_eq!((&*design.threads[0].name, &*design.threads[0].catalogue), ("Poppy", "1037"));
    /// # Ok::<(), embroidery::Error>(())
    /// ```
    pub fn match_threads(&mut self, chart: &ThreadChart) {
        let mut known = HashMap::new();
        let matched = self.every_thread().into_iter().map(|old| {
            let new = *known.entry(old.rgb).or_insert_with(|| chart.nearest(old.rgb));
            // If the old colour was made up, its match counts as made up too.
            Thread { made_up: old.is_placeholder().then_some(new.rgb), ..new.clone() }
        });
        self.threads = matched.collect();
    }

    fn every_thread(&self) -> Vec<Thread> {
        self.layers().map(|(thread, _)| thread.into_owned()).collect()
    }
}
