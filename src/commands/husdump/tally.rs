//! Counts what became of the designs, for the summary that `--machine` prints at the end.

use std::fmt;
use std::mem::discriminant;

use crate::cli::Tool;
use crate::embroidery::{Misfit, Warning};

/// What became of a design.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// A copy was passed on byte for byte.
    Copied,
    Converted,
    /// It was converted, and turned to fit the hoop.
    Turned,
    /// It was converted, and shrunk to fit the hoop.
    Shrunk,
    TurnedAndShrunk,
    /// It was on the stick already.
    Present,
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words =
            ["copied", "converted", "turned", "shrunk", "turned and shrunk", "there already"];
        formatter.write_str(words[*self as usize])
    }
}

#[derive(Default)]
pub struct Tally {
    /// How many designs had each [`Outcome`].
    counts: [usize; 6],
    /// How many designs and archives were not read for their format.
    pub unopened: usize,
    left_out: Vec<(String, Misfit)>,
    /// The first warning of each kind, the design that it was about, and how many had one.
    warnings: Vec<(Warning, String, usize)>,
}

impl Tally {
    pub fn leave_out(&mut self, name: &str, misfit: Misfit) {
        self.left_out.push((name.into(), misfit));
    }

    pub fn count(&mut self, name: &str, outcome: Outcome, warnings: Vec<Warning>) {
        self.counts[outcome as usize] += 1;
        for warning in warnings.into_iter().filter(|_| outcome != Outcome::Present) {
            match self.warnings.iter_mut().find(|it| discriminant(&it.0) == discriminant(&warning))
            {
                Some((.., count)) => *count += 1,
                None => self.warnings.push((warning, name.into(), 1)),
            }
        }
    }

    /// Whether designs missed the hoop, and none was put on the stick or found there.
    pub fn has_only_misfits(&self) -> bool {
        self.counts == [0; 6] && !self.left_out.is_empty()
    }

    pub fn report(&self, tool: &Tool, stick: &str, failures: usize) {
        if tool.common.quiet {
            return;
        }
        for (name, Misfit { design, .. }) in &self.left_out {
            let [width, height] = design.map(|tenths| f64::from(tenths) / 10.0);
            tool.say(format_args!("left out, at {width:.1} x {height:.1} mm: {name}"));
        }
        let [copied, plain, turned, shrunk, both, present] = self.counts;
        let converted = plain + turned + shrunk + both;
        let counts = [
            (turned + both, "of them turned"),
            (shrunk + both, "of them shrunk"),
            (present, "there already"),
            (self.left_out.len(), "left out for the hoop"),
            (self.unopened, "not opened"),
            (failures, "failed"),
        ];
        let rest = counts.iter().filter(|(count, _)| *count > 0);
        let rest = String::from_iter(rest.map(|(count, what)| format!(", {count} {what}")));
        tool.say(format_args!("{stick}: {copied} copied, {converted} converted{rest}"));
        for (warning, first, count) in &self.warnings {
            let designs = format!("in {count} design{}", if *count == 1 { "" } else { "s" });
            tool.say(match warning {
                Warning::ColoursChanged(_) => {
                    format!("{designs}, colours became the nearest that the machine shows")
                }
                Warning::NameChanged(_) => {
                    format!("{designs}, the name inside the file is shortened or lost")
                }
                _ if *count == 1 => format!("in {first}, {warning}"),
                _ => format!("{designs}, such as {first}, {warning}"),
            });
        }
    }
}
