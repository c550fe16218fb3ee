//! Ending on a signal without leaving temporary files.

use crate::report::discard_unfinished_files;

const INTERRUPTED: i32 = 130;

pub(super) fn listen() {
    _ = ctrlc::set_handler(|| discard_unfinished_files(die_of_interrupt));
    #[cfg(unix)]
    listen_for_termination();
}

/// A shell goes on with its loop unless its child dies of the signal itself. It then shows the same status.
fn die_of_interrupt() {
    #[cfg(unix)]
    let _ = signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGINT);
    std::process::exit(INTERRUPTED);
}

/// ctrlc could do this too, but it would undo `nohup`.
#[cfg(unix)]
fn listen_for_termination() {
    use signal_hook::consts::{SIGHUP, SIGTERM};

    // Where the system does not say whether a hangup is ignored, it is left alone. The next run removes the files.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let hangup = ignored.filter(|mask| mask >> (SIGHUP - 1) & 1 == 0).map(|_| SIGHUP);
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(hangup.into_iter().chain([SIGTERM])) {
        _ = std::thread::Builder::new().spawn(move || {
            if signals.forever().next().is_some() {
                discard_unfinished_files(|| std::process::exit(INTERRUPTED));
            }
        });
    }
}
