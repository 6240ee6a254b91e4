//! What every step of a table provides.

use crate::bits::BitWriter;
use crate::huff::auto::table::{Buffer, Pool, Table};
use crate::huff::payload::{Fields, PayloadError};

/// The flag of the steps that take words of either byte order.
pub(super) const BIG_ENDIAN: u8 = 1;

pub(super) trait Transform {
    /// Writes what follows the step's kind, before its tables.
    fn write_parameters(&self, width: usize, payload: &mut BitWriter);

    fn apply(&self, table: Table<'_>, pool: &mut Pool) -> Outputs;

    /// Reads the parameters and the nested tables, and fills the `width` columns of `table`.
    fn read(
        fields: &mut Fields<'_>,
        width: usize,
        table: &mut [u8],
        nested: &mut dyn Nested,
    ) -> Result<(), PayloadError>
    where
        Self: Sized;
}

/// Reads the tables within a step.
pub(in crate::huff::auto) trait Nested {
    fn read(
        &mut self,
        fields: &mut Fields<'_>,
        width: usize,
        table: &mut [u8],
    ) -> Result<(), PayloadError>;

    fn pool(&mut self) -> &mut Pool;
}

/// The tables that a step makes, in the order of the payload, each with its width.
pub(in crate::huff::auto) struct Outputs(pub(super) Vec<(Buffer, usize)>);

impl Outputs {
    pub(in crate::huff::auto) fn table(&self, index: usize) -> Table<'_> {
        Table::new(&self.0[index].0, self.0[index].1)
    }

    pub(in crate::huff::auto) fn give_back(self, pool: &mut Pool) {
        self.0.into_iter().rev().for_each(|(buffer, _)| pool.give(buffer));
    }
}
