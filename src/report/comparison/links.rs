//! The links from a page to the files that a run left.

use std::path::{Component, Path, PathBuf};

use super::Comparison;
use crate::bench::Record;
use crate::report::table::Link;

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

/// All but the unreserved characters of RFC 3986 are encoded, so no name can start a scheme, a
/// query or a fragment.
fn relative_url(folder: &Path, file: &Path) -> String {
    let shared = folder.iter().zip(file).take_while(|(a, b)| a == b).count();
    let encode = |&byte: &u8| match byte {
        b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let up = folder.iter().skip(shared).map(|_| "..".to_owned());
    let down =
        file.iter().skip(shared).map(|name| name.as_encoded_bytes().iter().map(encode).collect());
    Vec::from_iter(up.chain(down)).join("/")
}
