//! A scenario's folder of results. Files appear whole or not at all.
//!
//! Everything is written under temporary names and renamed at the end. `result.json` lists the
//! files with checksums, so that a later run can remove those it no longer writes, and only if
//! they are still as they were written. A PNG or PDF may be part of a paper, and is never removed.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tempfile::{NamedTempFile, TempPath};

use super::temporary::{Owner, unfinished};
use crate::error::{Error, Result};
use crate::text::portable;

const RESULT_FILE: &str = "result.json";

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
    /// The PNG and PDF files of figures that are no longer drawn.
    pub stale: Vec<String>,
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
        Ok(Self { earlier: earlier_entries(&path), path, finished: Vec::new(), owner })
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
        let left = self.earlier.iter().filter(|old| !names.contains(&old.name) && self.is_unchanged(old));
        let (kept, outdated): (Vec<WrittenFile>, _) =
            left.cloned().partition(|old| old.name.ends_with(".png") || old.name.ends_with(".pdf"));
        let stale = kept.iter().map(|old| old.name.clone()).collect();
        entries.extend(kept);
        result["files"] = serde_json::json!(entries);
        let json = super::json::pretty(result);
        self.write(RESULT_FILE, json.as_bytes())?;
        outdated.iter().for_each(|old| _ = std::fs::remove_file(self.path.join(&old.name)));
        self.publish().map(|()| Written { json, names, stale })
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

    /// Puts every finished file in place.
    pub fn publish(mut self) -> Result<()> {
        // A signal waits until all are there.
        let _unfinished = unfinished();
        for (entry, temporary) in std::mem::take(&mut self.finished) {
            temporary.persist(self.path.join(&entry.name)).map_err(|cause| self.failure(&entry.name, cause.error))?;
        }
        Ok(())
    }

    fn is_unchanged(&self, entry: &WrittenFile) -> bool {
        let path = self.path.join(&entry.name);
        let is_here = Path::new(&entry.name).file_name().is_some_and(|name| *name == *entry.name);
        let has_size = std::fs::symlink_metadata(&path).is_ok_and(|file| file.is_file() && file.len() == entry.bytes);
        is_here && has_size && checksum(&path).is_ok_and(|checksum| checksum == entry.crc32)
    }
}

fn earlier_entries(folder: &Path) -> Vec<WrittenFile> {
    #[derive(Deserialize)]
    struct Earlier {
        files: Vec<WrittenFile>,
    }
    let read = |bytes: Vec<u8>| serde_json::from_slice::<Earlier>(&bytes).ok();
    std::fs::read(folder.join(RESULT_FILE)).ok().and_then(read).map_or_else(Vec::new, |earlier| earlier.files)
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
