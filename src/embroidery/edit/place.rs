//! Centring, turning, mirroring, and fitting a hoop.

use crate::embroidery::design::{Command, Design};
use crate::embroidery::error::Error;
use crate::embroidery::hoop::Misfit;

/// A clockwise turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    /// By 90°.
    Quarter,
    /// By 180°.
    Half,
    /// By 270°.
    ThreeQuarters,
}

/// Which sides of a design change places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mirror {
    /// Left and right.
    Horizontal,
    /// Top and bottom.
    Vertical,
}

impl Design {
    /// Moves the design until the middle of its stitches is at 0, 0.
    pub fn centre(&mut self) {
        let [x, y] = self.stitched_extents().middle().map(|middle| middle as i32);
        // What happens before the hoop first moves still happens at the start.
        let moved =
            self.records.iter_mut().skip_while(|it| it.position() == [0, 0] && !it.is_stitch());
        for record in moved {
            (record.x, record.y) = (record.x.saturating_sub(x), record.y.saturating_sub(y));
        }
    }

    /// Turns the design about 0, 0.
    pub fn rotate(&mut self, turn: Turn) {
        for record in &mut self.records {
            let (x, y) = (record.x, record.y);
            (record.x, record.y) = match turn {
                Turn::Quarter => (y, x.saturating_neg()),
                Turn::Half => (x.saturating_neg(), y.saturating_neg()),
                Turn::ThreeQuarters => (y.saturating_neg(), x),
            };
        }
    }

    /// Mirrors the design about 0, 0.
    pub fn mirror(&mut self, mirror: Mirror) {
        for record in &mut self.records {
            match mirror {
                Mirror::Horizontal => record.x = record.x.saturating_neg(),
                Mirror::Vertical => record.y = record.y.saturating_neg(),
            }
        }
    }

    /// Centres the design in a hoop of this size in 0.1 mm, and pulls in jumps that would leave it.
    /// A design whose stitches do not fit is left as it is.
    ///
    /// ```
    /// use bitmill::embroidery::{self, Error, Turn};
    ///
    /// let (mut design, _) = embroidery::read(b"*,0,STITCH,0,0\n*,1,STITCH,1500,0")?;
    /// assert!(matches!(design.fit(1400, 2000), Err(Error::Hoop(misfit)) if misfit.fits_turned()));
    /// design.rotate(Turn::Quarter);
    /// design.fit(1400, 2000)?;
    /// assert_eq!((design.records[0].x, design.records[0].y), (0, 750));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn fit(&mut self, width: u32, height: u32) -> Result<(), Error> {
        let design = self.size();
        if design[0] > width || design[1] > height {
            return Err(Error::Hoop(Misfit { design, hoop: [width, height] }));
        }
        self.centre();
        let within = |position: i32, side: u32| {
            i64::from(position).clamp(-i64::from(side / 2), side.div_ceil(2).into()) as i32
        };
        for record in self.records.iter_mut().filter(|record| record.command != Command::Stitch) {
            (record.x, record.y) = (within(record.x, width), within(record.y, height));
        }
        Ok(())
    }
}
