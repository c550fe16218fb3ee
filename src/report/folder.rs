//! A scenario's folder of results. Files appear whole or not at all.
//!
//! Everything is written under temporary names and renamed at the end. `result.json` lists the
//! files with checksums, so that a later run can remove those it no longer writes, and only if
//! they are still as they were written. A PNG or PDF may be part of a paper, and is never removed.
//! Any other file that a new one replaces is the user's, and is kept beside it.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tempfile::{NamedTempFile, TempPath};

use super::temporary::{Owner, unfinished, write_whole};
use crate::error::{Error, Result};
use crate::text::{listed, portable};

const RESULT_FILE: &str = "result.json";
/// `result.json` ends with the checksum of all that comes before this.
const SEAL: &str = ",\n  \"crc32\": ";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct WrittenFile {
    name: String,
    bytes: u64,
    crc32: u32,
}

/// A file being written.
pub(crate) struct PendingFile {
    name: String,
    file: BufWriter<NamedTempFile>,
    bytes: u64,
    checksum: crc32fast::Hasher,
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes)?;
        self.checksum.update(&bytes[..written]);
        self.bytes += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// The text of `result.json`, and the names of the files beside it.
pub(crate) struct Written {
    pub json: String,
    pub names: Vec<String>,
    /// What became of files that were there before.
    pub remarks: Vec<String>,
}

pub(crate) struct Folder {
    path: PathBuf,
    finished: Vec<(WrittenFile, TempPath)>,
    /// What the last run wrote.
    earlier: Vec<WrittenFile>,
    owner: Owner,
}

impl Folder {
    pub fn create(path: PathBuf) -> Result<Self> {
        std::fs::create_dir_all(&path).map_err(|cause| Error::io("create the folder", &path, cause))?;
        // Better to learn now than after a long run that nothing can be written here.
        let owner = Owner::claim(&path).map_err(|cause| Error::io("write", &path.join(RESULT_FILE), cause.kind()))?;
        Ok(Self { earlier: earlier_entries(&path).unwrap_or_default(), path, finished: Vec::new(), owner })
    }

    /// A file that the run has read is the user's, whoever wrote it.
    pub fn sparing(mut self, inputs: &[PathBuf]) -> Self {
        let inputs: Vec<PathBuf> = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
        self.earlier.retain(|old| self.path.join(&old.name).canonicalize().is_ok_and(|path| !inputs.contains(&path)));
        self
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn failure(&self, name: &str, cause: impl std::fmt::Display) -> Error {
        Error::io("write", &self.path.join(name), cause)
    }

    pub fn draft(&self, name: &str) -> Result<PendingFile> {
        let file = self.owner.temporary().map_err(|cause| self.failure(name, cause.kind()))?;
        Ok(PendingFile {
            name: portable(name),
            file: BufWriter::with_capacity(1 << 16, file),
            bytes: 0,
            checksum: crc32fast::Hasher::new(),
        })
    }

    pub fn finish(&mut self, PendingFile { name, file, bytes, checksum }: PendingFile) -> Result<()> {
        let file = file.into_inner().map_err(|cause| self.failure(&name, cause.error()))?;
        self.finished.push((WrittenFile { name, bytes, crc32: checksum.finalize() }, file.into_temp_path()));
        Ok(())
    }

    pub fn write(&mut self, name: &str, content: &[u8]) -> Result<()> {
        let mut draft = self.draft(name)?;
        draft.write_all(content).map_err(|cause| self.failure(name, cause))?;
        self.finish(draft)
    }

    /// Adds the list of files to `result`, writes it, and puts every file in place.
    pub fn commit(mut self, result: &mut serde_json::Value) -> Result<Written> {
        let mut entries: Vec<WrittenFile> = self.finished.iter().map(|(entry, _)| entry.clone()).collect();
        let names: Vec<String> = entries.iter().map(|entry| entry.name.clone()).collect();
        let is_left =
            |old: &&WrittenFile| old.name != RESULT_FILE && !names.contains(&old.name) && self.is_unchanged(old);
        let (stale, outdated): (Vec<WrittenFile>, _) = self
            .earlier
            .iter()
            .filter(is_left)
            .cloned()
            .partition(|old| old.name.ends_with(".png") || old.name.ends_with(".pdf"));
        let stale_names = listed(stale.iter().map(|old| &old.name), 4);
        let mut remarks =
            Vec::from_iter((!stale.is_empty()).then(|| {
                format!("this run has no figure for {stale_names}, which an earlier one wrote and which stays")
            }));
        entries.extend(stale);
        result["files"] = serde_json::json!(entries);
        let json = crate::finding::json::pretty(result);
        let unsealed = json.trim_end().trim_end_matches('}').trim_end();
        let json = format!("{unsealed}{SEAL}{}\n}}\n", crc32fast::hash(unsealed.as_bytes()));
        self.write(RESULT_FILE, json.as_bytes())?;
        for (entry, _) in &self.finished {
            remarks.extend(self.keep_users_version(entry).map_err(|cause| self.failure(&entry.name, cause))?);
        }
        for path in outdated.iter().map(|old| self.path.join(&old.name)).filter(|path| !path.is_symlink()) {
            _ = std::fs::remove_file(path);
        }
        self.publish().map(|()| Written { json, names, remarks })
    }

    /// Copies the file that `new` is to replace, unless we wrote it or it is the same. Returns what to tell the user.
    fn keep_users_version(&self, new: &WrittenFile) -> io::Result<Option<String>> {
        let path = self.path.join(&new.name);
        let is_ours =
            || self.earlier.iter().chain([new]).any(|known| known.name == new.name && self.is_unchanged(known));
        if !path.is_file() || is_ours() {
            return Ok(None);
        }
        let mut copy = self.owner.temporary()?;
        io::copy(&mut File::open(&path)?, &mut copy)?;
        let (stem, extension) = new.name.rsplit_once('.').unwrap_or((&new.name, ""));
        let numbered = (2..).map(|number| format!("{stem}.yours-{number}.{extension}"));
        let mut names = std::iter::once(format!("{stem}.yours.{extension}")).chain(numbered);
        let name = names.find(|name| self.path.join(name).symlink_metadata().is_err()).unwrap_or_default();
        copy.persist_noclobber(self.path.join(&name))?;
        Ok(Some(format!("{} was yours, and is kept as {name} beside the new one", path.display())))
    }

    /// The names of the last run's files with this extension that are as it left them.
    pub fn intact(&self, extension: &str) -> Vec<String> {
        let is_of_kind = |old: &&WrittenFile| Path::new(&old.name).extension().is_some_and(|own| own == extension);
        self.earlier
            .iter()
            .filter(is_of_kind)
            .filter(|old| self.is_unchanged(old))
            .map(|old| old.name.clone())
            .collect()
    }

    /// Puts every finished file in place. A symbolic link stays, and its target is written.
    pub fn publish(mut self) -> Result<()> {
        let finished = std::mem::take(&mut self.finished).into_iter();
        let (linked, plain): (Vec<_>, _) = finished.partition(|(entry, _)| self.path.join(&entry.name).is_symlink());
        for (entry, temporary) in linked {
            let content = File::open(&temporary).map_err(|cause| self.failure(&entry.name, cause))?;
            write_whole(&self.path.join(&entry.name), content)?;
        }
        // A signal waits until all are there.
        let _unfinished = unfinished();
        for (entry, temporary) in plain {
            temporary.persist(self.path.join(&entry.name)).map_err(|cause| self.failure(&entry.name, cause.error))?;
        }
        Ok(())
    }

    fn is_unchanged(&self, entry: &WrittenFile) -> bool {
        let path = self.path.join(&entry.name);
        let is_here = Path::new(&entry.name).file_name().is_some_and(|name| *name == *entry.name);
        let has_size = path.metadata().is_ok_and(|file| file.is_file() && file.len() == entry.bytes);
        is_here && has_size && checksum(&path).is_ok_and(|checksum| checksum == entry.crc32)
    }
}

/// The files that `result.json` lists, and that one itself unless it has been edited.
fn earlier_entries(folder: &Path) -> Option<Vec<WrittenFile>> {
    #[derive(Deserialize)]
    struct Earlier {
        files: Vec<WrittenFile>,
        crc32: Option<u32>,
    }
    let text = std::fs::read_to_string(folder.join(RESULT_FILE)).ok()?;
    let Earlier { mut files, crc32 } = serde_json::from_str(&text).ok()?;
    let sealed =
        text.rsplit_once(SEAL).filter(|parts| !parts.1.contains(',')).map(|parts| crc32fast::hash(parts.0.as_bytes()));
    if crc32.is_none() || crc32 == sealed {
        let (bytes, crc32) = (text.len() as u64, crc32fast::hash(text.as_bytes()));
        files.push(WrittenFile { name: RESULT_FILE.to_owned(), bytes, crc32 });
    }
    Some(files)
}

fn checksum(path: &Path) -> io::Result<u32> {
    let (mut file, mut hasher, mut buffer) = (File::open(path)?, crc32fast::Hasher::new(), vec![0; 1 << 16]);
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hasher.finalize()),
            length => hasher.update(&buffer[..length]),
        }
    }
}
