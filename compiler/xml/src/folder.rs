//! Finds the files below a folder.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::Error;

/// The files below `folder` whose names end in one of `endings`, ordered by the code points of their paths.
///
/// Only one folder's listing for each level is in memory at a time.
pub fn files_below<'a>(folder: &Path, endings: &'a [&str]) -> impl Iterator<Item = Result<PathBuf, Error>> + use<'a> {
    let wanted = |path: &Path| endings.iter().any(|end| path.as_os_str().as_encoded_bytes().ends_with(end.as_bytes()));
    let walk = WalkDir::new(folder).follow_links(true).sort_by(order);
    walk.into_iter().filter_map(move |entry| match entry {
        Ok(entry) => (entry.file_type().is_file() && wanted(entry.path())).then(|| Ok(entry.into_path())),
        Err(fault) => {
            let path = fault.path().unwrap_or(Path::new(""));
            // A link that leads back up adds no file, and a dead link with another ending was never wanted.
            let cause = fault.io_error().filter(|_| fault.depth() == 0 || wanted(path) || path.is_dir())?;
            Some(Err(Error::unreadable(path.display(), cause)))
        }
    })
}

/// A folder sorts as its name and a slash, so that `a.xml` comes before `a/b.xml`.
fn order(a: &DirEntry, b: &DirEntry) -> Ordering {
    let [(a, a_end), (b, b_end)] = [a, b].map(|entry| {
        (
            entry.path().as_os_str().as_encoded_bytes(),
            (entry.file_type().is_dir() || entry.path_is_symlink() && entry.path().is_dir()).then_some(&b'/'),
        )
    });
    let common = a.len().min(b.len());
    a[..common].cmp(&b[..common]).then_with(|| a[common..].iter().chain(a_end).cmp(b[common..].iter().chain(b_end)))
}
