//! Tokens, users' password hashes, and the encryption of databases' passwords.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use argon2::password_hash::SaltString;
use argon2::{Argon2, PasswordHash, PasswordHasher, PasswordVerifier};
use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use chacha20poly1305::aead::{Aead, Payload};
use chacha20poly1305::{KeyInit, XChaCha20Poly1305};
use sha2::{Digest, Sha256};

fn random<const N: usize>() -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(bytes)
}

pub(crate) fn token() -> io::Result<String> {
    Ok(BASE64.encode(random::<32>()?))
}

/// Names a row. It is no secret.
pub(crate) fn id() -> io::Result<String> {
    Ok(random::<12>()?.iter().map(|byte| format!("{byte:02x}")).collect())
}

/// The same id whenever one user gives one key, and one that nobody else can arrive at.
pub(crate) fn id_for_key(user_id: &str, key: &str) -> String {
    Sha256::digest(format!("{user_id} {key}"))[..12]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// What is stored, and compared, in place of a token.
pub(crate) fn digest(token: impl AsRef<[u8]>) -> String {
    BASE64.encode(Sha256::digest(token))
}

pub(crate) fn hash_password(password: &str) -> io::Result<String> {
    let hash = SaltString::encode_b64(&random::<16>()?).and_then(|salt| {
        Ok(Argon2::default().hash_password(password.as_bytes(), &salt)?.to_string())
    });
    hash.map_err(|error| io::Error::other(error.to_string()))
}

/// Takes as long for a user who does not exist, and so has no hash.
pub(crate) fn is_password(password: &str, hash: Option<&str>) -> bool {
    match hash.and_then(|hash| PasswordHash::new(hash).ok()) {
        Some(hash) => Argon2::default().verify_password(password.as_bytes(), &hash).is_ok(),
        None => {
            drop(hash_password(password));
            false
        }
    }
}

/// Its file has a key on each line. The first encrypts; the others came with backups, and only
/// decrypt.
pub(crate) struct Vault {
    path: PathBuf,
    cipher: XChaCha20Poly1305,
}

fn cipher(key: &str) -> Option<XChaCha20Poly1305> {
    XChaCha20Poly1305::new_from_slice(&BASE64.decode(key).ok()?).ok()
}

impl Vault {
    /// Makes a key, unless there is one. It appears whole or not at all, even if two servers start
    /// together.
    pub fn create(path: &Path) -> io::Result<()> {
        if path.exists() {
            return Ok(());
        }
        let draft = path.with_extension(id()?);
        let mut file = private().create_new(true).open(&draft)?;
        file.write_all(token()?.as_bytes())?;
        file.sync_all()?;
        match fs::hard_link(&draft, path) {
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => fs::rename(draft, path),
            _ => fs::remove_file(draft),
        }
    }

    pub fn open(path: &Path) -> io::Result<Vault> {
        let cipher = fs::read_to_string(path)?.split_whitespace().next().and_then(cipher);
        let cipher =
            cipher.ok_or_else(|| io::Error::other(format!("{} is not a key", path.display())))?;
        Ok(Vault { path: path.to_owned(), cipher })
    }

    pub fn keys(&self) -> io::Result<String> {
        fs::read_to_string(&self.path)
    }

    pub fn add_keys(&self, keys: &str) -> io::Result<()> {
        let known = self.keys()?;
        for key in
            keys.split_whitespace().filter(|key| cipher(key).is_some() && !known.contains(key))
        {
            let mut file = private().append(true).open(&self.path)?;
            file.write_all(format!("\n{key}").as_bytes())?;
            file.sync_all()?;
        }
        Ok(())
    }

    /// The result opens only with the same `purpose`.
    pub fn seal(&self, secret: &str, purpose: &str) -> io::Result<String> {
        let nonce = random::<24>()?;
        let sealed = self
            .cipher
            .encrypt(&nonce.into(), Payload { msg: secret.as_bytes(), aad: purpose.as_bytes() });
        Ok(BASE64.encode(
            [&nonce[..], &sealed.map_err(|_| io::Error::other("encryption failed"))?].concat(),
        ))
    }

    pub fn unseal(&self, sealed: &str, purpose: &str) -> Option<String> {
        let bytes = BASE64.decode(sealed).ok()?;
        let (nonce, msg) = bytes.split_first_chunk::<24>()?;
        let open = |cipher: &XChaCha20Poly1305| {
            cipher.decrypt(nonce.into(), Payload { msg, aad: purpose.as_bytes() }).ok()
        };
        // A restore can add keys while the server runs.
        let by_others = || {
            self.keys().ok()?.split_whitespace().filter_map(cipher).find_map(|cipher| open(&cipher))
        };
        String::from_utf8(open(&self.cipher).or_else(by_others)?).ok()
    }
}

/// For writing a file that only its owner can read.
pub(crate) fn private() -> fs::OpenOptions {
    let mut options = fs::OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true);
    options
}
