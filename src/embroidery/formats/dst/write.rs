use std::borrow::Cow;
use std::io::Write;

use super::record::{END, HEADER_LEN, JUMP, REACH, STOP, encode};
use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::{Command, Design, Extents, Record};
use crate::embroidery::edit::steps::{self, Step};
use crate::embroidery::error::Error;
use crate::embroidery::format::Format;
use crate::embroidery::formats::label;
use crate::embroidery::thread::hex;
use crate::embroidery::warning::Warning;

const LABEL_LEN: usize = 16;

pub fn write(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    let sewn = design.sewn();
    let Extents { min_x, max_x, min_y, max_y } = Extents::of(sewn);
    let extents = [max_x, -min_x, max_y, -min_y].map(|extent| extent.max(0));
    for extent in extents {
        Error::check_limit("the extent in 0.1 mm", extent as u64, 99_999)?;
    }
    let mut body = Body { trim_jumps: context.options.trim_jumps.get().into(), ..Body::default() };
    body.records.reserve(sewn.len() + 1);
    for whole in steps::moves(&without_implied_trims(design, sewn, body.trim_jumps)) {
        steps::split_move(
            whole,
            &(-REACH..=REACH),
            #[inline(always)]
            |step| body.add(step),
        );
        Error::check_limit("the number of records", body.records.len() as u64 + 1, 9_999_999)?;
    }
    body.records.push([0, 0, END]);
    let (count, changes) = (body.records.len(), body.changes);
    Error::check_limit("the number of colour changes", changes, 999)?;

    let label = label::ascii(design.title(), LABEL_LEN);
    let last = sewn.last().copied().unwrap_or(Record::new(Command::End, 0, 0));
    let signed = |value: i32| format!("{}{:5}", if value < 0 { '-' } else { '+' }, value.abs());
    let ([right, left, up, down], [x, y, zero]) = (extents, [last.x, last.y, 0].map(signed));
    let mut header = format!(
        "LA:{label:LABEL_LEN$}\rST:{count:7}\rCO:{changes:3}\r\
         +X:{right:5}\r-X:{left:5}\r+Y:{up:5}\r-Y:{down:5}\r\
         AX:{x}\rAY:{y}\rMX:{zero}\rMY:{zero}\rPD:******\r"
    );
    match thread_fields(design).filter(|fields| header.len() + fields.len() < HEADER_LEN) {
        Some(fields) => {
            context.note_placeholders(&design.threads);
            header += &fields;
        }
        None => context.note_no_colours(design),
    }
    header.push('\x1a');
    context.note_name(design, &label);
    context.note_count(
        body.trims_added.saturating_sub(design.implied_trims.len()),
        Warning::TrimsAdded,
    );
    write!(output, "{header:HEADER_LEN$}")?;
    Ok(output.write_all(body.records.as_flattened())?)
}

/// Not every machine is known to take threads in the header, so only a DST design keeps them.
fn thread_fields(design: &Design) -> Option<String> {
    let fields = design.threads.iter().map(|thread| {
        let [name, number] =
            [&thread.name, &thread.catalogue].map(|text| label::ascii(text, HEADER_LEN));
        format!("TC:{},{name},{number}\r", hex(thread.rgb))
    });
    (design.source == Some(Format::Dst)).then(|| fields.collect())
}

/// The `sewn` records, less the trims that were read into a run of jumps which still makes them.
fn without_implied_trims<'a>(
    design: &Design,
    sewn: &'a [Record],
    trim_jumps: usize,
) -> Cow<'a, [Record]> {
    if design.implied_trims.is_empty() {
        return sewn.into();
    }
    let is_implied = |index: usize| {
        let jumps = sewn[index + 1..].iter().take_while(|record| record.command == Command::Jump);
        sewn[index].command == Command::Trim
            && design.implied_trims.binary_search(&index).is_ok()
            && jumps.take(trim_jumps).count() == trim_jumps
    };
    (0..sewn.len()).filter(|&index| !is_implied(index)).map(|index| sewn[index]).collect()
}

#[derive(Default)]
struct Body {
    records: Vec<[u8; 3]>,
    trim_jumps: usize,
    changes: u64,
    /// Whether the design has switched sequins on, and whether the records so far have.
    sequins_wanted: bool,
    sequins_on: bool,
    /// The jumps since the last stitch, until a trim or a colour change cuts the thread.
    uncut_jumps: Option<usize>,
    trims_added: usize,
}

impl Body {
    #[inline(always)]
    fn add(&mut self, step: Step) {
        if step.command != Command::Stitch {
            return self.add_other(step);
        }
        let jumps = self.uncut_jumps.replace(0);
        self.trims_added += usize::from(jumps.is_some_and(|jumps| jumps >= self.trim_jumps));
        self.records.push(encode(step.dx, step.dy, 0));
    }

    /// Kept out of line, so that the loop over stitches stays small.
    #[inline(never)]
    fn add_other(&mut self, Step { command, dx, dy }: Step) {
        self.sequins_wanted ^= command == Command::SequinMode;
        match command {
            Command::Sequin => {
                self.switch_sequins(true, 0, 0);
                self.records.push(encode(dx, dy, JUMP));
            }
            Command::SequinMode if self.sequins_on != self.sequins_wanted => {
                self.switch_sequins(self.sequins_wanted, dx, dy);
            }
            Command::Jump | Command::Unknown(_) => self.jump(dx, dy),
            _ if (dx, dy) != (0, 0) => self.jump(dx, dy),
            _ => {}
        }
        if command == Command::ColourChange {
            self.records.push(encode(0, 0, JUMP | STOP));
            (self.changes, self.uncut_jumps) = (self.changes + 1, None);
        } else if command == Command::Trim {
            self.trim();
        }
    }

    /// Small jumps from side to side, which end where they began.
    fn trim(&mut self) {
        let mut at = 0;
        for number in 1..=self.trim_jumps {
            let to = if number == self.trim_jumps { 0 } else { [-2, 2][number % 2] };
            self.jump(to - at, to - at);
            at = to;
        }
        self.uncut_jumps = None;
    }

    fn jump(&mut self, dx: i8, dy: i8) {
        // With sequins on, a jump would drop one.
        self.switch_sequins(false, 0, 0);
        self.records.push(encode(dx, dy, JUMP));
        self.uncut_jumps = self.uncut_jumps.map(|jumps| jumps + 1);
    }

    fn switch_sequins(&mut self, on: bool, dx: i8, dy: i8) {
        if std::mem::replace(&mut self.sequins_on, on) != on {
            self.records.push(encode(dx, dy, STOP));
        }
    }
}
