mod handout;
mod refusals;
mod twins;
