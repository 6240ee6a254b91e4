//! How to run a program.

use super::arithmetic::Mode;

/// What runs a program. All give the same output, tape and errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The quickest for the program and the processor.
    #[default]
    Auto,
    /// Optimised loops as x86-64 code. Where that cannot run, the interpreter stands in.
    Jit,
    /// Optimised loops as portable bytecode.
    Interpreter,
    /// One command at a time, as the language is defined.
    Reference,
}

/// How to run a program. The default is the language as specified, with no limit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Cells wrap modulo 256, as in Brainfuck, and do not stop at 0 and 255.
    pub wrap: bool,
    /// What runs the program.
    pub engine: Engine,
    /// The most commands to execute. Each `p` or `q` that is reached counts as one.
    pub max_steps: Option<u64>,
}

impl Options {
    /// Sets whether cells [wrap](Self::wrap).
    #[must_use]
    pub fn with_wrap(self, wrap: bool) -> Self {
        Self { wrap, ..self }
    }

    /// Sets the [engine](Self::engine).
    #[must_use]
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Sets the [step limit](Self::max_steps).
    #[must_use]
    pub fn with_max_steps(self, max_steps: u64) -> Self {
        Self { max_steps: Some(max_steps), ..self }
    }

    pub(super) fn mode(&self) -> Mode {
        if self.wrap { Mode::Wrap } else { Mode::Clamp }
    }
}
