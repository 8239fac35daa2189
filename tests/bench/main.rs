//! `bench`, `bench report` and the pages of `explain`, through the command line.

mod browser;
mod lab;
mod outcomes;
mod pictures;
mod reports;
mod resuming;
mod suites;
