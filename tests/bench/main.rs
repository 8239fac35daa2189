//! `bench`, `bench report` and the pages of `explain`, through the command line.

mod browser;
mod experiments;
mod lab;
mod logs;
mod outcomes;
mod pictures;
mod quality;
mod reports;
mod resuming;
mod suites;
