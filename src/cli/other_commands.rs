//! Recognises input that belongs to another bitmill command.

use crate::{dpqlz, embroidery, frame};

/// A format, and the command that reads it.
struct Owner {
    format: String,
    command: &'static str,
}

fn codec_owner(codec: u8) -> Option<Owner> {
    match codec {
        1..=15 => Some(Owner { format: "a huff stream".into(), command: "huff -d" }),
        16 => Some(Owner { format: "an npf stream".into(), command: "npf -d" }),
        _ => None,
    }
}

fn owner(head: &[u8]) -> Option<Owner> {
    // Some signatures are letters that a program's comment could start with.
    let is_binary = head.iter().any(|byte| matches!(byte, 0..=8 | 0x1a));
    if let Some(format) = embroidery::by_signature(head).filter(|_| is_binary) {
        let format = format!("a {} embroidery design", format.name());
        Some(Owner { format, command: "husdump" })
    } else if dpqlz::is_diropqlz(head) {
        Some(Owner { format: "a diropqlz file".into(), command: "dpqlz -d" })
    } else {
        frame::codec_id(head).and_then(codec_owner)
    }
}

impl Owner {
    fn advice(self, tool: &str) -> Option<String> {
        let reader = self.command.split(' ').next()?;
        let ours = reader == tool || (reader, tool) == ("dpqlz", "dpql");
        (!ours).then(|| format!("this is {}; read it with '{}'", self.format, self.command))
    }
}

/// What to tell the user of `tool`, if input that starts with `head` is another command's.
pub(super) fn advice(tool: &str, head: &[u8]) -> Option<String> {
    owner(head)?.advice(tool)
}

/// As [`advice`], for a framed stream with this codec.
pub(super) fn codec_advice(tool: &str, codec: u8) -> Option<String> {
    codec_owner(codec)?.advice(tool)
}
