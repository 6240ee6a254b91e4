//! The argument of `--range`.

use std::io::{self, Read, Write};
use std::ops::{Bound, RangeBounds};

use super::parse_size;
use crate::frame;

/// A part of the decoded data. The default is all of it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Range {
    start: u64,
    end: Option<u64>,
}

impl Range {
    /// Parses `START:LENGTH`, of which either may be left out.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let (start, len) = text.split_once(':').ok_or("expected START:LENGTH, such as 200M:2M")?;
        let size = |text: &str| (!text.is_empty()).then(|| parse_size(text)).transpose();
        let start = size(start)?.unwrap_or(0);
        let end = size(len)?.map(|len| start.checked_add(len).ok_or("the range is too large"));
        Ok(Self { start, end: end.transpose()? })
    }

    /// Copies this part of an input that is not encoded, and keeps a live pipe moving.
    pub(super) fn copy(self, mut input: impl Read, output: impl Write) -> Result<(), frame::Error> {
        let skipped = io::copy(&mut input.by_ref().take(self.start), &mut io::sink())?;
        let wanted = self.end.map_or(u64::MAX, |end| end - self.start);
        let len = skipped + super::pump(input.take(wanted), output)?;
        if len < self.end.unwrap_or(self.start) {
            Err(frame::Error::PastEnd { len })
        } else {
            Ok(())
        }
    }
}

impl RangeBounds<u64> for Range {
    fn start_bound(&self) -> Bound<&u64> {
        Bound::Included(&self.start)
    }

    fn end_bound(&self) -> Bound<&u64> {
        self.end.as_ref().map_or(Bound::Unbounded, Bound::Excluded)
    }
}
