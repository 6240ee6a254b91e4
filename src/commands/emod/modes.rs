//! What `emod` does with its input and output.

use std::io::{self, Write};
use std::num::NonZero;

use anyhow::{Context, Result, bail};

use super::numbers::print::print;
use super::source::{NumberFormat, Numbers};
use super::tuner::Tuner;
use crate::cli::{Data, Output, Tool};
use crate::emod::{Decoder, EncodeError, Encoder, Integer, Mapping, Schedule, Tuning};

/// How many values `--steps` prints at most.
const MAX_STEPS: usize = 64;
/// `--tune` keeps this much of its input in memory, and the rest in a temporary file.
const SPOOL_MEMORY: usize = 8 << 20;

/// Encodes all inputs as one stream, so differences run on from one to the next.
pub(super) fn encode<T: Integer>(
    tool: &Tool,
    schedule: &Schedule,
    format: NumberFormat<'_>,
) -> Result<()> {
    let mut mapping = Mapping::new(format.delta);
    tool.filter(format.data(), Data::Binary, |input, output| {
        let mut encoder = Encoder::<_, T>::new(output, schedule);
        encoder.mapping = mapping;
        let outcome = encode_input(Numbers::new(tool, input, format), &mut encoder);
        mapping = encoder.mapping;
        outcome
    })
}

fn encode_input<T: Integer>(
    mut numbers: Numbers<'_, T>,
    encoder: &mut Encoder<&mut Output, T>,
) -> Result<()> {
    let mut count = 0;
    while let batch @ [_, ..] = numbers.read_batch()? {
        let len = batch.len() as u64;
        if let Err(error) = encoder.write(batch) {
            let error = error.downcast::<EncodeError>()?;
            return Err(numbers.locate_error((error.index - count) as usize, error.refusal));
        }
        count += len;
        // The next read may block, so flush now and let the next command in the pipeline go on.
        encoder.flush()?;
    }
    numbers.warn();
    Ok(())
}

/// Decodes or checks each input as a stream of its own.
pub(super) fn decode<T: Integer>(
    tool: &Tool,
    schedule: &Schedule,
    format: NumberFormat<'_>,
) -> Result<()> {
    let mut bytes = Vec::new();
    tool.filter(Data::Binary, format.data(), |input, output| {
        let mut decoder = Decoder::<_, T>::new(&mut *input, schedule).delta(format.delta);
        while let batch @ [_, ..] = decoder.read_batch()? {
            bytes.clear();
            let mut fitting = batch.len();
            match format.ints {
                Some(kind) => fitting = kind.pack(batch, &mut bytes),
                None if tool.common.test => {}
                None => print(batch, &mut bytes),
            }
            output.write_all(&bytes)?;
            output.flush()?;
            if let Some((&value, kind)) = batch.get(fitting).zip(format.ints) {
                let offset = decoder.offset_of(fitting);
                bail!("the value at byte {offset} is {value}, which does not fit in {kind}");
            }
        }
        // Another tool's signature also decodes as valid numbers, so this can only be a warning.
        if let Some(advice) = input.other_command_advice() {
            tool.warn(input.name(), format_args!("it seems {advice}"));
        }
        Ok(())
    })
}

/// Prints the best schedule for the stream that [`encode`] would make of the inputs.
pub(super) fn tune<T: Integer>(tool: &Tool, format: NumberFormat<'_>) -> Result<()> {
    let mut tuner = Tuner::new(tempfile::spooled_tempfile(SPOOL_MEMORY));
    let spool_name = || format!("a temporary file in {}", std::env::temp_dir().display());
    let (mut mapping, mut codes) = (Mapping::new(format.delta), Vec::new());
    let mut unread = tool.input_paths().len();
    tool.filter(format.data(), Data::Plain, |input, output| {
        let mut numbers = Numbers::<T>::new(tool, input, format);
        while let batch @ [_, ..] = numbers.read_batch()? {
            let mapped = mapping.apply(batch, &mut codes);
            mapped.map_err(|refusal| numbers.locate_error(codes.len(), refusal))?;
            tuner.add(&codes).with_context(spool_name)?;
        }
        numbers.warn();
        unread -= 1;
        if unread == 0 {
            report(tool, &tuner.tuning().with_context(spool_name)?, output)?;
        }
        Ok(())
    })
}

fn report(tool: &Tool, tuning: &Tuning, output: &mut Output) -> io::Result<()> {
    let Tuning { schedule, size, modulus, modulus_size, leb128_size } = tuning;
    writeln!(output, "{schedule}")?;
    output.flush()?;
    if !tool.common.quiet {
        tool.say(format_args!(
            "{schedule} takes {size} bytes; LEB128 takes {leb128_size}; \
             the best single modulus, {modulus}, takes {modulus_size}"
        ));
    }
    Ok(())
}

/// Prints the values at which the length grows: one a line, or a line for each of several schedules.
pub(super) fn steps(tool: &Tool, schedules: &[Schedule]) -> Result<()> {
    let steps = |schedule: &Schedule| -> Vec<_> {
        schedule.steps().take(MAX_STEPS).map(|step| step.to_string()).collect()
    };
    let width = schedules.iter().map(|schedule| schedule.to_string().len()).max();
    // The padding is capped, because a schedule can be longer than the widest that `format!`
    // accepts.
    let width = width.unwrap_or(0).min(80);
    let row = |schedule| format!("mod {schedule:>width$}: {}", steps(schedule).join(" "));
    let lines = match schedules {
        [only] => steps(only),
        several => several.iter().map(row).collect(),
    };
    describe(tool, |output| {
        lines.iter().try_for_each(|line| writeln!(output, "{}", line.trim_end()))
    })
}

/// Draws the schedules' lengths.
pub(super) fn chart(tool: &Tool, schedules: &[Schedule], max: Option<NonZero<u64>>) -> Result<()> {
    describe(tool, |output| super::chart::write(schedules, max, output))
}

/// Writes the output of a mode that reads no input.
fn describe(tool: &Tool, write: impl FnOnce(&mut Output) -> io::Result<()>) -> Result<()> {
    let mut output = tool.output(Data::Plain)?;
    write(&mut output).with_context(|| output.name().to_owned())?;
    Output::commit([output])
}
