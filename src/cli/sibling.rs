//! Recognises input that belongs to another bitmill command.

use crate::{dpqlz, frame, hus};

/// A format, and the command that reads it.
struct Owner {
    format: &'static str,
    command: &'static str,
}

fn codec_owner(codec: u8) -> Option<Owner> {
    match codec {
        1..=15 => Some(Owner { format: "a huff stream", command: "huff -d" }),
        16 => Some(Owner { format: "an npf stream", command: "npf -d" }),
        _ => None,
    }
}

fn owner(head: &[u8]) -> Option<Owner> {
    let format = match hus::container_format(head) {
        Some(hus::Format::Hus) => "a HUS embroidery design",
        Some(_) => "a VIP embroidery design",
        _ if dpqlz::is_diropqlz(head) => {
            return Some(Owner { format: "a diropqlz file", command: "dpqlz -d" });
        }
        _ => return frame::codec_id(head).and_then(codec_owner),
    };
    Some(Owner { format, command: "husdump" })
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
