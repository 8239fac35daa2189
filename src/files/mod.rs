//! Files as people save them, and output that appears whole or not at all.
//!
//! Every reader in the crate gets its bytes from here, so compression, byte-order marks and UTF-16
//! are dealt with once.

mod ahead;
mod archive;
mod input;
mod location;
mod names;
mod output;
mod pack;
mod unpack;

pub(crate) use archive::Archive;
pub use input::Input;
pub(crate) use input::{plain_spacing, text_of};
pub use location::check_outputs;
pub(crate) use names::{stem_and_extension, visible_entries};
pub use output::Output;
pub(crate) use output::draft_in;
