//! Web addresses in place of paths.
//!
//! An address's query or password may be a secret. So it is [`sealed`] as it comes in: the path that
//! is passed round, shown and stored has `?…` in its place, and only this module knows the rest.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What stands for the secret parts of an address.
const SEAL: &str = "?…";

/// Each sealed address with the whole one.
static SECRETS: Mutex<Vec<[String; 2]>> = Mutex::new(Vec::new());
/// The only hosts that may be reached, unless all may.
static ALLOWED: Mutex<Option<BTreeSet<String>>> = Mutex::new(None);

pub(crate) static REFRESHES: AtomicU32 = AtomicU32::new(0);

pub(crate) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The scheme with its slashes, any user with the host, and the rest.
fn parts(path: &Path) -> Option<[&str; 3]> {
    let text = path.to_str()?;
    let (scheme, rest) = text.split_once("://")?;
    let (authority, rest) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
    let is_web = ["http", "https"]
        .iter()
        .any(|own| scheme.eq_ignore_ascii_case(own));
    is_web.then_some([&text[..scheme.len() + "://".len()], authority, rest])
}

/// The host and any port of an `http://` or `https://` address, or nothing for any other path.
pub fn host(path: &Path) -> Option<&str> {
    parts(path)?[1].rsplit('@').next()
}

/// Whether a path is an `http://` or `https://` address.
pub fn is_url(path: &Path) -> bool {
    parts(path).is_some()
}

/// A path that opens the same in this process, and has no secret. Any other path stays as it is.
///
/// ```
/// use quadtree_io::url::{sealed, unsealed};
///
/// let shown = sealed("https://example.org/map.tif?signature=hush");
/// assert_eq!(shown.to_str(), Some("https://example.org/map.tif?…"));
/// assert!(unsealed(&shown).ends_with("map.tif?signature=hush"));
/// ```
pub fn sealed(path: impl Into<PathBuf>) -> PathBuf {
    seal(path.into())
}

fn seal(path: PathBuf) -> PathBuf {
    let Some(([scheme, authority, rest], host)) = parts(&path).zip(host(&path)) else {
        return path;
    };
    let file = rest.split(['?', '#']).next().unwrap_or_default();
    if rest[file.len()..].starts_with(SEAL) || (authority == host && rest == file) {
        return path;
    }
    let (whole, start) = (
        path.to_string_lossy(),
        format!("{scheme}{host}{file}{SEAL}"),
    );
    let mut secrets = lock(&SECRETS);
    if let Some([known, _]) = secrets.iter().find(|[_, own]| *own == whole) {
        return known.into();
    }
    // Addresses that differ only in their queries may be different files.
    let own = match secrets
        .iter()
        .filter(|[own, _]| own.starts_with(&start))
        .count()
    {
        0 => start,
        earlier => format!("{start}{}", earlier + 1),
    };
    secrets.push([own.clone(), whole.into()]);
    own.into()
}

/// A command's argument with any address in it sealed, also after `--flag=`. Not even a message on
/// bad usage can then have its query.
pub fn sealed_argument(argument: OsString) -> OsString {
    let flagged = argument.to_str().filter(|text| text.starts_with("--"));
    match flagged.and_then(|text| text.split_once('=')) {
        Some((flag, value)) => format!("{flag}={}", sealed(value).display()).into(),
        None => sealed(argument).into(),
    }
}

/// A path that names the same file from any folder, and has no secret.
pub fn absolute(path: &Path) -> io::Result<PathBuf> {
    if is_url(path) {
        Ok(sealed(path))
    } else {
        std::path::absolute(path)
    }
}

/// The whole address again, to be requested or to be handed to another process.
pub fn unsealed(path: &Path) -> PathBuf {
    let secrets = lock(&SECRETS);
    let known = secrets
        .iter()
        .find(|[own, _]| path.as_os_str() == own.as_str());
    known.map_or(path.into(), |[_, whole]| whole.into())
}

/// The part of a path before any query.
pub(crate) fn without_query(path: &Path) -> &Path {
    let before = path
        .to_str()
        .filter(|_| is_url(path))
        .and_then(|text| text.split(['?', '#']).next());
    before.map_or(path, Path::new)
}

/// Whether it was sealed by another process, so that its secret is not known.
pub fn has_lost_its_secret(path: &Path) -> bool {
    unsealed(path).to_string_lossy().contains(SEAL)
}

/// Makes each address ask its server again when it is next opened. Otherwise what was fetched within
/// the last two seconds stands for it, as one piece of work opens a file several times.
pub fn refresh() {
    REFRESHES.fetch_add(1, Relaxed);
}

/// From now on, this process reaches only the hosts that it has been [allowed](allow). Any other
/// gives [`Fault::NotAllowed`](crate::Fault::NotAllowed).
pub fn ask_first() {
    lock(&ALLOWED).get_or_insert_default();
}

/// Lets this process reach a [`host`].
pub fn allow(host: &str) {
    if let Some(hosts) = &mut *lock(&ALLOWED) {
        hosts.insert(host.into());
    }
}

/// Whether this process may reach a [`host`].
pub fn is_allowed(host: &str) -> bool {
    lock(&ALLOWED)
        .as_ref()
        .is_none_or(|hosts| hosts.contains(host))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_secret_gets_a_seal_of_its_own() {
        let wholes = [
            "http://h:1/get?id=1",
            "http://h:1/get?id=2",
            "http://me:pw@h:1/get",
        ];
        let shown = wholes.map(|own| sealed(sealed(own)));
        assert_eq!(
            shown.each_ref().map(|own| own.to_string_lossy()),
            ["http://h:1/get?…", "http://h:1/get?…2", "http://h:1/get?…3"]
        );
        assert_eq!(shown.map(|own| unsealed(&own)), wholes.map(PathBuf::from));
        for plain in ["http://h:1/get", "maps/what?.tif", "ftp://h/a?b"] {
            assert_eq!(sealed(plain), Path::new(plain));
        }
    }
}
