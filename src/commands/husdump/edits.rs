//! The changes that the flags ask for, and the fitting of the hoop.

use anyhow::{Result, anyhow};

use super::flags::Arguments;
use crate::embroidery::{Command, Design, Error, Format, Trims, Turn};

/// Where a source seldom has trims, a machine's owner gets one before each travel of 2 mm.
const MACHINE_TRIMS: Trims = Trims::Add(20);

pub struct Edits {
    pub trims: Option<Trims>,
    turn: Option<Turn>,
    centre: bool,
    hoop: Option<[u32; 2]>,
    /// Whether `--machine` adds trims, centres and turns without being asked.
    for_machine: bool,
}

impl Edits {
    pub fn of(arguments: &Arguments) -> Self {
        let &Arguments { trims, rotate: turn, centre, hoop, .. } = arguments;
        Self { trims, turn, centre, hoop, for_machine: arguments.machine.is_some() }
    }

    /// Makes a design ready to be written, and says whether it had to be turned to fit the hoop.
    pub fn apply(&self, design: &mut Design) -> Result<bool> {
        let lacks_trims = design.source.is_some_and(Format::seldom_has_trims);
        if self.for_machine && self.trims.is_none() && lacks_trims {
            design.set_trims(MACHINE_TRIMS);
        }
        self.apply_named(design);
        if self.for_machine {
            design.centre();
        }
        let Some([width, height]) = self.hoop else { return Ok(false) };
        match design.fit(width, height) {
            Err(Error::Hoop(misfit)) if misfit.fits_turned() && self.for_machine => {
                design.rotate(Turn::Quarter);
                design.fit(width, height)?;
                Ok(true)
            }
            Err(Error::Hoop(misfit)) if misfit.fits_turned() => Err(match self.turn {
                Some(Turn::Quarter | Turn::ThreeQuarters) => {
                    anyhow!("{misfit}: leave out --rotate")
                }
                _ => anyhow!("{misfit}: use --rotate 90"),
            }),
            result => Ok(result.map(|()| false)?),
        }
    }

    /// Whether `design` can be passed on as it is: no flag changes it, and it lies within the hoop.
    pub fn would_keep(&self, design: &Design) -> bool {
        let mut edited = design.clone();
        self.apply_named(&mut edited);
        let mut stitches = design.records.iter().filter(|it| it.command == Command::Stitch);
        edited == *design
            && self.hoop.is_none_or(|[width, height]| {
                let [across, down] = [width, height].map(|side| side.div_ceil(2));
                stitches.all(|at| at.x.unsigned_abs() <= across && at.y.unsigned_abs() <= down)
                    && edited.fit(width, height).is_ok()
            })
    }

    /// The changes that have a flag of their own.
    fn apply_named(&self, design: &mut Design) {
        design.set_trims(self.trims.unwrap_or_default());
        if let Some(turn) = self.turn {
            design.rotate(turn);
        }
        if self.centre {
            design.centre();
        }
    }
}
