//! How a table is to be coded. The search returns a plan, and the writer follows it.

use super::steps::Step;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Plan {
    /// Each column is entropy-coded as it is.
    Columns,
    /// Tables of these widths lie side by side.
    Fields(Vec<(usize, Plan)>),
    /// A step, and a plan for each table that it makes.
    Step(Step, Vec<Plan>),
}
