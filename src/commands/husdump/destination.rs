//! Where converted designs go: one after another into the output, or each into a file of its own.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::catalogue;
use super::collection::{Collection, without_input};
use super::conversion::{Conversion, Converted, Target};
use super::folder::Folder;
use super::job::{Job, Loaded, Origin, explain_error};
use super::mode::Mode;
use super::part::{Part, Position};
use super::stick::Stick;
use crate::cli::{Data, Output, Reported, Tool, describe, progress, usage};
use crate::embroidery::{Error, Kind};

pub struct Destination<'a> {
    tool: &'a Tool,
    conversion: &'a Conversion,
    place: Place<'a>,
    written: usize,
    failures: usize,
    /// What was said of each file that a catalogue lacks.
    missing: Vec<String>,
}

enum Place<'a> {
    Joined { output: Output, names_files: bool },
    Folder(Folder<'a>),
    Stick(Stick<'a>),
}

impl<'a> Destination<'a> {
    pub fn open(
        tool: &'a Tool,
        conversion: &'a Conversion,
        folder: Option<&'a Path>,
    ) -> Result<Self> {
        let place = match (folder, conversion.target, conversion.mode.machine()) {
            (Some(root), _, Some(machine)) => Place::Stick(Stick::new(root, machine)),
            (Some(root), Target::Format(format), _) => Place::Folder(Folder::new(root, format)),
            (_, target, _) => {
                if conversion.mode == Mode::EachFile {
                    check_count(target, tool.common.files.len())?;
                }
                let is_text = matches!(target, Target::Format(it) if it.kind() != Kind::Binary);
                let output = tool.output(if is_text { Data::Plain } else { Data::Binary })?;
                Place::Joined { output, names_files: false }
            }
        };
        Ok(Self { tool, conversion, place, written: 0, failures: 0, missing: Vec::new() })
    }

    /// Gets ready for the designs that have these [relative paths](Job::relative).
    pub fn prepare(
        &mut self,
        collection: &Collection<'_>,
        designs: impl Iterator<Item = PathBuf> + Clone,
    ) -> Result<()> {
        self.failures = collection.failures;
        self.missing.clone_from(&collection.missing);
        let count = designs.clone().count();
        match (count, self.failures) {
            (0, 0) => {
                let names = self.tool.input_paths().into_iter().map(Path::to_string_lossy);
                bail!("{}: no designs found", Vec::from_iter(names).join(", "));
            }
            (0, _) => return Err(Reported.into()),
            _ => {}
        }
        match &mut self.place {
            Place::Joined { names_files, .. } => {
                check_count(self.conversion.target, count)?;
                *names_files = collection.needs_names();
            }
            Place::Folder(folder) => folder.prepare(self.tool, self.conversion, designs)?,
            Place::Stick(stick) => stick.prepare(designs, collection.unopened)?,
        }
        progress::start_items("designs", Some(count as u64));
        Ok(())
    }

    /// Writes the next design or reports it. Only a failure of the one output is an error.
    pub fn deliver(&mut self, job: Job, converted: Loaded<Result<Converted>>) -> Result<()> {
        let Job { name, relative, is_member } = job;
        let (tool, conversion, is_first) = (self.tool, self.conversion, self.written == 0);
        let ready = converted.and_then(|(Origin { input, len }, converted)| {
            let converted = explain_error(&input, &name, converted)?;
            Ok((Part { tool, conversion, name: &name, is_member, input, len }, converted))
        });
        let result = match &mut self.place {
            Place::Joined { output, names_files } => {
                let position = Position { is_first, is_named: *names_files };
                let result =
                    ready.and_then(|(part, converted)| part.write(converted, position, output));
                output.take_failure().map_or(Ok(result), Err)?
            }
            Place::Folder(folder) => folder.save(tool, conversion, &relative, ready),
            Place::Stick(stick) => stick.save(tool, &name, &relative, ready),
        };
        let misses_hoop =
            |error: &anyhow::Error| matches!(error.downcast_ref(), Some(Error::Hoop(_)));
        match result {
            Ok(()) => self.written += 1,
            Err(error) if self.is_catalogue() && misses_hoop(&error) => {
                if tool.common.verbose {
                    tool.say(describe(&error));
                }
            }
            Err(error) => {
                self.missing.extend(self.is_catalogue().then(|| describe(&error)));
                let hint = misses_hoop(&error).then(|| conversion.edits.unit_hint());
                tool.say(format_args!("{}{}", describe(&error), hint.unwrap_or_default()));
                self.failures += 1;
            }
        }
        progress::advance_items(1);
        Ok(())
    }

    fn is_catalogue(&self) -> bool {
        self.conversion.mode == Mode::Page
            && matches!(self.place, Place::Joined { names_files: true, .. })
    }

    pub fn finish(self, delivered: Result<()>) -> Result<()> {
        progress::stop();
        delivered?;
        let is_catalogue = self.is_catalogue() && self.written > 0;
        let hint = self.conversion.edits.unit_hint();
        match self.place {
            Place::Joined { .. } if self.written + self.failures == 0 => {
                bail!("no design fits the hoop{hint}");
            }
            Place::Joined { mut output, .. } => {
                if is_catalogue {
                    let missing = self.missing.iter().map(|it| without_input(self.tool, it));
                    let closing = catalogue::closing(missing);
                    output.write_all(closing.as_bytes()).context(output.name().to_owned())?;
                }
                // An incomplete catalogue is still written, but never over an existing file.
                let is_file = self.tool.common.output.as_deref().is_some_and(Path::is_file);
                if self.failures == 0 || (is_catalogue && !is_file) {
                    Output::commit([output])?;
                } else if is_catalogue {
                    output.flush().with_context(|| output.name().to_owned())?;
                    bail!(
                        "{}: left as it was; remove it to get a page of the other designs",
                        output.name()
                    );
                }
            }
            Place::Folder(_) => {}
            Place::Stick(stick) => stick.finish(self.tool, self.failures, &hint)?,
        }
        if self.failures == 0 { Ok(()) } else { Err(Reported.into()) }
    }
}

/// Refuses several designs for an output that holds one.
fn check_count(target: Target, count: usize) -> Result<()> {
    match target {
        Target::Format(format) if count > 1 && format.kind() != Kind::Report => {
            Err(usage(format_args!(
                "{} takes one input at a time; use --output-dir for several",
                format.name()
            )))
        }
        _ => Ok(()),
    }
}
