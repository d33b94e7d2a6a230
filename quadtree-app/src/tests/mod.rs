//! The real app, driven by the labels that a user or a screen reader sees.

mod commands;
mod inputs;
mod jobs;
mod layers;
mod maps;
mod projects;
mod tools;
mod user;
mod vectors;
