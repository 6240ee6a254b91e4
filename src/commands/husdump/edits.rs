//! The changes that the flags ask for, and the fitting of the hoop.

use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Context, Result, anyhow};

use super::flags::Arguments;
use super::job::{self, MAX_COLOUR_FILE_LEN, name_of};
use super::tally::Outcome;
use crate::cli::Tool;
use crate::embroidery::{Design, Error, Format, Mirror, Misfit, ThreadChart, Trims, Turn};

/// With `--machine`, a source format that may lack trims gets one before each travel of 2 mm or
/// more.
const MACHINE_TRIMS: Trims = Trims::Add(20);
/// The percentages at which the same stitches still sew well.
const SAFE_SCALES: RangeInclusive<f64> = 80.0..=120.0;
/// The side of the largest hoops in centimetres, when it is misread as millimetres.
const LARGEST_HOOP_IN_CM: u32 = 400;

pub struct Edits {
    pub trims: Option<Trims>,
    mirror: Option<Mirror>,
    scale: Option<f64>,
    turn: Option<Turn>,
    shrink: bool,
    min_stitch: Option<f64>,
    colours: Vec<(usize, [u8; 3])>,
    pub palette: Option<ThreadChart>,
    centre: bool,
    hoop: Option<[u32; 2]>,
    /// Whether `--machine` adds trims, centres and turns without being asked.
    for_machine: bool,
}

impl Edits {
    pub fn of(arguments: &Arguments, tool: &Tool) -> Result<Self> {
        let &Arguments { trims, mirror, scale, shrink, min_stitch, centre, hoop, .. } = arguments;
        if let Some(percent) = scale.filter(|percent| !SAFE_SCALES.contains(percent)) {
            let problem = if percent < 100.0 { "too dense to sew" } else { "too sparse to cover" };
            let warning = format_args!(
                "the number of stitches does not change, so at {percent}% they may be {problem}"
            );
            tool.warn("--scale", warning);
        }
        Ok(Self {
            trims,
            mirror,
            scale,
            turn: arguments.rotate,
            shrink,
            min_stitch,
            colours: arguments.colour.clone(),
            palette: arguments.palette.as_deref().map(|it| read_palette(tool, it)).transpose()?,
            centre,
            hoop,
            for_machine: arguments.machine.is_some(),
        })
    }

    /// Makes a design ready to be written, and says what it took to fit the hoop.
    pub fn apply(&self, design: &mut Design) -> Result<Outcome> {
        let lacks_trims = design.source.is_some_and(Format::may_lack_trims);
        if self.for_machine && self.trims.is_none() && lacks_trims {
            design.set_trims(MACHINE_TRIMS);
        }
        let is_shrunk = self.apply_named(design, self.for_machine)?;
        if self.for_machine {
            design.centre();
        }
        Ok(match (self.fit(design)?, is_shrunk) {
            (false, false) => Outcome::Converted,
            (true, false) => Outcome::Turned,
            (false, true) => Outcome::Shrunk,
            (true, true) => Outcome::TurnedAndShrunk,
        })
    }

    /// Makes a design ready to be shown. It stays upright, so it may fit the hoop either way round.
    pub fn apply_in_catalogue(&self, design: &mut Design) -> Result<()> {
        self.apply_named(design, true)?;
        match self.hoop.map(|[width, height]| design.fit(width, height)) {
            Some(Err(Error::Hoop(misfit))) if misfit.fits_turned() => Ok(()),
            fitted => Ok(fitted.unwrap_or(Ok(()))?),
        }
    }

    /// Says whether the design had to be turned.
    fn fit(&self, design: &mut Design) -> Result<bool> {
        let Some([width, height]) = self.hoop else { return Ok(false) };
        match design.fit(width, height) {
            Err(Error::Hoop(misfit)) if misfit.fits_turned() && self.for_machine => {
                design.rotate(Turn::Quarter);
                design.fit(width, height)?;
                Ok(true)
            }
            Err(Error::Hoop(misfit)) if !self.for_machine => {
                Err(anyhow!("{misfit}{}{}", self.remedy(misfit), self.unit_hint()))
            }
            result => Ok(result.map(|()| false)?),
        }
    }

    /// For a hoop too small to be meant, how to give its unit, worded to follow an error.
    pub fn unit_hint(&self) -> String {
        let tiny = self.hoop.filter(|hoop| hoop.iter().all(|&side| side <= LARGEST_HOOP_IN_CM));
        let Some([width, height]) = tiny.map(|it| it.map(|side| f64::from(side) / 10.0)) else {
            return String::new();
        };
        let size = format!("{width}x{height}");
        format!("; --hoop {size} is in millimetres, so you may mean {size}in or {size}cm")
    }

    /// What would make a design fit, worded to follow `misfit`.
    fn remedy(&self, misfit: Misfit) -> &'static str {
        let is_turned = matches!(self.turn, Some(Turn::Quarter | Turn::ThreeQuarters));
        let turned = Misfit { design: [misfit.design[1], misfit.design[0]], ..misfit };
        match (misfit.fits_turned(), is_turned) {
            (true, true) => ": leave out --rotate",
            (true, false) => ": use --rotate 90",
            _ if misfit.fits_shrunk() => "; --shrink would make it fit",
            (_, true) if turned.fits_shrunk() => "; --shrink without --rotate would make it fit",
            _ if turned.fits_shrunk() => "; --shrink with --rotate 90 would make it fit",
            _ if self.shrink => "; --shrink takes off 10% at most",
            _ => "",
        }
    }

    /// Whether `design` can be passed on as it is: no flag changes it, and the hoop holds it, jumps
    /// and all.
    pub fn would_keep(&self, design: &Design) -> bool {
        let mut edited = design.clone();
        let mut records = design.records.iter();
        self.apply_named(&mut edited, self.for_machine).is_ok()
            && edited == *design
            && self.hoop.is_none_or(|[width, height]| {
                let [across, down] = [width, height].map(|side| side.div_ceil(2));
                records.all(|at| at.x.unsigned_abs() <= across && at.y.unsigned_abs() <= down)
                    && edited.fit(width, height).is_ok()
            })
    }

    /// Makes the changes that have a flag of their own, and says whether the design was shrunk.
    /// If it `may_turn` afterwards, it is shrunk for the way round that costs it less.
    fn apply_named(&self, design: &mut Design, may_turn: bool) -> Result<bool> {
        design.set_trims(self.trims.unwrap_or_default());
        if let Some(mirror) = self.mirror {
            design.mirror(mirror);
        }
        if let Some(percent) = self.scale {
            design.scale(percent);
        }
        if let Some(turn) = self.turn {
            design.rotate(turn);
        }
        let is_shrunk = self.hoop.filter(|_| self.shrink).is_some_and(|[width, height]| {
            let size = design.size();
            // The longer side does best along the hoop's longer side.
            let lies_across = (size[0] > size[1]) != (width > height) && size[0] != size[1];
            let [width, height] =
                if may_turn && lies_across { [height, width] } else { [width, height] };
            design.shrink(width, height).is_ok() && design.size() != size
        });
        if let Some(least) = self.min_stitch {
            design.drop_short_stitches(least);
        }
        for &(index, rgb) in &self.colours {
            design.set_colour(index, rgb)?;
        }
        if let Some(chart) = &self.palette {
            design.match_threads(chart);
        }
        if self.centre {
            design.centre();
        }
        Ok(is_shrunk)
    }
}

fn read_palette(tool: &Tool, path: &Path) -> Result<ThreadChart> {
    tool.protect(&[path]);
    let (_, file) = job::read(tool, path, MAX_COLOUR_FILE_LEN)?;
    ThreadChart::read(&file).with_context(|| name_of(path))
}
