//! The explorer: a page, and the engine's replies to it. They reach it from a server, or from a worker in the browser.
//!
//! The page sends a scenario and the edits asked for. It gets back the edited scenario and pictures,
//! and does no mathematics of its own.

mod answer;
mod comments;
mod draft;
mod edit;
mod edited;
mod mend;
mod opening;
mod patience;

mod program;
mod question;
mod readout;
mod reply;
mod sides;
mod starts;
mod typed;

pub(crate) use opening::{OPENING, self_contained};
pub(crate) use patience::Patience;
pub use reply::reply_to_page;
pub(crate) use reply::{examples, reply};
