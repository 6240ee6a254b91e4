mod errors;
mod handout;
mod reference;
