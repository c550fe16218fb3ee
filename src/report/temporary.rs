//! Temporary files, which take a file's place once they are whole.
//!
//! Each bears the name of an owner: a file that is locked for as long as its process lives. So those of a process
//! that was killed can be told from those of one that still runs, and removed.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

const PREFIX: &str = ".polyflow-";
const SUFFIX: &str = ".tmp";
/// The random letters of an owner's name.
const LETTERS: usize = 6;
/// As many as the system follows.
const MOST_LINKS: usize = 40;

/// The temporary files that exist, for the signal handler to remove.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub(super) fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files, and ends the process by `exit`.
pub(crate) fn discard_unfinished_files(exit: impl FnOnce()) {
    // The lock is held to the end, so that no file is begun or renamed meanwhile.
    let paths = unfinished();
    paths.iter().for_each(|path| _ = std::fs::remove_file(path));
    exit();
}

pub(super) struct Owner(NamedTempFile);

impl Owner {
    /// Removes what dead owners have left in `folder`, and claims a name there.
    pub fn claim(folder: &Path) -> io::Result<Self> {
        remove_orphans(folder);
        let mut unfinished = unfinished();
        let file = temporary(folder, PREFIX)?;
        // Where files cannot be locked, nothing is ever taken for an orphan.
        _ = file.as_file().try_lock();
        unfinished.push(file.path().to_owned());
        Ok(Self(file))
    }

    pub fn temporary(&self) -> io::Result<NamedTempFile> {
        let (mut unfinished, path) = (unfinished(), self.0.path());
        let file = temporary(path.parent().unwrap_or(path), &path.file_stem().unwrap_or_default().to_string_lossy())?;
        unfinished.push(file.path().to_owned());
        Ok(file)
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        let own = self.0.path().with_extension("");
        unfinished()
            .retain(|path| !path.as_os_str().as_encoded_bytes().starts_with(own.as_os_str().as_encoded_bytes()));
    }
}

fn temporary(folder: &Path, prefix: &str) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder.prefix(prefix).rand_bytes(LETTERS).suffix(SUFFIX).tempfile_in(folder)
}

fn remove_orphans(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let Some(letters) = name.to_str().and_then(|name| name.strip_prefix(PREFIX)?.strip_suffix(SUFFIX)) else {
            continue;
        };
        let is_ours = [LETTERS, 2 * LETTERS].contains(&letters.len())
            && letters.bytes().all(|letter| letter.is_ascii_alphanumeric())
            && entry.file_type().is_ok_and(|kind| kind.is_file());
        let is_orphan = || match File::open(folder.join(format!("{PREFIX}{}{SUFFIX}", &letters[..LETTERS]))) {
            Ok(owner) => owner.try_lock().is_ok(),
            Err(cause) => cause.kind() == io::ErrorKind::NotFound,
        };
        if is_ours && is_orphan() {
            _ = fs::remove_file(entry.path());
        }
    }
}

/// Writes one file by itself. A symbolic link stays, and its target keeps its permissions.
pub(crate) fn write_whole(path: &Path, mut content: impl Read) -> Result<()> {
    let folder_of =
        |path: &Path| path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new(".")).to_owned();
    let mut write = || {
        let targets =
            std::iter::successors(Some(path.to_owned()), |link| Some(folder_of(link).join(fs::read_link(link).ok()?)));
        let target = targets.take(MOST_LINKS).find(|path| !path.is_symlink()).ok_or(io::ErrorKind::InvalidFilename)?;
        let owner = Owner::claim(&folder_of(&target))?;
        let mut file = owner.temporary()?;
        io::copy(&mut content, &mut file)?;
        if let Ok(earlier) = fs::metadata(&target) {
            _ = file.as_file().set_permissions(earlier.permissions());
        }
        file.persist(target).map(drop).map_err(|cause| cause.error)
    };
    write().map_err(|cause: io::Error| match cause.kind() {
        io::ErrorKind::NotFound => Error::io("write", path, "its folder does not exist"),
        kind => Error::io("write", path, kind),
    })
}
