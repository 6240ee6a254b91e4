//! Compressed diropql programs.
