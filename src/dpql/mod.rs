//! The diropql language.
