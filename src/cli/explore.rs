//! `polyflow explore`.

use std::path::PathBuf;

use super::server::Server;
use super::{Exit, print, tell, warn};
use crate::api::Scenario;
use crate::error::Result;
use crate::explore::{OPENING, self_contained};

#[derive(clap::Args)]
pub(super) struct ExploreArguments {
    /// A scenario or problem file, or a built-in's name, to open on. It is never written to
    file: Option<PathBuf>,
    /// Open on the dual program of FILE
    #[arg(long, requires = "file")]
    dual: bool,
    /// The port on 127.0.0.1; 0 picks a free one [default: 8037, or a free one if that is taken]
    #[arg(long)]
    port: Option<u16>,
    /// Print the address, and do not open a browser
    #[arg(long)]
    no_open: bool,
}

/// A port that stays the same keeps saved addresses working.
const USUAL_PORT: u16 = 8037;

pub(super) fn explore(arguments: &ExploreArguments) -> Result<Exit> {
    let opening =
        arguments.file.as_ref().map(|file| self_contained(&Scenario::open(file)?.0, arguments.dual)).transpose()?;
    let server = arguments.port.map_or_else(|| Server::bind(USUAL_PORT).or_else(|_| Server::bind(0)), Server::bind)?;
    print(&format!("{}\n", server.address()))?;
    tell("Serving that address until Ctrl-C.\n");
    if !arguments.no_open && open::that_detached(server.address()).is_err() {
        warn(&["no browser could be started, so open the address by hand".to_owned()]);
    }
    server.serve(opening.as_deref().unwrap_or(OPENING)).map(|()| Exit::Done)
}
