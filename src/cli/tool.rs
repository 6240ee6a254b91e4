//! Runs a command: parses its arguments, processes each input, and gives the exit status.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, anyhow, bail};
use clap::Parser;

use super::access::Permissions;
use super::inherited::{STDIN, STDOUT};
use super::input::{self, Input, OpenMode};
use super::message::{self, Reported, Usage, usage};
use super::options::Common;
use super::output::{self, Output};
use super::pending_output::{self, PendingOutput};
use super::spellings::Spellings;
use super::system::Identity;
use super::{attributes, fatal, listing, paths, progress, signals};
use crate::{cpu, memory};

/// Whether a person could type or read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Data {
    /// Text, or the user's own data, which is allowed on a terminal.
    Plain,
    /// Refused to or from a terminal without `-f`.
    Binary,
}

/// The running command.
pub struct Tool {
    name: &'static str,
    /// Its common flags.
    pub common: Common,
    inputs: Mutex<Inputs>,
    /// The outputs so far. A later output must not be one of them under another name.
    outputs: Mutex<Spellings>,
}

/// The inputs so far, which limit where outputs may go and who may read them.
struct Inputs {
    /// The files that no output may overwrite.
    identities: HashSet<Identity>,
    /// The same files by path, for file systems that give each spelling its own inode.
    spellings: Spellings,
    /// Who may read all of them.
    permissions: Permissions,
}

impl Inputs {
    fn new() -> Self {
        let spellings = Spellings::new(STDIN);
        Self { identities: HashSet::new(), spellings, permissions: Permissions::default() }
    }

    fn add(&mut self, path: &Path, identity: Option<Identity>, permissions: Permissions) {
        if identity.is_some_and(|identity| self.identities.insert(identity)) {
            self.spellings.insert(path);
        }
        self.permissions = self.permissions.and(permissions);
    }
}

/// Parses the arguments, calls `run`, reports its error and gives the exit status.
pub fn main<A: Parser>(
    name: &'static str,
    common: impl FnOnce(&A) -> &Common,
    run: impl FnOnce(&A, &Tool) -> Result<()>,
) -> ExitCode {
    fatal::set_command_name(name);
    memory::ON_EXHAUSTION.get_or_init(|| || fatal::exit("out of memory: the system refused more"));
    signals::install();
    let Err(error) = parse_and_run(name, common, run) else { return ExitCode::SUCCESS };
    if error.is::<Usage>() {
        message::say(name, format_args!("{error:#}; see '{name} --help'"));
        return ExitCode::from(2);
    }
    if !error.is::<Reported>() {
        message::say(name, message::describe(&error));
    }
    ExitCode::FAILURE
}

fn parse_and_run<A: Parser>(
    name: &'static str,
    common: impl FnOnce(&A) -> &Common,
    run: impl FnOnce(&A, &Tool) -> Result<()>,
) -> Result<()> {
    let version = env!("CARGO_PKG_VERSION");
    let command = A::command().name(name).bin_name(name).version(version);
    let mut command = command.args_override_self(true).max_term_width(100);
    let arguments = match command.try_get_matches_from_mut(std::env::args_os()) {
        Ok(matches) => A::from_arg_matches(&matches)?,
        Err(error) if error.use_stderr() => return Err(usage(message::flatten(&error))),
        Err(help) if io::stdout().is_terminal() => return help.print().context("(stdout)"),
        Err(help) => return print(help.to_string().as_bytes()),
    };
    let common = common(&arguments).clone();
    if let Some(shell) = common.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command, name, &mut script);
        return print(&script);
    }
    let cap = std::env::var_os(cpu::CAP_VARIABLE).unwrap_or_default();
    if !cap.is_empty() && !cpu::CAPS.iter().any(|&name| cap == name) {
        return Err(usage(format_args!(
            "{} must be portable, neon, avx2 or avx512",
            cpu::CAP_VARIABLE
        )));
    }
    progress::allow(!common.quiet && io::stderr().is_terminal());
    let (inputs, outputs) = (Mutex::new(Inputs::new()), Mutex::new(Spellings::new(STDOUT)));
    run(&arguments, &Tool { name, common, inputs, outputs })
}

fn print(text: &[u8]) -> Result<()> {
    let mut output = Output::create(Path::new("-"), Permissions::Everyone).context("(stdout)")?;
    output.write_all(text).context("(stdout)")?;
    Output::commit([output])
}

impl Tool {
    /// Calls `work` on each input in turn, with the one output.
    ///
    /// An error is reported under its input's name and the rest still run, but `-o` then leaves
    /// the old file. Under `-t` the output goes nowhere.
    pub fn filter(
        &self,
        reads: Data,
        writes: Data,
        work: impl FnMut(&mut Input, &mut Output) -> Result<()>,
    ) -> Result<()> {
        let paths = self.input_paths();
        self.protect(&paths);
        self.filter_inputs(paths.iter().map(|path| Ok(self.open(path, reads))), writes, work)
    }

    /// As [`filter`](Self::filter), on any inputs. An outer error ends the command.
    pub(super) fn filter_inputs(
        &self,
        inputs: impl Iterator<Item = Result<Result<Input>>>,
        writes: Data,
        mut work: impl FnMut(&mut Input, &mut Output) -> Result<()>,
    ) -> Result<()> {
        let mut output = self.output(writes)?;
        let mut failed = false;
        for opened in inputs {
            let result =
                opened?.and_then(|mut input| self.process(&mut input, &mut output, &mut work));
            if let Some(failure) = output.take_failure() {
                return Err(failure);
            }
            failed |= self.report(result)?;
        }
        if !failed || output.is_salvage() {
            Output::commit([output])?;
        }
        if failed { Err(Reported.into()) } else { Ok(()) }
    }

    /// Reports the failure of one input, and returns whether there was one. A usage error is
    /// returned instead, and ends the command.
    pub(super) fn report(&self, result: Result<()>) -> Result<bool> {
        match result {
            Ok(()) => return Ok(false),
            Err(error) if error.is::<Usage>() => return Err(error),
            Err(error) if error.is::<Reported>() => {}
            Err(error) => self.say(message::describe(&error)),
        }
        Ok(true)
    }

    /// Calls `work` on one input, with its progress and its summary. The error names the input.
    pub(super) fn process(
        &self,
        input: &mut Input,
        output: &mut Output,
        work: impl FnOnce(&mut Input, &mut Output) -> Result<()>,
    ) -> Result<()> {
        let written_before = output.written();
        let result = self.with_progress(input, |input| work(input, output));
        let flushed = output.flush();
        let name = input.name().to_owned();
        input.check_unshrunk().with_context(|| name.clone())?;
        let result = result.map_err(|error| match input.other_command_advice() {
            Some(advice) if !error.is::<Usage>() => anyhow!(advice),
            _ => error,
        });
        result.and_then(|()| Ok(flushed?)).with_context(|| name.clone())?;
        if !output.is_listing {
            self.summarise(&name, input.consumed(), output.written() - written_before);
        }
        Ok(())
    }

    /// Runs `work`, with a bar for `input` if it takes long and a person is watching.
    pub fn with_progress<T>(&self, input: &mut Input, work: impl FnOnce(&mut Input) -> T) -> T {
        let started = !input.is_terminal() && progress::start(input.name(), input.size_hint());
        let result = work(input);
        if started {
            progress::stop();
        }
        result
    }

    /// Prints the line that `-v` asks for.
    pub fn summarise(&self, name: &str, read: u64, written: u64) {
        if self.common.verbose && self.common.test {
            self.say(format_args!("{name}: OK, {read} bytes"));
        } else if self.common.verbose {
            let ratio = listing::ratio(written, read);
            self.say(format_args!("{name}: {read} -> {written} bytes ({ratio})"));
        }
    }

    /// The FILE arguments, or `-` if there are none.
    pub fn input_paths(&self) -> Vec<&Path> {
        match &self.common.files[..] {
            [] => vec![Path::new("-")],
            files => files.iter().map(AsRef::as_ref).collect(),
        }
    }

    /// Refuses several inputs, for an output that cannot be joined.
    pub fn require_one_input(&self, what: impl Display) -> Result<()> {
        if self.common.files.len() > 1 {
            return Err(usage(format_args!("{what} takes one input at a time")));
        }
        Ok(())
    }

    /// Keeps later outputs from overwriting these inputs or having wider permissions. The inputs
    /// need not be open yet.
    pub fn protect(&self, paths: &[&Path]) {
        for &path in paths {
            let Ok(found) = paths::metadata(path, STDIN) else { continue };
            let named = if paths::is_standard(path) { Path::new("/dev/fd/0") } else { path };
            let permissions = Permissions::of(&found, &attributes::listed_rights_at(named));
            self.inputs().add(path, Identity::unless_two_way(&found), permissions);
        }
    }

    /// Opens and [protects](Self::protect) an input. The error names it.
    pub fn open(&self, path: &Path, reads: Data) -> Result<Input> {
        self.open_with(path, reads, OpenMode::Blocking)
    }

    /// As [`open`](Self::open), but the writer of a FIFO is not awaited before the first read.
    pub(crate) fn open_early(&self, path: &Path, reads: Data) -> Result<Input> {
        self.open_with(path, reads, OpenMode::NonBlocking)
    }

    /// Opens an input without protecting it, which would take memory for each of any number.
    pub(super) fn open_unprotected(&self, path: &Path) -> Result<Input> {
        Input::open(self.name, path, OpenMode::Blocking).with_context(|| input::name_of(path))
    }

    fn open_with(&self, path: &Path, reads: Data, mode: OpenMode) -> Result<Input> {
        let input = Input::open(self.name, path, mode).with_context(|| input::name_of(path))?;
        self.inputs().add(path, input.identity, input.permissions);
        if reads == Data::Binary && !self.common.force && input.is_terminal() {
            let name = input.name();
            bail!("{name}: will not read binary data from a terminal; name a file, or use -f");
        }
        Ok(input)
    }

    /// The output that `-o` and `-t` ask for.
    pub fn output(&self, writes: Data) -> Result<Output> {
        if self.common.test {
            return Ok(Output::discard());
        }
        self.create(self.common.output.as_deref().unwrap_or(Path::new("-")), writes)
    }

    /// Opens an output that respects the [protected](Self::protect) inputs. The error names it.
    pub fn create(&self, path: &Path, writes: Data) -> Result<Output> {
        let permissions = self.inputs().permissions;
        self.create_for(path, writes, permissions)
    }

    /// As [`create`](Self::create), but `source` alone bounds who may read a new file.
    ///
    /// Any thread may call it, for any number of outputs at once.
    pub(crate) fn create_from(&self, path: &Path, writes: Data, source: &Input) -> Result<Output> {
        self.create_for(path, writes, source.permissions)
    }

    /// As [`create`](Self::create), but always a new and private file, which replaces another only
    /// if `replaces` is set. It is not compared with other outputs.
    pub(super) fn create_anew(&self, path: &Path, replaces: bool) -> Result<Output> {
        self.refuse_input(path)?;
        let output = Output::create_anew(path, replaces).with_context(|| output::name_of(path))?;
        Ok(output.with_holes(self.common.decode))
    }

    /// As [`create`](Self::create), but it returns before a FIFO has a reader.
    pub(crate) fn create_early(&self, path: &Path, writes: Data) -> Result<PendingOutput> {
        if !pending_output::waits_for_reader(path) {
            return self.create(path, writes).map(PendingOutput::ready);
        }
        self.refuse_input(path)?;
        PendingOutput::fifo(path).with_context(|| output::name_of(path))
    }

    /// Whether [`create`](Self::create) would refuse `path` as an input, by whatever name.
    pub(crate) fn is_input(&self, path: &Path) -> bool {
        let Ok(found) = paths::metadata(path, STDOUT) else { return false };
        let mut inputs = self.inputs();
        inputs.identities.contains(&Identity::of(&found))
            || inputs.spellings.find(path, STDOUT).is_some()
    }

    fn refuse_input(&self, path: &Path) -> Result<()> {
        if self.is_input(path) {
            bail!("{}: the output is also an input; choose another name", output::name_of(path));
        }
        Ok(())
    }

    /// Notes an output, and refuses one that was begun under another name.
    fn claim(&self, path: &Path) -> Result<()> {
        let mut outputs = self.outputs.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(earlier) = outputs.find(path, STDOUT).filter(|&earlier| earlier != path) {
            let [name, earlier] = [path, earlier].map(output::name_of);
            bail!("{name}: the same file as the output {earlier}; choose another name");
        }
        outputs.insert(path);
        Ok(())
    }

    fn create_for(&self, path: &Path, writes: Data, permissions: Permissions) -> Result<Output> {
        self.refuse_input(path)?;
        self.claim(path)?;
        let name = output::name_of(path);
        let output = Output::create(path, permissions).with_context(|| name.clone())?;
        if writes == Data::Binary && !self.common.force && output.is_terminal() {
            bail!("{name}: will not write binary data to a terminal; redirect it, or use -o or -f");
        }
        Ok(output.with_holes(self.common.decode))
    }

    /// Prints a warning about the input called `name`, unless `-q` was given.
    pub fn warn(&self, name: &str, warning: impl Display) {
        if !self.common.quiet {
            self.say(format_args!("{name}: warning: {warning}"));
        }
    }

    /// Prints `tool: message` on standard error.
    pub fn say(&self, message: impl Display) {
        message::say(self.name, message);
    }

    /// The command's name.
    pub(crate) fn name(&self) -> &'static str {
        self.name
    }

    fn inputs(&self) -> MutexGuard<'_, Inputs> {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
