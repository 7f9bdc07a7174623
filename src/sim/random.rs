//! MARS's random numbers, which are Java's: a linear congruential generator of 48 bits.

const MULTIPLIER: u64 = 0x5_deec_e66d;
const INCREMENT: u64 = 11;
const STATE_BITS: u32 = 48;

pub struct Random(u64);

impl Random {
    pub fn with_seed(seed: i64) -> Random {
        Random(seed as u64 ^ MULTIPLIER)
    }

    /// The top bits of the next state.
    pub fn bits(&mut self, count: u32) -> u32 {
        self.0 = self.0.wrapping_mul(MULTIPLIER).wrapping_add(INCREMENT) % (1 << STATE_BITS);
        (self.0 >> (STATE_BITS - count)) as u32
    }

    /// `bound` is above 0.
    pub fn below(&mut self, bound: u32) -> u32 {
        if bound.is_power_of_two() {
            return ((u64::from(bound) * u64::from(self.bits(31))) >> 31) as u32;
        }
        loop {
            // The last, partial run of `bound` numbers would favour the small results.
            let drawn = self.bits(31);
            if drawn - drawn % bound + (bound - 1) < 1 << 31 {
                return drawn % bound;
            }
        }
    }

    pub fn float(&mut self) -> f32 {
        self.bits(24) as f32 / (1 << 24) as f32
    }

    pub fn double(&mut self) -> f64 {
        let high = u64::from(self.bits(26)) << 27;
        (high + u64::from(self.bits(27))) as f64 / (1_u64 << 53) as f64
    }
}
