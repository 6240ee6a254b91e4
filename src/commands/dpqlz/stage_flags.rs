//! `dpqlz --stage`: its flags, and advice about them.

use std::io::Read;

use anyhow::{Result, anyhow};
use clap::{Args, ValueEnum};

use super::stage::{Alphabet, Error, Job, Stage, Warning};
use crate::cli::{Input, Output, Tool, usage};
use crate::dpqlz::{MAX_SIZE, Options};

#[derive(Args)]
pub(super) struct StageFlags {
    /// Run one stage alone on any text or list of numbers, or with -d its inverse
    #[arg(long, value_name = "NAME", conflicts_with_all = ["list", "test", "strict"])]
    stage: Option<StageName>,

    /// The initial move-to-front list for --stage mtf [default: the text's letters, sorted]
    #[arg(long, value_name = "LETTERS")]
    alphabet: Option<Alphabet>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum StageName {
    Suffixes,
    Bwt,
    Mtf,
    Runs,
    Huffman,
    Base85,
}

impl StageFlags {
    /// The stage that is asked for, if any is.
    pub(super) fn stage(&self) -> Result<Option<Stage>> {
        if self.alphabet.is_some() && self.stage != Some(StageName::Mtf) {
            return Err(usage("--alphabet applies only to --stage mtf"));
        }
        Ok(self.stage.map(|name| match name {
            StageName::Suffixes => Stage::Suffixes,
            StageName::Bwt => Stage::Transform,
            StageName::Mtf => Stage::MoveToFront,
            StageName::Runs => Stage::ZeroRuns,
            StageName::Huffman => Stage::Huffman,
            StageName::Base85 => Stage::Base85,
        }))
    }

    pub(super) fn run(
        &self,
        stage: Stage,
        tool: &Tool,
        (explains, options): (bool, &Options),
        input: &mut Input,
        output: &mut Output,
    ) -> Result<()> {
        let mut saved = Vec::new();
        input.take(options.max_size.min(MAX_SIZE) + 1).read_to_end(&mut saved)?;
        let is_on_terminal = output.is_terminal();
        let mut job = Job { output, options, explains, is_on_terminal, warning: None };
        let run = if tool.common.decode { Stage::inverse } else { Stage::forward };
        let result = job.check_size(saved.len());
        let result = result.and_then(|()| run(stage, &saved, self.alphabet.as_ref(), &mut job));
        match (result, job.warning) {
            (Ok(()), None) => {}
            (Ok(()), Some(warning)) => tool.warn(input.name(), describe(warning, stage)),
            (Err(Error::Io(error)), _) => return Err(error.into()),
            (Err(error @ Error::TooLarge { limit }), _) if limit < MAX_SIZE => {
                return Err(anyhow!("{error}; --max-size sets it, up to 2G"));
            }
            (Err(error @ Error::Input(_)), Some(warning @ Warning::NoAlphabet)) => {
                return Err(anyhow!("{error}; {}", describe(warning, stage)));
            }
            (Err(error), _) => return Err(error.into()),
        }
        Ok(())
    }
}

fn describe(warning: Warning, stage: Stage) -> &'static str {
    match warning {
        Warning::Dollar if stage == Stage::MoveToFront => {
            "$ is taken as a letter, and a NUL is added; after a transform, give its row in a \
             line such as 'I = 7'"
        }
        Warning::Dollar => {
            "$ is taken as a letter, and a NUL is added; leave out a $ that marks the end"
        }
        Warning::NoAlphabet => "the list starts as $ d i l o p q r; --alphabet gives another",
        Warning::Label => "the input is taken as a list of numbers, and its label is dropped",
        Warning::NotAllNumbers => "not every word is a number, so the input is coded as text",
    }
}
