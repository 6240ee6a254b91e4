//! Makes a file for each input, and for `--rm` removes the input.
//!
//! A source is removed only after its result and the result's directory entry are synced to disk,
//! and only if the source has not changed. So one of the two is complete even after a crash.

use std::collections::HashSet;
use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::input::name_of;
use super::message::Reported;
use super::paths::{folder_of, if_found};
use super::sources::Task;
use super::system::{self, Identity};
use super::{Data, Input, Output, Tool, access};

/// Does each task with `work`. An error is reported, and the rest still run.
pub(super) fn run(
    tool: &Tool,
    mut tasks: Vec<Task>,
    removes: bool,
    mut work: impl FnMut(&mut Input, &mut Output) -> Result<()>,
    before_removal: impl Fn() -> Result<()>,
) -> Result<()> {
    // Any file opened so far is a key or a base. The results need it, so it must not be removed.
    tasks.retain(|Task { source, .. }| {
        let is_needed = removes && tool.is_input(source);
        if is_needed {
            tool.warn(&name_of(source), "skipped, as it is needed for decoding");
        }
        !is_needed
    });
    tasks.iter().for_each(|task| tool.protect(&[&task.source]));
    let (mut targets, mut failed) = (HashSet::new(), false);
    for task in &tasks {
        let result = if targets.insert(&task.target) {
            convert(tool, task, removes, &mut work, &before_removal)
        } else {
            let [source, target] = [&task.source, &task.target].map(|path| name_of(path));
            Err(anyhow::anyhow!("{source}: {target} is for an earlier input; run them separately"))
        };
        failed |= tool.report(result)?;
    }
    if failed { Err(Reported.into()) } else { Ok(()) }
}

fn convert(
    tool: &Tool,
    Task { source, target }: &Task,
    removes: bool,
    work: impl FnOnce(&mut Input, &mut Output) -> Result<()>,
    before_removal: impl Fn() -> Result<()>,
) -> Result<()> {
    let [source_name, target_name] = [source, target].map(|path| name_of(path));
    let mut input = tool.open(source, Data::Plain)?;
    let original = input.metadata().context(source_name.clone())?;
    make_room(target, tool.common.force, removes).context(target_name.clone())?;
    let mut output = tool.create_anew(target)?;
    let result = tool.process(&mut input, &mut output, work);
    if let Some(failure) = output.take_failure() {
        return Err(failure);
    }
    if result.is_err() && !output.is_salvage() {
        return result;
    }
    let file = output.file().expect("the output is a file");
    if !access::copy(source, &original, file).context(target_name.clone())? {
        access::copy_common_rights(source, &original, file);
    }
    if original.modified().and_then(|time| file.set_modified(time)).is_err() {
        tool.warn(&target_name, "its modification time cannot be set");
    }
    if removes {
        system::sync(file).context(target_name.clone())?;
    }
    Output::commit([output])?;
    if result.is_ok() && removes {
        sync_folder_of(target).context(target_name)?;
        before_removal().context("not removed").context(source_name.clone())?;
        remove(source, &original).context(source_name)?;
    }
    result
}

/// Checks that `target` may be written, and makes its folders.
fn make_room(target: &Path, replaces: bool, syncs: bool) -> Result<()> {
    match if_found(fs::symlink_metadata(target))? {
        Some(old) if old.is_dir() => bail!("a folder has this name"),
        Some(_) if !replaces => bail!("the file exists; use -f to replace it"),
        Some(_) => return Ok(()),
        None => {}
    }
    let folders = target.ancestors().skip(1).filter(|folder| !folder.as_os_str().is_empty());
    let missing = Vec::from_iter(folders.take_while(|folder| !folder.exists()));
    fs::create_dir_all(folder_of(target))?;
    Ok(missing.into_iter().filter(|_| syncs).try_for_each(sync_folder_of)?)
}

/// Syncs the folder of `path`, so that its directory entry survives a crash.
fn sync_folder_of(path: &Path) -> io::Result<()> {
    system::sync(&File::open(folder_of(path))?)
}

fn remove(source: &Path, original: &Metadata) -> Result<()> {
    let version = |it: &Metadata| (Identity::of(it), it.len(), it.mtime(), it.mtime_nsec());
    if version(&fs::metadata(source)?) != version(original) {
        bail!("not removed, as it changed while it was being read");
    }
    fs::remove_file(source).context("not removed")
}
