//! EncodeMod integers.
