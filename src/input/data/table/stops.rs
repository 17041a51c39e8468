//! Finds the bytes at which a cell can end. Cells are too short for `memchr` to pay, so one search
//! covers all the cells in a block of text.

/// As many bytes as a word has bits.
const BLOCK: usize = 64;

/// The places of three kinds of bytes, in order.
pub struct Stops<'t> {
    bytes: &'t [u8],
    wanted: [u8; 3],
    block_start: usize,
    /// A bit for each place in the block that is still to come.
    pending: u64,
}

fn places_in(block: &[u8; BLOCK], [a, b, c]: [u8; 3]) -> u64 {
    // The product has the lowest bits of a word's eight bytes side by side in its highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut flags = [0; BLOCK];
    for (flag, &byte) in flags.iter_mut().zip(block) {
        *flag = u8::from((byte == a) | (byte == b) | (byte == c));
    }
    let mut bits = [0; 8];
    for (bits, word) in bits.iter_mut().zip(flags.as_chunks::<8>().0) {
        *bits = (u64::from_le_bytes(*word).wrapping_mul(GATHER) >> 56) as u8;
    }
    u64::from_le_bytes(bits)
}

#[inline(never)]
fn places_from(bytes: &[u8], start: usize, wanted: [u8; 3]) -> u64 {
    let rest = bytes.get(start..).unwrap_or_default();
    match rest.first_chunk() {
        Some(block) => places_in(block, wanted),
        None => rest.iter().rfold(0, |bits, byte| bits << 1 | u64::from(wanted.contains(byte))),
    }
}

impl<'t> Stops<'t> {
    pub fn new(bytes: &'t [u8], start: usize, wanted: [u8; 3]) -> Self {
        Self { bytes, wanted, block_start: start, pending: places_from(bytes, start, wanted) }
    }

    /// The next place with its byte. After the last it is the length, with none.
    #[inline(always)]
    pub fn advance(&mut self) -> (usize, Option<u8>) {
        while self.pending == 0 {
            self.block_start += BLOCK;
            if self.block_start >= self.bytes.len() {
                return (self.bytes.len(), None);
            }
            self.pending = places_from(self.bytes, self.block_start, self.wanted);
        }
        let place = self.block_start + self.pending.trailing_zeros() as usize;
        self.pending &= self.pending - 1;
        (place, self.bytes.get(place).copied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn they_are_those_that_a_look_at_each_byte_finds() {
        let (mut rng, wanted) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), [0, 2, 255]);
        for length in 0..300 {
            let largest = [2, 255][length % 2];
            let bytes = Vec::from_iter((0..length).map(|_| rng.random_range(0..=largest)));
            let start = rng.random_range(0..=length);
            let mut stops = Stops::new(&bytes, start, wanted);
            for place in (start..length).filter(|&place| wanted.contains(&bytes[place])) {
                assert_eq!(stops.advance(), (place, Some(bytes[place])));
            }
            assert_eq!([stops.advance(), stops.advance()], [(length, None); 2]);
        }
    }
}
