//! What several fuzz targets share.

pub mod design;
pub mod seal;
