//! Fetching one file over HTTP, from wherever an earlier try stopped.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use ureq::Agent;
use ureq::config::Config;
use ureq::tls::{RootCerts, TlsConfig};

use super::InstallError;

/// It gives up after this many tries in a row that bring nothing.
const TRIES: usize = 3;
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Downloader(Agent);

enum Fault {
    /// Trying again may help.
    Passing(String),
    Refused(String),
    Disk(io::Error),
}

impl Downloader {
    /// With the system's certificates. Without a `proxy`, it takes the one that the environment names.
    pub fn new(proxy: Option<ureq::Proxy>) -> Self {
        #[allow(deprecated, reason = "it lacks only post-quantum secrecy, and these files are public")]
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
        let config = Config::builder()
            .tls_config(tls.build())
            .proxy(proxy.or_else(ureq::Proxy::try_from_env))
            .user_agent(concat!("treebank-ls/", env!("CARGO_PKG_VERSION")))
            .timeout_connect(Some(PATIENCE))
            .timeout_per_read(Some(5 * PATIENCE));
        Self(config.build().new_agent())
    }

    /// A small file, whole.
    pub fn text(&self, url: &str, most_bytes: u64) -> Result<String, ureq::Error> {
        self.0.get(url).call()?.body_mut().with_config().limit(most_bytes).read_to_string()
    }

    /// Makes the file at `path` `size` bytes long. `report` hears how long it is, and says whether to go on.
    pub fn complete(
        &self,
        url: &str,
        path: &Path,
        size: u64,
        report: &dyn Fn(u64) -> bool,
    ) -> Result<(), InstallError> {
        let disk = |error| InstallError::disk(path, error);
        let (mut furthest, mut failures) = (0, 0);
        loop {
            let mut file = File::options().create(true).append(true).open(path).map_err(disk)?;
            let length = file.metadata().map_err(disk)?.len();
            if length >= size {
                return Ok(());
            }
            if !report(length) {
                return Err(InstallError::Cancelled);
            }
            let outcome = self.append(url, (&mut file, path), length..size, report);
            let length = file.metadata().map_err(disk)?.len();
            (furthest, failures) = if length > furthest { (length, 0) } else { (furthest, failures + 1) };
            match outcome {
                Err(Fault::Disk(error)) => return Err(disk(error)),
                Err(Fault::Passing(_)) if failures < TRIES => {
                    std::thread::sleep(Duration::from_millis(300) * failures as u32)
                }
                Err(Fault::Passing(cause) | Fault::Refused(cause)) => {
                    return Err(InstallError::Download { url: url.into(), cause });
                }
                Ok(()) => {}
            }
        }
    }

    fn append(
        &self,
        url: &str,
        (file, path): (&mut File, &Path),
        std::ops::Range { start, end }: std::ops::Range<u64>,
        report: &dyn Fn(u64) -> bool,
    ) -> Result<(), Fault> {
        let request = self.0.get(url);
        let request = if start > 0 { request.header("Range", format!("bytes={start}-")) } else { request };
        let mut response = request.call().map_err(|error| match error {
            ureq::Error::StatusCode(code @ ..500) if code != 429 => {
                Fault::Refused(format!("the server answered {code}"))
            }
            other => Fault::Passing(other.to_string()),
        })?;
        let mut length = start;
        // A server may ignore the range, and send the whole file.
        if response.status() != 206 {
            File::create(path).map_err(Fault::Disk)?;
            length = 0;
        }
        let (mut body, mut buffer) = (response.body_mut().as_reader().take(end - length), vec![0; 1 << 18]);
        while length < end && report(length) {
            let count = body.read(&mut buffer).map_err(|error| Fault::Passing(error.to_string()))?;
            if count == 0 {
                return Err(Fault::Passing(format!("the answer ended after {length} of {end} bytes")));
            }
            file.write_all(&buffer[..count]).map_err(Fault::Disk)?;
            length += count as u64;
        }
        Ok(())
    }
}
