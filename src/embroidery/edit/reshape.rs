//! The edits that move needle points against each other, or drop them.

use crate::embroidery::design::{Design, Record};
use crate::embroidery::error::Error;
use crate::embroidery::hoop::Misfit;

impl Design {
    /// Scales the design about 0, 0. Each position is rounded by itself, so errors never add up.
    ///
    /// The number of stitches does not change, so far outside 80 to 120% they lie too close
    /// together or too far apart.
    ///
    /// ```
    /// let (mut design, _) = bitmill::embroidery::read(b"*,0,STITCH,0,0\n*,1,STITCH,200,0")?;
    /// design.scale(95.0);
    /// assert_eq!(design.size(), [190, 0]);
    /// # Ok::<(), bitmill::embroidery::Error>(())
    /// ```
    pub fn scale(&mut self, percent: f64) {
        self.scale_by(percent, 100.0);
    }

    /// Scales the design down to a hoop of this size in 0.1 mm, by no more than it needs. One that
    /// would lose over 10% is left as it is. [`fit`](Self::fit) then centres it.
    pub fn shrink(&mut self, width: u32, height: u32) -> Result<(), Error> {
        let misfit = Misfit { design: self.size(), hoop: [width, height] };
        if !misfit.fits_shrunk() {
            return Err(Error::Hoop(misfit));
        }
        let [room, side] = misfit.ratio();
        self.scale_by(room, side);
        Ok(())
    }

    /// Drops each stitch that is closer than `least`, in 0.1 mm, to the last one that was kept. The
    /// first and the last of a run of stitches stay.
    pub fn drop_short_stitches(&mut self, least: f64) {
        self.keeping_travel(|design| {
            design.rewrite(|records, index, kept| {
                let record = &records[index];
                let is_short = |last: &Record| last.is_stitch() && last.distance(record) < least;
                let is_dropped = record.is_stitch()
                    && records.get(index + 1).is_some_and(Record::is_stitch)
                    && kept.last().is_some_and(is_short);
                kept.extend((!is_dropped).then_some(record));
            });
        });
    }

    /// Scales by a ratio. Dividing last and rounding halves up ensure that a side of length
    /// `denominator` becomes exactly `numerator`.
    fn scale_by(&mut self, numerator: f64, denominator: f64) {
        let scaled = |at: i32| (f64::from(at) * numerator / denominator + 0.5).floor() as i32;
        self.keeping_travel(|design| {
            for record in &mut design.records {
                (record.x, record.y) = (scaled(record.x), scaled(record.y));
            }
        });
    }
}
