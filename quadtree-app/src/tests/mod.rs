//! The real app, driven by the labels that a user or a screen reader sees.

mod commands;
mod figures;
mod inputs;
mod jobs;
mod layers;
mod maps;
mod projects;
mod studies;
mod tools;
mod unsaved;
mod user;
mod vectors;
