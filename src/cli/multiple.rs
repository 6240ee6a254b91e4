//! Makes a file for each input, and for `--rm` removes the input.
//!
//! A source is removed only after its result and the result's directory entry are synced to disk,
//! and only if the source has not changed. So one of the two is complete even after a crash.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::input::name_of;
use super::message::Reported;
use super::paths::{folder_of, if_found};
use super::sources::Search;
use super::system::{self, Identity};
use super::tasks::{Task, Tasks};
use super::{Input, Output, Tool, access};

/// Does each task with `work`. An error is reported, and the rest still run.
pub(super) fn run(
    search: &Search,
    tasks: &mut Tasks,
    mut work: impl FnMut(&mut Input, &mut Output) -> Result<()>,
    before_removal: impl Fn() -> Result<()>,
) -> Result<()> {
    let mut failed = false;
    for task in tasks.iter()? {
        failed |= search.tool.report(convert(search, &task?, &mut work, &before_removal))?;
    }
    if failed { Err(Reported.into()) } else { Ok(()) }
}

fn convert(
    search @ &Search { tool, removes, .. }: &Search,
    task @ Task { source, target, .. }: &Task,
    work: impl FnOnce(&mut Input, &mut Output) -> Result<()>,
    before_removal: impl Fn() -> Result<()>,
) -> Result<()> {
    let [source_name, target_name] = [source, target].map(|path| name_of(path));
    let is_needed = removes && !search.encodes && tool.is_input(source);
    let mut input = tool.open_unprotected(source)?;
    let original = input.metadata().context(source_name.clone())?;
    make_room(search, task).context(target_name.clone())?;
    let mut output = tool.create_anew(target, tool.common.force && task.target_existed)?;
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
    if result.is_ok() && removes && is_needed {
        tool.warn(&source_name, "not removed, as it may be needed for decoding");
    } else if result.is_ok() && removes {
        sync_folder_of(target).context(target_name)?;
        before_removal().context("not removed").context(source_name.clone())?;
        remove(tool, source, &original).context(source_name)?;
    }
    result
}

/// Checks that the target may be written, and makes its folders.
fn make_room(search: &Search, Task { target, target_existed, .. }: &Task) -> Result<()> {
    match if_found(fs::symlink_metadata(target))? {
        Some(old) if old.is_dir() => bail!("a folder has this name"),
        // This may be an earlier result, on a file system that has other ways to equate two names.
        Some(_) if !target_existed => bail!("a file of this name was made during the run; kept it"),
        Some(_) if !search.tool.common.force => bail!("the file exists; use -f to replace it"),
        Some(_) => return Ok(()),
        None => {}
    }
    let folders = target.ancestors().skip(1).filter(|folder| !folder.as_os_str().is_empty());
    for folder in Vec::from_iter(folders.take_while(|folder| !folder.exists())).into_iter().rev() {
        access::create_folder(folder, search.sources_of(folder))?;
        if search.removes {
            sync_folder_of(folder)?;
        }
    }
    Ok(())
}

/// Syncs the folder of `path`, so that its directory entry survives a crash.
fn sync_folder_of(path: &Path) -> io::Result<()> {
    system::sync(&File::open(folder_of(path))?)
}

fn remove(tool: &Tool, source: &Path, original: &Metadata) -> Result<()> {
    // A program can put the modification time back, but not the change time.
    let times = |it: &Metadata| [it.mtime(), it.mtime_nsec(), it.ctime(), it.ctime_nsec()];
    let version = |it: &Metadata| (Identity::of(it), it.len(), times(it));
    let links = fs::symlink_metadata(source)?.nlink();
    if version(&fs::metadata(source)?) != version(original) {
        bail!("not removed, as it changed while it was being read");
    }
    fs::remove_file(source).context("not removed")?;
    if links > 1 {
        tool.warn(&name_of(source), "removed, but its data stays under another hard link");
    }
    Ok(())
}
