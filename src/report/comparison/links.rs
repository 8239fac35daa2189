//! The links from a page to the files that a run left.

use std::path::{Component, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};

use super::Comparison;
use crate::bench::Record;
use crate::report::table::Link;

/// All but the slash and the unreserved characters of RFC 3986, so that no name can start a scheme,
/// a query or a fragment.
const ENCODED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

pub(super) fn links(comparison: &Comparison, run: &Record) -> Vec<Link> {
    let Some(page_folder) = &comparison.page_folder else { return Vec::new() };
    let runs = run.runs_folder.path();
    let Some((home, name)) = runs.parent().zip(runs.file_name()) else { return Vec::new() };
    // `RESULTS.runs` itself may be a symbolic link, and the page should go through it.
    let folder = real_folder(home).join(name).join(run.subfolder());
    let link = |label| Link { url: relative_url(page_folder, &folder.join(&label)), label };
    run.log_names().into_iter().map(link).collect()
}

/// `folder` from the root, without `..` or symbolic links, which a browser does not resolve as the
/// file system does. Its last parts need not exist yet.
pub(super) fn real_folder(folder: &Path) -> PathBuf {
    let mut real = Path::new(".").canonicalize().unwrap_or_default();
    for part in folder.components() {
        real.push(part);
        match real.canonicalize() {
            Ok(resolved) => real = resolved,
            Err(_) if part == Component::ParentDir => _ = real.pop() && real.pop(),
            Err(_) => {}
        }
    }
    real
}

/// Both paths start at the root.
fn relative_url(folder: &Path, file: &Path) -> String {
    let path = pathdiff::diff_paths(file, folder).unwrap_or_default();
    percent_encode(path.as_os_str().as_encoded_bytes(), ENCODED).to_string()
}
