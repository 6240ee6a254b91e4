//! The name of each format. What can be done with it is in `formats/table.rs`.

/// A way to store or show a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Husqvarna Viking's, with colours from a fixed palette.
    Hus,
    /// Pfaff's, with any colours.
    Vip,
    /// Tajima's, which most often has no colours.
    Dst,
    /// pyembroidery's table, which Ink/Stitch exchanges. Embroidermodder's is read too.
    Csv,
    /// One object on one line. Written only.
    Json,
    /// A picture in millimetres. Written only.
    Svg,
    /// A picture, 800 pixels across unless a size is given. Written only.
    Png,
    /// A summary and the threads. Written only.
    Info,
    /// As `Info`, and a line for each record. Written only.
    Text,
    /// Brother's: a PEC section for the machine, behind a part for editing programs.
    Pes,
    /// Brother's, with colours from a fixed palette.
    Pec,
    /// Janome's, with colours from a fixed palette. JEF+ is read too.
    Jef,
    /// Melco's and Bernina's, with no colours.
    Exp,
    /// Husqvarna Viking's and Pfaff's, with any colours.
    Vp3,
    /// Singer's, with any colours.
    Xxx,
    /// Husqvarna Viking's, for floppy disks. Read only.
    Shv,
    /// Pfaff's oldest. Read only.
    Pcs,
    /// Janome's oldest. Read only.
    Sew,
    /// The colours alone, to lie beside a DST or EXP file. It is no design, so it is read by
    /// [`Design::colour_from_edr`](super::Design::colour_from_edr).
    Edr,
    /// A page with the picture and a worksheet, which also prints at true size. Written only.
    Html,
    /// The colours and their names, to lie beside an EXP file for a Bernina. It is no design, so it
    /// is read by [`Design::colour_from_inf`](super::Design::colour_from_inf).
    Inf,
}

impl Format {
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_uppercase()
    }
}
