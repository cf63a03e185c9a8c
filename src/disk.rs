//! Replacing a file whole, or not at all.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

/// On Windows a virus scanner, an indexer or a sync client may hold a file for a moment.
const RETRIES: u32 = 8;

/// What is written reaches the file only with `finish`.
pub struct Replacement {
    path: PathBuf,
    /// A device or a pipe is written as it is.
    file: Result<NamedTempFile, File>,
}

impl Replacement {
    pub fn begin(path: &Path) -> io::Result<Self> {
        // Through a link, replace the file that it names and keep the link.
        let path = dunce::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = std::fs::metadata(&path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Self { file: Err(File::create(&path)?), path });
        } else if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // `File::create_new` gives the permissions of an ordinary file, not the private ones of a temporary.
        let file = tempfile::Builder::new()
            .prefix(".treebank-ls-")
            .make_in(folder, |path| File::create_new(path))?;
        old.map_or(Ok(()), |old| file.as_file().set_permissions(old.permissions()))?;
        Ok(Self { path, file: Ok(file) })
    }

    pub fn finish(self) -> io::Result<()> {
        let Ok(file) = self.file else { return Ok(()) };
        file.as_file().sync_all()?;
        let temporary = file.into_temp_path();
        rename(&temporary, &self.path)
    }

    fn file(&mut self) -> &mut File {
        self.file.as_mut().map_or_else(|file| file, NamedTempFile::as_file_mut)
    }
}

impl Write for Replacement {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file().flush()
    }
}

pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut replacement = Replacement::begin(path)?;
    replacement.write_all(bytes)?;
    replacement.finish()
}

/// Puts one file in another's place. While another program holds that open, it tries again for about two seconds.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    // Access denied, a sharing or a lock violation, and a mapped section.
    let is_held =
        |error: &io::Error| cfg!(windows) && matches!(error.raw_os_error(), Some(5 | 32 | 33 | 1224));
    for retry in 0..RETRIES {
        match std::fs::rename(from, to) {
            Err(error) if is_held(&error) => std::thread::sleep(Duration::from_millis(8 << retry)),
            outcome => return outcome,
        }
    }
    let message =
        "another program has it open, such as a spreadsheet or a virus scanner; close that, and try again";
    Err(io::Error::new(io::ErrorKind::ResourceBusy, message))
}
