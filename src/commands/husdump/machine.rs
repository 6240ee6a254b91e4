//! What each brand of machine reads.

use crate::embroidery::Format;

#[derive(Clone, Copy, PartialEq)]
pub struct Machine {
    pub format: Format,
    /// The format of the file of colours that it looks for beside a design.
    pub colours: Option<Format>,
}

const fn reads(format: Format) -> Machine {
    Machine { format, colours: None }
}

pub const BRANDS: [(&str, Machine); 9] = [
    ("babylock", reads(Format::Pes)),
    ("bernina", Machine { format: Format::Exp, colours: Some(Format::Inf) }),
    ("brother", reads(Format::Pes)),
    ("elna", reads(Format::Jef)),
    ("janome", reads(Format::Jef)),
    ("pfaff", reads(Format::Vp3)),
    ("singer", reads(Format::Xxx)),
    ("tajima", reads(Format::Dst)),
    ("viking", reads(Format::Vp3)),
];
