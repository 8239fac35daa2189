//! The planner on tasks with known answers, and as a command.

mod bundled;
mod command;
mod extended;
mod readme;
