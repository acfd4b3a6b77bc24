//! The scrambling of streams: AES-128 in CFB mode, with the bytes of each 32-bit word of a block
//! reversed.
//!
//! The two keys are the same in every file. They are no secret of the report's author, and protect
//! nothing.

use aes::Aes128Enc;
use aes::cipher::{BlockEncrypt, KeyInit};

const REPORT_KEY: u128 = 0x9618dd11_cd154abd_3554f2bf_0f76e603;
const QUERY_ENGINE_KEY: u128 = 0x1fdfbc2a_6cacf8d6_650c500a_dcba4720;

pub struct Cipher(Aes128Enc);

impl Cipher {
    pub fn report() -> Cipher {
        Cipher(Aes128Enc::new(&REPORT_KEY.to_be_bytes().into()))
    }

    pub fn query_engine() -> Cipher {
        Cipher(Aes128Enc::new(&QUERY_ENGINE_KEY.to_be_bytes().into()))
    }

    pub fn decrypt(&self, iv: [u8; 16], scrambled: &[u8]) -> Vec<u8> {
        let turn = |block: &mut aes::Block| block.chunks_mut(4).for_each(<[u8]>::reverse);
        // Each block is masked by the encryption of the one before, so all can be worked out at
        // once.
        let before = [iv].into_iter().chain(scrambled.as_chunks().0.iter().copied());
        let mut masks: Vec<aes::Block> = before.map(aes::Block::from).collect();
        masks.iter_mut().for_each(turn);
        self.0.encrypt_blocks(&mut masks);
        masks.iter_mut().for_each(turn);
        scrambled.iter().zip(masks.iter().flatten()).map(|(byte, mask)| byte ^ mask).collect()
    }
}
