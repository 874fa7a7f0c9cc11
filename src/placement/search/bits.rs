//! A set of points, at one bit each.

use crate::layers::set_bits;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Bits(Vec<u64>);

impl Bits {
    /// Every member must be below `count`.
    pub fn of(count: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut words = vec![0; count.div_ceil(64)];
        members.into_iter().for_each(|member| words[member / 64] |= 1 << (member % 64));
        Self(words)
    }

    #[inline]
    pub fn contains(&self, member: usize) -> bool {
        self.0[member / 64] >> (member % 64) & 1 == 1
    }

    #[inline]
    pub fn remove(&mut self, member: usize) {
        self.0[member / 64] &= !(1 << (member % 64));
    }

    /// Becomes the members of both, in the memory that it has.
    pub fn set_to_common(&mut self, first: &Self, second: &Self) {
        self.0.clear();
        self.0.extend(first.0.iter().zip(&second.0).map(|(a, b)| a & b));
    }

    pub fn union(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a | b).collect())
    }

    pub fn members(&self) -> impl Iterator<Item = usize> {
        (self.0.iter().enumerate())
            .flat_map(|(at, &word)| set_bits(word).map(move |bit| 64 * at + bit))
    }

    pub fn bytes(&self) -> usize {
        8 * self.0.len()
    }
}
