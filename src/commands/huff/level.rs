//! The flags `-1` to `-9`.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, Error, FromArgMatches};

use crate::huff::Level;

const NAMES: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// The last of them that was given.
pub(super) struct LevelFlag(pub(super) Level);

impl FromArgMatches for LevelFlag {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let given = (1..).zip(NAMES).find(|(_, name)| matches.get_flag(name));
        Ok(Self(given.and_then(|(level, _)| Level::new(level)).unwrap_or_default()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|flag| *self = flag)
    }
}

impl Args for LevelFlag {
    fn augment_args(command: Command) -> Command {
        command.args(('1'..).zip(NAMES).map(|(digit, name)| {
            let flag =
                Arg::new(name).short(digit).action(ArgAction::SetTrue).overrides_with_all(NAMES);
            match digit {
                '1' => {
                    flag.help("The quickest level of -a auto; -2 to -8 lie between [default: -5]")
                }
                '9' => flag.help("The level of -a auto with the smallest output"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}
