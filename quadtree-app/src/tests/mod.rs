//! The real app, driven by the labels that a user or a screen reader sees.

mod commands;
mod maps;
mod tools;
mod user;
mod vectors;
