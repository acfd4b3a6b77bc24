//! AES-256 by revision 6 of PDF's standard security handler (ISO 32000-2, 7.6.4).

use std::io;

use aes::cipher::block_padding::{NoPadding, Pkcs7};
use aes::cipher::{BlockEncryptMut, KeyIvInit};
use aes::{Aes128, Aes256};
use beryl_model::{PdfLock, PdfRight};
use pdf_writer::{Dict, Name, Str};
use sha2::{Digest, Sha256, Sha384, Sha512};
use unicode_normalization::UnicodeNormalization;

type Key = [u8; 32];

pub(super) struct Cipher {
    key: Key,
    user: Entry,
    owner: Entry,
    permissions: u32,
}

/// What lets one password find the file's key.
struct Entry {
    /// The password's hash, and the two salts.
    proof: Vec<u8>,
    wrapped_key: Vec<u8>,
}

fn random<const N: usize>() -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(|cause| io::Error::other(cause.to_string()))?;
    Ok(bytes)
}

/// Of whole blocks, with no initial vector.
fn wrap(key: &Key, blocks: &[u8]) -> Vec<u8> {
    cbc::Encryptor::<Aes256>::new(key.into(), &[0; 16].into())
        .encrypt_padded_vec_mut::<NoPadding>(blocks)
}

/// The standard's algorithm 2.B, which is slow on purpose.
fn hash(password: &[u8], salt: &[u8], user_proof: &[u8]) -> Key {
    let mut digest = Sha256::digest([password, salt, user_proof].concat()).to_vec();
    for round in 1.. {
        let repeated = [password, &digest, user_proof].concat().repeat(64);
        let mixed = cbc::Encryptor::<Aes128>::new(digest[..16].into(), digest[16..32].into())
            .encrypt_padded_vec_mut::<NoPadding>(&repeated);
        digest = match mixed[..16].iter().map(|byte| u32::from(*byte)).sum::<u32>() % 3 {
            0 => Sha256::digest(&mixed).to_vec(),
            1 => Sha384::digest(&mixed).to_vec(),
            _ => Sha512::digest(&mixed).to_vec(),
        };
        if round >= 64 && u32::from(mixed[mixed.len() - 1]) <= round - 32 {
            break;
        }
    }
    std::array::from_fn(|at| digest[at])
}

impl Entry {
    /// The owner's entry also depends on the user's.
    fn new(password: &[u8], key: &Key, user_proof: &[u8]) -> io::Result<Entry> {
        let salts = random::<16>()?;
        let (of_proof, of_key) = salts.split_at(8);
        Ok(Entry {
            proof: [&hash(password, of_proof, user_proof)[..], &salts].concat(),
            wrapped_key: wrap(&hash(password, of_key, user_proof), key),
        })
    }
}

/// Some readers prepare what is typed as the standard says, and some take it as it is. Both must
/// arrive at these bytes.
fn prepared(password: &str) -> io::Result<Vec<u8>> {
    let typed: String = password.nfc().collect();
    match stringprep::saslprep(&typed).is_ok_and(|prepared| prepared == typed) {
        true => Ok(typed.into_bytes()),
        false => Err(io::Error::other(
            "the password has a character that readers disagree on, such as º, an emoji or a \
control character, or it mixes right-to-left letters with others",
        )),
    }
}

/// The bits, from 1, that a right sets. Screen readers' bit is in none, so it stays set.
fn bits(right: PdfRight) -> &'static [u32] {
    match right {
        PdfRight::Print => &[3, 12],
        PdfRight::Copy => &[5],
        PdfRight::Change => &[4, 6, 9, 11],
    }
}

impl Cipher {
    pub fn new(lock: &PdfLock) -> io::Result<Cipher> {
        let key = random()?;
        let user = Entry::new(&prepared(&lock.password)?, &key, &[])?;
        // Without one, anybody could lift what is forbidden.
        let owner_password = match lock.owner_password.is_empty() {
            true => random::<16>()?.to_vec(),
            false => prepared(&lock.owner_password)?,
        };
        let owner = Entry::new(&owner_password, &key, &user.proof)?;
        let forbidden = lock.forbid.iter().flat_map(|right| bits(*right));
        let permissions =
            forbidden.chain(&[1, 2]).fold(u32::MAX, |all, bit| all & !(1 << (bit - 1)));
        Ok(Cipher { key, user, owner, permissions })
    }

    pub fn encrypt(&self, bytes: &[u8]) -> io::Result<Vec<u8>> {
        let start = random::<16>()?;
        let encrypted = cbc::Encryptor::<Aes256>::new(&self.key.into(), &start.into())
            .encrypt_padded_vec_mut::<Pkcs7>(bytes);
        Ok([&start[..], &encrypted].concat())
    }

    pub fn describe(&self, mut dictionary: Dict) {
        // The last four bytes are to be random, as the user's salt is.
        let permissions =
            [&self.permissions.to_le_bytes()[..], b"\xff\xff\xff\xffTadb", &self.user.proof[44..]];
        dictionary.pair(Name(b"Filter"), Name(b"Standard"));
        dictionary.pair(Name(b"V"), 5).pair(Name(b"R"), 6).pair(Name(b"Length"), 256);
        dictionary.pair(Name(b"U"), Str(&self.user.proof));
        dictionary.pair(Name(b"UE"), Str(&self.user.wrapped_key));
        dictionary.pair(Name(b"O"), Str(&self.owner.proof));
        dictionary.pair(Name(b"OE"), Str(&self.owner.wrapped_key));
        dictionary.pair(Name(b"P"), self.permissions.cast_signed());
        dictionary.pair(Name(b"Perms"), Str(&wrap(&self.key, &permissions.concat())));
        dictionary.pair(Name(b"StmF"), Name(b"StdCF")).pair(Name(b"StrF"), Name(b"StdCF"));
        let mut filters = dictionary.insert(Name(b"CF")).dict();
        let mut filter = filters.insert(Name(b"StdCF")).dict();
        filter.pair(Name(b"CFM"), Name(b"AESV3")).pair(Name(b"AuthEvent"), Name(b"DocOpen"));
        filter.pair(Name(b"Length"), 32);
    }
}

/// PDF 1.7 has this encryption as Adobe's eighth extension.
pub(super) fn state_extension(catalog: &mut Dict) {
    let mut extensions = catalog.insert(Name(b"Extensions")).dict();
    let mut adobe = extensions.insert(Name(b"ADBE")).dict();
    adobe.pair(Name(b"BaseVersion"), Name(b"1.7")).pair(Name(b"ExtensionLevel"), 8);
}
